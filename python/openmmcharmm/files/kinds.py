"""Recognises a file by what is in it."""

import re
from enum import Enum

from openmmcharmm.files.charmm.formats import xplor
from openmmcharmm.files.text import Source


class Kind(Enum):
    PSF = "PSF"
    CRD = "CHARMM coordinate file"
    PDB = "PDB file"
    CHARMM_RESTART = "CHARMM restart file"
    CHARMM_BINARY = "CHARMM binary coordinate file"
    NAMD_COORDINATES = "NAMD binary coordinate file"
    XSC = "NAMD cell file"
    CHARMM_GUI_CELL = "CHARMM-GUI cell file"
    NAMD_CONFIGURATION = "NAMD configuration"
    PARAMETERS = "CHARMM topology, parameter or stream file"
    CHARMM_LOG = "CHARMM log"
    NAMD_LOG = "NAMD log"
    LAMMPS_LOG = "LAMMPS log"
    LAMMPS_SCRIPT = "LAMMPS script"
    LAMMPS_DATA = "LAMMPS data file"


LOGS = (Kind.CHARMM_LOG, Kind.NAMD_LOG, Kind.LAMMPS_LOG)
RESTART_ADVICE = "a binary restart file cannot be read; convert it with: lmp -restart2data FILE.restart FILE.data"

# Each is tried at the start of every line, after its blanks. The first kind that matches wins.
_SIGNS = [
    (Kind.CHARMM_LOG, r"Chemistry at HARvard|CHARMM>|NONBOND OPTION FLAGS|(ENER|MINI|DYNA)>"),
    (Kind.NAMD_LOG, r"Info:\s+NAMD|ETITLE:|Info:\s+SIMULATION"),
    (Kind.LAMMPS_LOG, r"LAMMPS\s\(\d|Per\sMPI\srank\smemory|Memory\susage\sper\sproc|Loop\stime\sof"),
    (Kind.PSF, r"\d+[ \t]+!NATOM|PSF([ \t]+(EXT|CMAP|CHEQ|XPLOR|NAMD|DRUDE))*[ \t]*$"),
    (Kind.CHARMM_RESTART, r"!NATOM,NPRIV"),
    (Kind.XSC, r"#\$LABELS\s+step|#\s*NAMD\sextended\ssystem"),
    (
        Kind.NAMD_CONFIGURATION,
        r"(structure|(bin)?coordinates|paraTypeCharmm|cellBasisVector1|outputName|1-4scaling|parameters)"
        r"[ \t]+\S+[ \t]*($|[;#])",
    ),
    (Kind.LAMMPS_DATA, r"\d+[ \t]+(atom[ \t]+types|atoms)[ \t]*(#.*)?$"),
    (Kind.LAMMPS_SCRIPT, r"(units|atom_style|pair_style|read_data|read_restart|include|variable|jump)[ \t]+\S"),
    (Kind.PARAMETERS, r"READ[ \t].*\b(PSF|COOR|RTF|PARA)"),
    (Kind.CRD, r"\d+([ \t]+EXT)?[ \t]*\n[ \t]*1[ \t]+\d+[ \t]+\S+[ \t]+\S+[ \t]*-?\d+\.\d"),
    (Kind.PDB, r"(ATOM|HETATM)[ \t]*[\dA-Z*]+[ \t].{8,30}\d\.\d{3}[ \t]*-?\d+\.\d{3}[ \t]*-?\d+\.\d{3}"),
    (
        Kind.PARAMETERS,
        r"(MASS|RESI|PRES|BONDS?|ANGL\w*|THETAS?|DIHE\w*|PHI|IMPR\w*|IMPHI|CMAP|NONB\w*|NBON\w*|NBFIX|STREAM|RETURN|END)\b"
        rf"|READ[ \t]+(RTF|PARA)|[^!*\n]+\.(rtf|prm|par|str|inp)(\.gz)?[ \t]*$|{xplor.SIGN}",
    ),
    (Kind.CHARMM_GUI_CELL, r"SET[ \t]+A[ \t=]+\d|BOXLX[ \t]*=|\{\s*\"dimensions\""),
]
_HEAD = 200_000
_PARAMETER_SUFFIXES = {".str", ".prm", ".par", ".rtf"}


def refuse_lammps_restart(source: Source) -> None:
    if source.data.startswith(b"LammpS RestartT"):
        raise source.at().error(RESTART_ADVICE)


def kind_of(source: Source) -> Kind:
    source.kind = source.kind or _recognise(source)
    return source.kind


def _recognise(source: Source) -> Kind:
    refuse_lammps_restart(source)
    if source.encoding is None:
        # The binary formats start with a count, which is never a run of characters.
        if re.match(rb"[\s -~]{8}", source.data):
            line = source.data.count(b"\n", 0, source.data.index(b"\0")) + 1
            raise source.at(line).error("this file starts as text but has zero bytes here, so it is probably damaged")
        is_charmms = re.search(b"CORD|COOR", source.data[4:12])
        return Kind.CHARMM_BINARY if is_charmms else Kind.NAMD_COORDINATES
    for length in (_HEAD, None):
        text = "\n".join(line.lstrip()[:300] for line in source.text[:length].split("\n"))
        for kind, sign in _SIGNS:
            if re.search(f"^(?:{sign})", text, re.MULTILINE | re.IGNORECASE):
                return kind
    # CHARMM-GUI ships parameter files that are empty, or have only a title.
    is_blank = all(line.lstrip()[:1] in ("", "!", "*") for line in source.lines)
    if is_blank and _PARAMETER_SUFFIXES.intersection(source.path.suffixes):
        return Kind.PARAMETERS
    cause = "it is empty" if not source.text.strip() else "it is none of: " + ", ".join(kind.value for kind in Kind)
    raise source.at().error(f"this file is not recognised; {cause}")
