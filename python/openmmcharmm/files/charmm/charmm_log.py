"""CHARMM's output: an energy table, and the settings that were last printed before it."""

import re
from itertools import pairwise
from pathlib import PurePosixPath

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.settings import read_options
from openmmcharmm.files.logs import Log, Mesh, pick_table
from openmmcharmm.files.text import Source, integer, is_number, real, reals
from openmmcharmm.model import cells
from openmmcharmm.model.units import ANGSTROM

_START = re.compile(r"\s*(ENER|MINI|DYNA)>\s*(\d*)")
_ROW = re.compile(r"\s*(?:ENER|MINI|DYNA)\s+(\w+)\s*([:>])(.*)")
_COLUMN_WIDTH, _FIRST_COLUMN = 13, 14
_ENTRIES = {
    "bond": ["BONDs"],
    "angle": ["ANGLes"],
    "urey_bradley": ["UREY-b"],
    "dihedral": ["DIHEdrals"],
    "improper": ["IMPRopers"],
    "cmap": ["CMAPs"],
    "vdw vdw14": ["VDWaals", "IMNBvdw"],
    "elec elec14": ["ELEC", "IMELec", "EWKSum", "EWSElf", "EWEXcl"],
}
_NOT_ENERGIES = ("PROP", "PRESS", "XTLE")
_UNSUPPORTED_FLAGS = {
    "GROU": "group-based electrostatics",
    "VGRO": "group-based van der Waals",
    "EXTE": "extended electrostatics",
    "NOEL": "NOELec",
    "NOVD": "NOVDw",
    "LJPM": "LJ-PME",
    "IPS": "the isotropic periodic sum",
}


def read_charmm_log(source: Source, table: int) -> Log:
    lines = [line.upper() for line in source.lines]
    starts = [index for index, line in enumerate(lines) if _START.match(line)]
    start = pick_table(starts, table, source)
    log = Log("CHARMM", source.at(start + 1))
    _read_table(log, source, lines, start)
    _read_flags(log, source, lines[:start])
    steps = [_START.findall(lines[index])[0] for index in starts if index <= start]
    log.is_first_state = not any(kind != "ENER" and step.strip("0") for kind, step in steps)
    for index, line in enumerate(lines[:start]):
        if re.match(r"\s*CRYSTAL\s+PARAMETERS", line):
            cell = np.array(
                reals(re.findall(r"=\s*(\S+)", " ".join(lines[index + 1 : index + 3])), source.at(index + 2), 6)
            )
            log.box = cells.from_parameters(ANGSTROM * cell[:3], cell[3:], symmetric=True)
        elif match := re.search(r"TO\sOPEN::(.*\.(PRM|PAR|STR))::", line):
            if re.search("PAR|PRM", match[1]):
                log.parameter_files.append(PurePosixPath(match[1].lower()).name)
        elif match := re.match(r"\s*CHARMM>\s*(SHAK|CONS\S*\s+FIX|CRYS\S*\s+FREE)(.*)", line):
            is_on = not re.search(r"\b(OFF|NONE)\b", match[2])
            if match[1] == "SHAK":
                log.has_constraints = is_on
            elif "FIX" in match[1]:
                log.has_fixed_atoms = is_on
            else:
                log.box = None
        elif re.search(r"ROTATION\s+MATRIX\s+FOR\s+TRANSFORMATION|THE\s+TRANSFORMATION\s+SET\s+HAS\s+ROTATIONS", line):
            raise source.at(index + 1).error("crystal symmetry other than translation is not supported")
    return log


def _read_table(log: Log, source: Source, lines: list[str], start: int) -> None:
    """The headings are printed once, before the first table of a run."""
    headings = {row[1]: row[3].split() for line in lines[:start] if (row := _ROW.match(line)) and row[2] == ":"}
    columns: dict[str, str] = {}
    for index in range(start + 1, len(lines)):
        row = _ROW.match(lines[index])
        if row is None and lines[index].strip():
            break
        if row is not None and row[1] not in _NOT_ENERGIES:
            names, values = headings.get(row[1], []), _split_columns(lines[index], row[3])
            if len(names) != len(values):
                raise source.at(index + 1).error(f"this row has {len(values)} values for {len(names)} headings")
            columns |= zip(names, values, strict=True)
    else:
        raise source.at(len(lines)).error("the log ends within the table of energies")
    spelled = {
        name: columns.pop(name.upper()) for names in _ENTRIES.values() for name in names if name.upper() in columns
    }
    if not spelled:
        raise log.place.error("this table has no energy terms; raise CHARMM's PRNLEV")
    for terms, names in _ENTRIES.items():
        # CHARMM leaves out a row whose terms are all zero.
        log.add(terms, spelled if spelled.keys() & names else {names[0]: "0.00000"}, *names)
    for name, value in columns.items():
        if not is_number(value) or real(value, log.place):
            log.notes.append(f"CHARMM's {name} of {value} is no term of the force field, and is not compared.")


def _split_columns(line: str, values: str) -> list[str]:
    line = line.rstrip()
    fixed = [line[at : at + _COLUMN_WIDTH].strip() for at in range(_FIRST_COLUMN, len(line), _COLUMN_WIDTH)]
    if (len(line) - _FIRST_COLUMN) % _COLUMN_WIDTH == 0 and all(is_number(word) or "*" in word for word in fixed):
        return fixed
    return re.findall(r"-?[\d.]+(?:[ED][-+]\d+)?|\*+|NAN|-?INF\w*", values)


def _read_flags(log: Log, source: Source, lines: list[str]) -> None:
    starts = [index for index, line in enumerate(lines) if line.split()[:3] == ["NONBOND", "OPTION", "FLAGS:"]]
    if not starts:
        raise log.place.error("no NONBOND OPTION FLAGS come before this table, so its settings are unknown")
    place = source.at(starts[-1] + 1)
    block = re.split(r"THERE\s+ARE|CHARMM>|<MAK", " ".join(lines[starts[-1] + 1 : starts[-1] + 30]))[0]
    words = block.replace("=", " ").split()
    flags = [word[:4] for word in words]
    for flag in flags:
        if flag in _UNSUPPORTED_FLAGS:
            raise place.error(f"{_UNSUPPORTED_FLAGS[flag]} is not supported")
    log.settings = read_options(words, place)
    if missing := {"cutoff", "switch", "vdw", "elec", "e14fac", "nbxmod"} - log.settings.keys():
        raise place.error(
            f"these flags do not give: {', '.join(sorted(missing))}; is the cutoff form one that we lack?"
        )
    if "EWAL" in flags:
        log.settings["elec"] = "pme"
        log.mesh = _read_mesh(dict(pairwise(words)), place)


def _read_mesh(values: dict[str, str], place: Place) -> Mesh:
    alpha = real(values.get("KAPPA", "no KAPPA"), place) / ANGSTROM
    if "FFTX" not in values:
        return Mesh(alpha, None, 0)
    grid = tuple(integer(values.get(f"FFT{axis}", ""), place) for axis in "XYZ")
    return Mesh(alpha, grid, integer(values.get("ORDER", "4"), place))
