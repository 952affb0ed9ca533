"""NAMD's output: its ENERGY lines, and the settings and files of its Info lines."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.force_field.settings import drude_wall
from openmmcharmm.files.charmm.namd_runs import features as namd_features
from openmmcharmm.files.logs import FixedAtoms, Log, Mesh, RunLog, State, Table, pick_table
from openmmcharmm.files.text import Source, integer, is_number, real, reals
from openmmcharmm.model.units import ANGSTROM

_EXCLUSION_MODES = {"NONE": 1, "ONETWO": 2, "ONETHREE": 3, "ONEFOUR": 4, "SCALEDONEFOUR": 5}
_CELL_DIGITS = 6


class _Info:
    """The lines before the first table."""

    def __init__(self, source: Source, end: int) -> None:
        lines = enumerate(source.lines[:end], 1)
        self.lines = [
            (source.at(i), " ".join(line.split()[1:])) for i, line in lines if line.lstrip()[:5].upper() == "INFO:"
        ]
        self._fallback = source.at(end)

    def all(self, start: str) -> list[tuple[Place, str]]:
        """The rest of each line that starts so."""
        return [(at, text[len(start) :].strip()) for at, text in self.lines if text.upper().startswith(start)]

    def text(self, start: str) -> str:
        return next((text for _, text in self.all(start + " ")), "")

    def has(self, start: str) -> bool:
        return bool(self.all(start))

    def numbers(self, start: str, count: int = 1) -> list[float]:
        for place, text in self.all(start + " ")[-1:]:
            return reals(text.split()[:count], place, count)
        raise self._fallback.error(f"the log does not give its {start} before this line")

    def number(self, start: str, default: float | None = None) -> float:
        return default if default is not None and not self.has(start + " ") else self.numbers(start)[0]

    def count(self, things: str) -> int | None:
        matches = ((at, re.fullmatch(rf"(\d+) {things}", text.upper())) for at, text in self.lines)
        return next((integer(match[1], at) for at, match in matches if match), None)


class NamdLog(RunLog):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        starts = [line.lstrip()[:7].upper() for line in source.lines]
        first = pick_table([i for i, start in enumerate(starts, 1) if start == "ENERGY:"], 1, source)
        self._names = source.lines[starts.index("ETITLE:")].upper().split() if "ETITLE:" in starts else []
        info = _Info(source, first)
        setup = _read_setup(info, source.at(first))
        for number, (start, line) in enumerate(zip(starts, source.lines, strict=True), 1):
            if start == "ENERGY:":
                step = "".join(line.split()[1:2])
                self.tables.append(Table(number, int(step) if step.isdecimal() else 0, setup))
            elif start.startswith("TCL:"):
                setup = _after_script_command(setup, line.upper().split()[1:], source.at(number))
        self._name_files(info)

    def read(self, index: int) -> Log:
        log, names = self._start(index), self._names
        values = self.source.lines[self.tables[index].line - 1].upper().split()
        if len(names) != len(values):
            raise log.place.error(
                f"this line has {len(values) - 1} values for {max(len(names) - 1, 0)} ETITLE headings"
            )
        columns = dict(zip(names, values, strict=True))
        log.is_first_state = log.step == self.tables[0].step
        log.add("bond", columns, "BOND")
        log.add("angle urey_bradley", columns, "ANGLE")
        log.add("dihedral" if "CROSS" in columns else "dihedral cmap", columns, "DIHED")
        log.add("cmap", columns, "CROSS")
        log.add("improper", columns, "IMPRP")
        log.add("vdw vdw14", columns, "VDW")
        log.add("elec elec14", columns, "ELECT")
        if is_number(columns.get("VOLUME", "")):
            log.volume = real(columns["VOLUME"], log.place) * ANGSTROM**3
        for name in ("BOUNDARY", "MISC"):
            if real(columns.get(name, "0"), log.place):
                log.notes.append(
                    f"NAMD's {name} of {columns[name]} is no term of the force field, and is not compared."
                )
        return log

    def _name_files(self, info: _Info) -> None:
        named = self.named
        named.folder = info.text("WORKING IN THE CURRENT DIRECTORY") or info.text("CHANGED DIRECTORY TO")
        named.configuration = PurePosixPath(info.text("CONFIGURATION FILE IS").replace("\\", "/")).name
        named.parameters = [name for _, name in info.all("PARAMETERS ")]
        named.extra_bonds = [name for _, name in info.all("READING EXTRA BONDS FILE ")]
        named.reference_pdb = info.text("COORDINATE PDB")
        psfs = tuple(name for _, name in info.all("STRUCTURE FILE "))
        if start := info.text("BINARY COORDINATES") or named.reference_pdb:
            named.states.append(State(psfs, start, 0, False, info.text("EXTENDED SYSTEM FILE")))
        for output in filter(None, (info.text("OUTPUT FILENAME"), info.text("RESTART FILENAME"))):
            named.states.append(State(psfs, f"{output}.coor", len(self.tables) - 1, True, f"{output}.xsc"))


def _read_setup(info: _Info, place: Place) -> Log:
    for start in ("USING AMBER FORMAT", "USING GROMACS FORMAT"):
        for at, _ in info.all(start):
            raise at.error(f"this run has no PSF: it is {start.lower()}")
    log = Log("NAMD", place, settings=_read_settings(info, place), num_atoms=info.count("ATOMS"))
    # Its counts include the extraBonds.
    names = ["atoms"] + ["bonds", "angles", "dihedrals", "impropers", "cross-terms"] * (not info.has("READING EXTRA"))
    counts = {name: info.count(name.upper().replace("-", "")) for name in names}
    log.counts = tuple((name, count) for name, count in counts.items() if count is not None)
    log.rigid_tolerance = info.number("ERROR TOLERANCE :", 0.0)
    log.rigid_water_is_exact = info.has("RIGID WATER USING SETTLE")
    build = info.text("NAMD").upper()
    log.version = tuple(int(part) for part in re.findall(r"^(\d{1,3})\.(\d{1,3})", build)[:1] for part in part)
    log.sums_in_single_precision = bool(re.search("CUDA|HIP|SYCL|KNL|MIC\\b", build)) or (
        info.text("MIXED PRECISION AVX-512 TILES OPTIMIZATIONS:").upper() == "ENABLED"
    )
    log.parameter_files = [PurePosixPath(name.lower()).name for _, name in info.all("PARAMETERS ")]
    log.rigid_bonds = "".join(info.text("RIGID BONDS TO HYDROGEN").strip(": ").lower().split()[:1])
    log.is_minimising = info.has("CONJUGATE GRADIENT MINIMIZATION")
    log.extra_angles_use_cosine = not info.has("EXTRA ANGLES ARE NORMAL")
    for at, _ in info.all("FIXED ATOMS ACTIVE"):
        log.fixed_atoms = FixedAtoms(at, info.count("FIXED ATOMS"), keeps_terms=info.has("FORCES BETWEEN FIXED"))
    log.unknown_settings = tuple((at, text) for at, text in info.lines if namd_features.is_unknown_line(text.upper()))

    periodic = [axis for axis in "123" if info.has(f"PERIODIC CELL BASIS {axis}")]
    if len(periodic) == 3:
        box = np.array([info.numbers(f"PERIODIC CELL BASIS {axis}", 3) for axis in periodic])
        log.box, log.box_rounding = ANGSTROM * box, tuple(ANGSTROM * _cell_rounding(row) for row in box)
    elif periodic:
        log.settings["lacks slab"] = "vdw elec", f"a cell that is periodic in only {len(periodic)} of three directions"
    if info.has("PARTICLE MESH EWALD"):
        log.settings["elec"] = "pme"
        grid = tuple(map(int, info.numbers("PME GRID DIMENSIONS", 3)))
        centre = info.numbers("PERIODIC CELL CENTER", 3) if info.has("PERIODIC CELL CENTER") else [0.0] * 3
        alpha, order = info.number("PME EWALD COEFFICIENT") / ANGSTROM, int(info.number("PME INTERPOLATION ORDER"))
        log.mesh = Mesh(alpha, grid, order, tuple(ANGSTROM * value for value in centre))
    return log


def _cell_rounding(vector: np.ndarray) -> float:
    """Zero if every number is short enough to have been typed so."""
    rounded = [abs(value) for value in vector.tolist() if float(f"{value:.{_CELL_DIGITS - 2}g}") != value]
    return 0.5 * 10.0 ** (np.floor(np.log10(max(rounded))) + 1 - _CELL_DIGITS) if rounded else 0.0


def _read_settings(info: _Info, place: Place) -> dict[str, object]:
    policies = [re.sub("[- ]", "", text.upper()) for _, text in info.all("EXCLUDE ")]
    modes = [_EXCLUSION_MODES[policy] for policy in policies if policy in _EXCLUSION_MODES]
    if not modes:
        raise place.error("the log does not give a known EXCLUDE policy")
    switching = info.has("SWITCHING ACTIVE")
    options = namd_features.options(
        cutoff=info.number("SWITCHING OFF" if switching else "CUTOFF"),
        switch=info.number("SWITCHING ON", 0.0) if switching else None,
        switches_force=info.has("VDW FORCE SWITCHING"),
        dielectric=info.number("DIELECTRIC", 1.0),
        e14fac=info.number("1-4 ELECTROSTATICS SCALED BY", info.number("1-4 SCALE FACTOR", 1.0)),
        nbxmod=modes[-1],
        is_geometric=info.has("USING GEOMETRIC MEAN"),
        has_tip4p=info.has("USING TIP4P"),
    )
    options["nbthole_cutoff"] = ANGSTROM * info.number("DRUDE NBTHOLE RADIUS IS", 0.0)
    if info.has("DRUDE QUARTIC") and not info.has("DRUDE HARD WALL"):
        start = info.number("DRUDE MAXIMUM BOND LENGTH BEFORE RESTRAINT IS")
        options |= drude_wall(info.number("DRUDE BOND RESTRAINT CONSTANT IS"), start, 4)
    return options | {f"lacks {one.name}": (one.terms, one.name) for one in namd_features.LACKING if info.has(one.line)}


def _after_script_command(setup: Log, words: list[str], place: Place) -> Log:
    if words[:1] in (["MINIMIZING"], ["RUNNING"]):
        is_minimising = words[0] == "MINIMIZING"
        return setup if setup.is_minimising == is_minimising else replace(setup, is_minimising=is_minimising)
    if words[:2] != ["SETTING", "PARAMETER"] or len(words) < 5:
        return setup
    name, value = words[2].lower(), words[4]
    if name == "fixedatoms" and value in ("OFF", "NO", "FALSE", "0"):
        return replace(setup, fixed_atoms=None)
    if (namd_features.is_harmless(name) and not name.startswith("drude")) or namd_features.is_restraint(name):
        return setup
    return replace(setup, unknown_settings=(*setup.unknown_settings, (place, f"{words[2]} {value}")))
