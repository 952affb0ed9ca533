"""LAMMPS's log: a line or block of thermo output, and how the Ewald sum was done."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from openmmcharmm.files.logs import Log, Mesh, pick_table
from openmmcharmm.files.text import Source, integer, is_number, real
from openmmcharmm.model.units import ANGSTROM

_RUN_START = re.compile(r"\s*(per\s+mpi\s+rank\s+memory|memory\s+usage\s+per)", re.IGNORECASE)
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_USUAL_DIGITS, _DECIMALS_OF_MULTI = 8, 4
_ENTRIES = {
    "E_bond": "bond",
    "E_angle": "angle urey_bradley",
    "E_dihed": "dihedral",
    "E_impro": "improper",
    "E_vdwl": "vdw vdw14",
    "E_pair": "vdw vdw14 elec elec14",
    "E_mol": "bond angle urey_bradley dihedral improper",
}


@dataclass
class _Output:
    line: int
    names: list[str]
    values: list[str]
    restrains_shake: bool


def read_lammps_log(
    source: Source, table: int, cmap_fix: str = "", cmap_in_total: bool = True, has_format: bool = False
) -> Log:
    outputs = _find_outputs(source)
    output = pick_table(outputs, table, source)
    log = Log("LAMMPS", source.at(output.line), is_first_state=output is outputs[0])
    if len(output.names) != len(output.values) or output.line >= len(source.lines):
        raise log.place.error("this line of thermo output is cut short")
    spellings = {name.lower(): name for name in (*_ENTRIES, "E_coul", "E_long", "PotEng", f"f_{cmap_fix}")}
    columns = {
        spellings.get(name.lower(), name): value for name, value in zip(output.names, output.values, strict=True)
    }
    columns = _with_all_digits({name: word for name, word in columns.items() if name in spellings.values()}, has_format)
    log.mesh = _read_mesh(source, output.line)
    for name, terms in _ENTRIES.items():
        log.add(terms, columns, name)
    log.add("cmap", columns, f"f_{cmap_fix}")
    if "E_coul" in columns and ("E_long" in columns or log.mesh is None):
        log.add("elec elec14", columns, "E_coul", "E_long")
    elif columns.keys() & {"E_coul", "E_long"}:
        log.notes.append("Under Ewald only the sum of ecoul and elong can be compared; print both.")
    if output.restrains_shake and "PotEng" in columns:
        del columns["PotEng"]
        log.notes.append("PotEng is not compared, as a minimisation adds restraints to it in place of fix shake.")
    log.add(f"{_ENTRIES['E_mol']} {_ENTRIES['E_pair']}{' cmap' * cmap_in_total}", columns, "PotEng")
    if not log.entries:
        raise log.place.error("this thermo output has no potential energy terms; use thermo_style multi")
    return log


def release_date(source: Source) -> date | None:
    match = re.match(r"\s*LAMMPS \((\d\d?) (\w{3})\w* (\d{4})", source.text)
    if match and match[2] in _MONTHS:
        with suppress(ValueError):
            return date(int(match[3]), _MONTHS.index(match[2]) + 1, int(match[1]))
    return None


def counts_read(source: Source) -> dict[str, int]:
    """Of the atoms, bonds and the rest in the first data file."""
    first = source.text.partition("reading atoms ...")[2].partition("reading atoms ...")[0]
    found = re.findall(
        r"\A\s+(\d{1,12}) (atoms)$|reading (bonds|angles|dihedrals|impropers) \.+\s+(\d{1,12}) ", first, re.M
    )
    return {atoms or name: int(num_atoms or count) for num_atoms, atoms, name, count in found}


def misfit(counts: tuple[tuple[str, int], ...], log: Source) -> str:
    """The first difference between a data file and the one that the log read, or nothing."""
    logged = counts_read(log)
    differing = [(name, count) for name, count in counts if logged.get(name, count) != count]
    return next(
        (f"this run read {logged[name]} {name}, but the data file has {count}" for name, count in differing), ""
    )


def _with_all_digits(columns: dict[str, str], has_format: bool) -> dict[str, str]:
    """The usual %g drops zeros at the end, so 0 and 37.5 are as exact as the numbers beside them."""
    numbers = {name: word for name, word in columns.items() if is_number(word)}
    mantissas = [word.lower().partition("e")[0] for word in numbers.values()]
    decimals = {len(mantissa.partition(".")[2]) for mantissa in mantissas}
    is_fixed = len(decimals) == 1 and (has_format or decimals == {_DECIMALS_OF_MULTI})
    if is_fixed or any("." in mantissa and mantissa.endswith("0") for mantissa in mantissas):
        return columns
    digits = max([1 if has_format else _USUAL_DIGITS, *(len(re.sub(r"\D", "", one).lstrip("0")) for one in mantissas)])
    values = {name: float(word.lower().replace("d", "e")) for name, word in numbers.items()}
    return columns | {name: f"{value:.{min(digits, 30) - 1}e}" if value else "0e-20" for name, value in values.items()}


def _find_outputs(source: Source) -> list[_Output]:
    """In the styles one, custom, multi and yaml."""
    outputs: list[_Output] = []
    names: list[str] | None = None
    restrains_shake = False
    for number, line in enumerate(source.lines, 1):
        words = _words(line)
        if _RUN_START.match(line):
            names = []
        elif line.lower().lstrip().startswith("loop time"):
            names, restrains_shake = None, False
        elif "fix shake with minimization" in line or "fix rattle with minimization" in line:
            restrains_shake = True
        elif names is None or not words or words[0] in ("---", "data:", "WARNING:", "SHAKE"):
            continue
        elif words[0].startswith("----"):
            names = ["multi"]
            outputs.append(_Output(number, [], [], restrains_shake))
        elif names == ["multi"]:
            if set(words[1::3]) == {"="}:
                outputs[-1].names += words[::3]
                outputs[-1].values += words[2::3]
        elif not names:
            names = words
        # Other commands print numbers too.
        elif all(map(_is_value, words)) and (len(words) == len(names) or number == len(source.lines)):
            outputs.append(_Output(number, names, words, restrains_shake))
    return outputs


def _words(line: str) -> list[str]:
    """A name may have brackets of its own, as c_msd[4] does."""
    listed = re.match(r"\s*(?:keywords:|-) \[(.*?)\]?\s*$", line)
    return re.sub(r"[,']", " ", listed[1]).split() if listed else line.split()


def _is_value(word: str) -> bool:
    return is_number(word) or "nan" in word or "inf" in word


def _read_mesh(source: Source, end: int) -> Mesh | None:
    mesh = None
    for number, line in enumerate(source.lines[:end], 1):
        name, _, rest = (" ".join(part.split()) for part in line.lower().partition("="))
        place = source.at(number)
        if name.startswith("g vector"):
            mesh = Mesh(real(rest.partition(" ")[0], place) / ANGSTROM, None, 0)
        elif mesh and name == "grid":
            mesh = Mesh(mesh.alpha, tuple(integer(word, place) for word in rest.split()), 5)
        elif mesh and name == "stencil order":
            mesh = Mesh(mesh.alpha, mesh.grid, integer(rest, place))
    return mesh
