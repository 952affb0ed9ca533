"""Recognises a file by what is in it."""

import re
from enum import Enum

from openmmcharmm.files.text import Source


class Kind(Enum):
    PSF = "PSF"
    CRD = "CHARMM coordinate file"
    PDB = "PDB file"
    NAMD_COORDINATES = "NAMD binary coordinate file"
    XSC = "NAMD cell file"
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
    (Kind.XSC, r"#\$LABELS\s+step|#\s*NAMD\sextended\ssystem"),
    (Kind.LAMMPS_DATA, r"\d+[ \t]+(atom[ \t]+types|atoms)[ \t]*(#.*)?$"),
    (Kind.LAMMPS_SCRIPT, r"(units|atom_style|pair_style|read_data|read_restart|include|variable|jump)[ \t]+\S"),
    (Kind.CRD, r"\d+([ \t]+EXT)?[ \t]*\n[ \t]*1[ \t]+\d+[ \t]+\S+[ \t]+\S+[ \t]*-?\d+\.\d"),
    (Kind.PDB, r"(ATOM|HETATM)[ \t]*\d+[ \t].{8,30}\d\.\d{3}[ \t]*-?\d+\.\d{3}[ \t]*-?\d+\.\d{3}"),
    (
        Kind.PARAMETERS,
        r"(MASS|RESI|PRES|BONDS?|ANGL\w*|THETAS?|DIHE\w*|PHI|IMPR\w*|IMPHI|CMAP|NONB\w*|NBON\w*|NBFIX|STREAM|RETURN|END)\b"
        r"|READ[ \t]+(RTF|PARA)|[^!*\n]+\.(rtf|prm|par|str|inp)(\.gz)?[ \t]*$",
    ),
]
_HEAD = 200_000


def kind_of(source: Source) -> Kind:
    if source.data.startswith(b"LammpS RestartT"):
        raise source.at().error(RESTART_ADVICE)
    if source.encoding is None:
        if len(source.data) % 24 != 4:
            raise source.at().error("this is neither text, as it has zero bytes, nor NAMD's coordinates in full")
        return Kind.NAMD_COORDINATES
    for length in (_HEAD, None):
        text = "\n".join(line.lstrip()[:300] for line in source.text[:length].split("\n"))
        for kind, sign in _SIGNS:
            if re.search(f"^(?:{sign})", text, re.MULTILINE | re.IGNORECASE):
                return kind
    cause = "it is empty" if not source.text.strip() else "it is none of: " + ", ".join(kind.value for kind in Kind)
    raise source.at().error(f"this file is not recognised; {cause}")
