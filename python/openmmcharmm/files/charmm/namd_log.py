"""NAMD's output: an ENERGY line, and the settings of its Info lines."""

import re
from pathlib import PurePosixPath

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.logs import Log, Mesh, pick_table
from openmmcharmm.files.text import Source, integer, real, reals
from openmmcharmm.model.units import ANGSTROM

_UNSUPPORTED = {
    "GBIS": "generalised Born solvent",
    "DRUDE MODEL": "the Drude model",
    "LONG-RANGE LJ": "LJcorrection",
    "LJ-PME": "LJ-PME",
    "DIRECT FULL ELECTROSTATIC": "FullDirect",
    "MULTILEVEL SUMMATION": "MSM",
    "FMA ACTIVE": "FMA",
    "MARTINI": "MARTINI switching",
    "ALCHEMICAL": "alchemical scaling",
    "THERMODYNAMIC INTEGRATION": "alchemical scaling",
    "NONBONDED SCALING": "nonbondedScaling",
    "SOLUTE SCALING": "soluteScaling",
}
_EXCLUSION_MODES = {"NONE": 1, "ONETWO": 2, "ONETHREE": 3, "ONEFOUR": 4, "SCALEDONEFOUR": 5}


class _Info:
    def __init__(self, source: Source, end: int) -> None:
        lines = enumerate(source.lines[:end], 1)
        self.lines = [
            (source.at(i), " ".join(line.upper().split()[1:]))
            for i, line in lines
            if line.lstrip()[:5].upper() == "INFO:"
        ]
        self._fallback = source.at(end)

    def find(self, start: str) -> tuple[Place, list[str]] | None:
        """The rest of the last line that starts so."""
        return next(
            ((at, text[len(start) :].split()) for at, text in reversed(self.lines) if text.startswith(start)), None
        )

    def numbers(self, start: str, count: int = 1) -> list[float]:
        found = self.find(start + " ")
        if found is None:
            raise self._fallback.error(f"the log does not give its {start} before this line")
        return reals(found[1][:count], found[0], count)

    def number(self, start: str, default: float | None = None) -> float:
        return default if default is not None and not self.find(start + " ") else self.numbers(start)[0]


def read_namd_log(source: Source, table: int) -> Log:
    rows = [
        (i, line.upper().split())
        for i, line in enumerate(source.lines, 1)
        if line.lstrip()[:7].upper() in ("ENERGY:", "ETITLE:")
    ]
    tables = [row for row in rows if row[1][0] == "ENERGY:"]
    number, values = pick_table(tables, table, source)
    names = next((words for _, words in rows if words[0] == "ETITLE:"), [])
    log, info = Log("NAMD", source.at(number)), _Info(source, number)
    if len(names) != len(values):
        raise log.place.error(f"this line has {len(values) - 1} values for {max(len(names) - 1, 0)} ETITLE headings")
    columns = dict(zip(names, values, strict=True))
    log.is_first_state = values[1:2] == tables[0][1][1:2]
    log.add("bond", columns, "BOND")
    log.add("angle urey_bradley", columns, "ANGLE")
    log.add("dihedral" if "CROSS" in columns else "dihedral cmap", columns, "DIHED")
    log.add("cmap", columns, "CROSS")
    log.add("improper", columns, "IMPRP")
    log.add("vdw vdw14", columns, "VDW")
    log.add("elec elec14", columns, "ELECT")
    for name in ("BOUNDARY", "MISC"):
        if real(columns.get(name, "0"), log.place):
            log.notes.append(f"NAMD's {name} of {columns[name]} is no term of the force field, and is not compared.")
    _read_settings(log, info)
    for place, text in info.lines:
        if match := re.fullmatch(r"(\d+) ATOMS", text):
            log.num_atoms = integer(match[1], place)
        elif text.startswith("PARAMETERS "):
            log.parameter_files.append(PurePosixPath(text[11:].lower()).name)
    log.has_constraints, log.has_fixed_atoms = bool(info.find("RIGID BONDS TO")), bool(info.find("FIXED ATOMS ACTIVE"))
    return log


def _read_settings(log: Log, info: _Info) -> None:
    for start, name in _UNSUPPORTED.items():
        if found := info.find(start):
            raise found[0].error(f"{name} is not supported")
    place, words = info.find("EXCLUDE ") or (log.place, [])
    mode = "".join(words).replace("-", "")
    if mode not in _EXCLUSION_MODES:
        raise place.error("the log does not give a known EXCLUDE policy")
    switching = bool(info.find("SWITCHING ACTIVE"))
    log.settings = {
        "program": "NAMD",
        "cutoff": ANGSTROM * info.number("SWITCHING OFF" if switching else "CUTOFF"),
        "switch": ANGSTROM * info.number("SWITCHING ON", 0.0),
        "vdw": "truncate" if not switching else "vfswitch" if info.find("VDW FORCE SWITCHING") else "vswitch",
        "elec": "shift" if switching else "truncate",
        "dielectric": info.number("DIELECTRIC", 1.0),
        "distance_dielectric": False,
        "e14fac": info.number("1-4 ELECTROSTATICS SCALED BY", info.number("1-4 SCALE FACTOR", 1.0)),
        "nbxmod": _EXCLUSION_MODES[mode],
        "mixing": "geometric" if info.find("USING GEOMETRIC MEAN") else "arithmetic",
    }
    if info.find("PERIODIC CELL BASIS"):
        log.box = ANGSTROM * np.array([info.numbers(f"PERIODIC CELL BASIS {axis}", 3) for axis in "123"])
    if info.find("PARTICLE MESH EWALD"):
        log.settings["elec"] = "pme"
        grid = tuple(map(int, info.numbers("PME GRID DIMENSIONS", 3)))
        log.mesh = Mesh(
            info.number("PME EWALD COEFFICIENT") / ANGSTROM, grid, int(info.number("PME INTERPOLATION ORDER"))
        )
