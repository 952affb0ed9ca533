"""CHARMM's output: its energy tables, and the settings that were last printed before each."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePosixPath

import numpy as np

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.charmm.charmm_runs import effects
from openmmcharmm.files.charmm.charmm_runs.command import Command
from openmmcharmm.files.charmm.charmm_runs.echo import commands_of
from openmmcharmm.files.charmm.charmm_runs.history import FileHistory
from openmmcharmm.files.charmm.force_field.settings import is_option, read_options
from openmmcharmm.files.logs import FixedAtoms, Log, Mesh, RunLog, Table
from openmmcharmm.files.text import Source, integer, is_number, real, reals
from openmmcharmm.model import cells
from openmmcharmm.model.units import ANGSTROM

_KINDS = "ENER|MINI|DYNA|STPD|ABNR|CONJ|POWE|NRAP|TNPK"
_START = re.compile(rf"\s*({_KINDS})>\s*(\d*)\s*(-?\d*\.|NAN|[-+]?INF|\*)")
_ROW = re.compile(rf"\s*(?:{_KINDS})\s+(\w+)\s*([:>])(.*)")
_COLUMN_WIDTH, _FIRST_COLUMN = 13, 14
_ENTRIES = {
    "bond": ["BONDs"],
    "angle": ["ANGLes"],
    "urey_bradley": ["UREY-b"],
    "dihedral": ["DIHEdrals"],
    "improper": ["IMPRopers"],
    "cmap": ["CMAPs"],
    "vdw vdw14": ["VDWaals", "IMNBvdw", "LJREC", "LJSElf", "LJEXcl"],
    "elec elec14": ["ELEC", "IMELec", "EWKSum", "EWSElf", "EWEXcl"],
}
_NOT_ENERGIES = ("PROP", "PRESS", "XTLE")
_HARMLESS_FLAGS = (
    "ELEC",
    "VDW",
    "BYGR",
    "BYCU",
    "BYCB",
    "BYCC",
    "NOEX",
    "NOFM",
    "NOSO",
    "GRAD",
    "NOGR",
    "QUAD",
    "NOQU",
)
_SINGLE_PRECISION = re.compile(r"\b(OMM|BLADE?|DOMDE?C?)\b(?! OFF)")
_COUNT = re.compile(r"NUMBER OF (ATOMS|BONDS|ANGLES|DIHEDRALS|IMPROPERS|CROSS-TERMS) +=\s*(\d{1,12})")
_TRANSFORMATION = re.compile(r"\s*\d+ +(\d+) +(-?\d{1,3}) +(-?\d{1,3}) +(-?\d{1,3}) +[\d.]+\s*")
_ROTATIONS = re.compile(r"ROTATION\s+MATRIX\s+FOR\s+TRANSFORMATION|THE\s+TRANSFORMATION\s+SET\s+HAS\s+ROTATIONS")


class CharmmLog(RunLog):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._headings: list[dict[str, list[str]]] = []
        self._setup = Log("CHARMM", source.at())
        self._flags: dict[str, object] = {}
        self._commanded: dict[str, object] = {}
        """The options that commands set, beside the flags."""
        self._definitions: tuple[tuple[str, str], ...] = ()
        self._skipped: frozenset[str] = frozenset()
        history, headings = FileHistory(source.text.partition("CHARMM>")[0]), dict[str, list[str]]()
        commands = {command.place.line: command for command in commands_of(source)}
        for number, line in enumerate(map(str.upper, source.lines), 1):
            if number in commands:
                file = history.add(commands[number])
                if commands[number].reads("IMA"):
                    self._change(image_file=(file, history.values), box=None, images=None)
                self._follow(commands[number])
            elif start := _START.match(line):
                step = int(start[2][:18] or 0)
                if step and start[1] != "ENER" and self._setup.is_first_state:
                    self._change(is_first_state=False)
                self.tables.append(Table(number, step, self._setup, start[1] in ("ENER", "MINI", "DYNA")))
                self._headings.append(headings)
                history.add_table()
            elif (row := _ROW.match(line)) and row[2] == ":":
                headings = headings | {row[1]: row[3].split()}
            elif "CHARMM>" not in line:
                self._read_setting(line, number)
        self.named = history.named()

    def read(self, index: int) -> Log:
        log = self._start(index)
        if isinstance(problem := log.settings.get("problem", ""), InputError):
            raise problem
        if "cutoff" not in log.settings:
            raise log.place.error("no NONBOND OPTION FLAGS come before this table, so its settings are unknown")
        columns = self._columns(index)
        spelled = {
            name: columns.pop(name.upper()) for names in _ENTRIES.values() for name in names if name.upper() in columns
        }
        if not spelled:
            raise log.place.error("this table has no energy terms; raise CHARMM's PRNLEV")
        for terms, names in _ENTRIES.items():
            # CHARMM leaves out a row whose terms are all zero.
            log.add(terms, spelled if spelled.keys() & names else {names[0]: "0.00000"}, *names)
        if is_number(volume := columns.pop("VOLUME", "")):
            log.volume = real(volume, log.place) * ANGSTROM**3 or None
        if not log.entries or (all(entry.value == 0 for entry in log.entries) and log.notes):
            raise log.place.error(f"the log has no number for these energies: {' '.join(log.notes)}")
        for name, value in columns.items():
            if not is_number(value) or real(value, log.place):
                log.notes.append(f"CHARMM's {name} of {value} is no term of the force field, and is not compared.")
        return log

    def _columns(self, index: int) -> dict[str, str]:
        """The headings are printed once, before the first table of a run."""
        columns: dict[str, str] = {}
        lines = self.source.lines
        for at in range(self.tables[index].line, len(lines)):
            row = _ROW.match(line := lines[at].upper())
            if row is None and line.strip():
                return columns
            if row is None:
                continue
            names, values = self._headings[index].get(row[1], []), _split_columns(line, row[3])
            if not names and row[1] not in ("INTERN", "EXTERN", "CROSS", "IMAGES", "EWALD"):
                names = [f"{row[1]} {number}" for number in range(1, len(values) + 1)]
            if row[1] in _NOT_ENERGIES:
                columns |= {name: value for name, value in zip(names, values, strict=False) if name == "VOLUME"}
            elif len(names) != len(values):
                raise self.source.at(at + 1).error(f"this row has {len(values)} values for {len(names)} headings")
            else:
                columns |= zip(names, values, strict=True)
        raise self.source.at(len(lines)).error("the log ends within the table of energies")

    def _change(self, **changes: object) -> None:
        self._setup = replace(self._setup, **changes)  # type: ignore[arg-type]

    def _lacks(self, terms: str, name: str) -> None:
        """With no terms, it is no longer in force."""
        self._commanded = {key: value for key, value in self._commanded.items() if key != f"lacks {name}"}
        self._commanded |= {f"lacks {name}": (terms, name)} if terms else {}
        self._change(settings=self._flags | self._commanded)

    def _note_unknown(self, command: Command) -> None:
        self._change(unknown_settings=(*self._setup.unknown_settings, (command.place, " ".join(command.words)[:60])))

    def _follow(self, command: Command) -> None:
        name, action, selection = command.name, command.action, command.selection
        if name == "SHAK":
            is_on = command.has("BONH") and command.has("PARA")
            self._change(rigid_bonds="" if not is_on else "water" if "TIP3" in (selection or "") else "all")
        elif (name, action) == ("CONS", "FIX"):
            counts = [int(count) for count in re.findall(r"(\d{1,9}) atoms have been selected", command.output)]
            fixed = FixedAtoms(command.place, next(iter(counts), None), selection or "ALL", self._definitions)
            self._change(fixed_atoms=None if fixed.count == 0 or fixed.selection.strip() == "NONE" else fixed)
        elif name == "DEFI" and selection:
            self._definitions += ((command.words[1], selection),)
        elif name == "CRYS" and action in ("FREE", "DEFI"):
            self._change(box=None, images=None, image_file=None)
        elif command.reads("PAR") and command.has("FLEX"):
            self._change(reads_flexibly=True)
        elif command.hides_commands:
            self._change(hidden_from=self._setup.hidden_from or command.place)
        elif name == "HYPE":
            self._commanded |= effects.wall_of(command)
            self._change(settings=self._flags | self._commanded)
        elif name == "SKIP":
            self._skipped = effects.after_skip(self._skipped, command)
            self._lacks(effects.terms_of(self._skipped), "SKIPE")
        elif change := effects.change_by(command):
            is_off = command.has("OFF", "CLEA", "RESE") or re.search(r"BLOCK> +CLEA", command.output.upper())
            self._lacks("" if is_off else change.terms, change.name)
            if change.may_change_bonded_terms:
                self._change(bonded_terms_changed_by="" if is_off else change.name)
        elif name and not (effects.is_known(command) or "Unrecognized command" in command.output):
            self._note_unknown(command)
        if name in effects.CHANGES_STRUCTURE or command.reads("PSF"):
            self._change(counts=())
        if name in ("READ", "WRIT") and command.kind == "PSF" and not command.has("APPE"):
            # That file has the charges.
            for scalar in [key for key in self._commanded if key.startswith("lacks SCALAR CHAR")]:
                self._lacks("", scalar.removeprefix("lacks "))
        is_evaluation = name in ("ENER", "MINI", "DYNA", "OMM", "BLAD", "DOMD")
        if is_evaluation and _SINGLE_PRECISION.search(" ".join(command.words)):
            self._change(sums_in_single_precision=True)

    def _read_setting(self, line: str, number: int) -> None:
        lines, place = self.source.lines, self.source.at(number)
        if re.match(r"\s*CRYSTAL\s+PARAMETERS", line) and not self._follows_dynamics(number):
            words = re.findall(r"=\s*(\S+)", " ".join(lines[number : number + 2]))
            cell = np.array(reals(words, self.source.at(number + 1), 6))
            with place.blamed():
                box = cells.from_parameters(ANGSTROM * cell[:3], cell[3:], symmetric=True)
            rounding = tuple(ANGSTROM * 5e-6 * (round(length, 3) != length) for length in cell[:3].tolist())
            self._change(box=box, box_rounding=rounding)
            if self.tables and lines[number].lstrip()[:4].upper() == "DYNA":
                self.tables[-1] = replace(self.tables[-1], setup=self._setup)
        elif line.split()[:3] == ["NONBOND", "OPTION", "FLAGS:"]:
            try:
                self._read_flags(lines[number : number + 30], place)
            except InputError as problem:
                self._change(settings={"problem": problem})
        elif match := re.search(r"TO\sOPEN::(.*\.(PRM|PAR|STR))::", line):
            if re.search("PAR|PRM", match[1]):
                self._change(parameter_files=[*self._setup.parameter_files, PurePosixPath(match[1].lower()).name])
        elif counts := _COUNT.findall(line):
            found = {name.lower(): int(count) for name, count in counts}
            self._change(counts=tuple((dict(self._setup.counts) | found).items()))
        elif match := re.match(r"\s*THE NUMBER OF TRANSFORMATIONS GENERATED =\s*(\d{1,4})", line):
            self._read_transformations(lines[number : number + int(match[1]) + 8], int(match[1]))
        elif "SPECIFIC THOLE SHIELDING PAIRS FOUND" in line and not self._setup.lists_nbthole_pairs:
            self._change(lists_nbthole_pairs=True)
        elif line.startswith("COLFFT"):
            self._change(has_column_fft=True)
        elif _ROTATIONS.search(line):
            self._lacks("vdw elec", "crystal symmetry other than translation")

    def _read_transformations(self, lines: list[str], count: int) -> None:
        rows = np.array([match.groups() for line in lines if (match := _TRANSFORMATION.fullmatch(line))], dtype=float)
        rows = rows.reshape(-1, 4)
        self._change(images=rows[:, 1:] if len(rows) == count else None)
        if (rows[:, 0] != 1).any():
            self._lacks("vdw elec", "crystal symmetry other than translation")

    def _follows_dynamics(self, number: int) -> bool:
        """Averages and fluctuations of the cell are printed in the same way."""
        return "".join(self.source.lines[number : number + 1]).lstrip()[:4].upper() in ("AVER", "FLUC", "LAVE", "LFLC")

    def _read_flags(self, lines: list[str], place: Place) -> None:
        block = re.split(r"THERE\s+ARE|CHARMM>|<MAK", " ".join(lines).upper())[0]
        words = block.replace("=", " ").split()
        self._flags = read_options(words, place)
        if missing := {"cutoff", "switch", "e14fac", "nbxmod"} - self._flags.keys():
            raise place.error(f"these flags do not give: {', '.join(sorted(missing))}")
        for term in {"vdw", "elec"} - self._flags.keys():
            self._flags[f"lacks {term}"] = term, f"the cutoff form of {term} in line {place.line}"
        flags = block.partition("CUTNB")[0].split()
        known = [(at, text) for at, text in self._setup.unknown_settings if not text.startswith("the flag")]
        known += [(place, f"the flag {flag}") for flag in flags if not (is_option(flag) or flag[:4] in _HARMLESS_FLAGS)]
        coulomb, _, dispersion = (dict(pairwise(part.split())) for part in " ".join(words).partition("LJPME EWALD"))
        mesh = _read_mesh(coulomb, "KAPPA", "FFT", place) if self._flags.get("uses_ewald") else None
        dispersion_mesh = _read_mesh(dispersion, "DKAPPA", "DFT", place) if self._flags.get("uses_ljpme") else None
        settings = self._flags | self._commanded
        if (settings, mesh, dispersion_mesh) != (
            self._setup.settings,
            self._setup.mesh,
            self._setup.dispersion_mesh,
        ) or len(known) != len(self._setup.unknown_settings):
            self._change(settings=settings, mesh=mesh, dispersion_mesh=dispersion_mesh, unknown_settings=tuple(known))


def _split_columns(line: str, values: str) -> list[str]:
    line = line.rstrip()
    fixed = [line[at : at + _COLUMN_WIDTH].strip() for at in range(_FIRST_COLUMN, len(line), _COLUMN_WIDTH)]
    if (len(line) - _FIRST_COLUMN) % _COLUMN_WIDTH == 0 and all(is_number(word) or "*" in word for word in fixed):
        return fixed
    return re.findall(r"-?[\d.]+(?:[ED][-+]\d+)?|\*+|NAN|-?INF\w*", values)


def _read_mesh(values: dict[str, str], coefficient: str, size: str, place: Place) -> Mesh:
    alpha = real(values.get(coefficient, f"no {coefficient}"), place) / ANGSTROM
    if f"{size}X" not in values:
        return Mesh(alpha, None, 0)
    grid = tuple(integer(values.get(f"{size}{axis}", ""), place) for axis in "XYZ")
    return Mesh(alpha, grid, integer(values.get("ORDER", "4"), place), shift=0.5)
