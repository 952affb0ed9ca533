"""LAMMPS's log: a line or block of thermo output, and how the Ewald sum was done."""

import re
from dataclasses import dataclass

from openmmcharmm.files.logs import Log, Mesh, pick_table
from openmmcharmm.files.text import Source, integer, is_number, real
from openmmcharmm.model.units import ANGSTROM

_RUN_START = re.compile(r"\s*(per\s+mpi\s+rank\s+memory|memory\s+usage\s+per)", re.IGNORECASE)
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


def read_lammps_log(source: Source, table: int, cmap_fix: str = "", cmap_in_total: bool = True) -> Log:
    outputs = _find_outputs(source)
    output = pick_table(outputs, table, source)
    log = Log("LAMMPS", source.at(output.line), is_first_state=output is outputs[0])
    if len(output.names) != len(output.values) or output.line >= len(source.lines):
        raise log.place.error("this line of thermo output is cut short")
    spellings = {name.lower(): name for name in (*_ENTRIES, "E_coul", "E_long", "PotEng", f"f_{cmap_fix}")}
    columns = {
        spellings.get(name.lower(), name): value for name, value in zip(output.names, output.values, strict=True)
    }
    log.mesh = _read_mesh(source, output.line)
    for name, terms in _ENTRIES.items():
        log.add(terms, columns, name)
    log.add("cmap", columns, f"f_{cmap_fix}")
    if "E_coul" in columns and ("E_long" in columns or log.mesh is None):
        log.add("elec elec14", columns, "E_coul", "E_long")
    elif columns.keys() & {"E_coul", "E_long"}:
        log.notes.append("Under Ewald only the sum of ecoul and elong can be compared; print both.")
    log.add(f"{_ENTRIES['E_mol']} {_ENTRIES['E_pair']}{' cmap' * cmap_in_total}", columns, "PotEng")
    if not log.entries:
        raise log.place.error("this thermo output has no potential energy terms; use thermo_style multi")
    return log


def _find_outputs(source: Source) -> list[_Output]:
    """In the styles one, custom, multi and yaml."""
    outputs: list[_Output] = []
    names: list[str] | None = None
    for number, line in enumerate(source.lines, 1):
        words = re.sub(r"^\s*(keywords:|- \[)|[\[\],']", " ", line).split()
        if _RUN_START.match(line):
            names = []
        elif line.lower().lstrip().startswith("loop time"):
            names = None
        elif names is None or not words or words[0] in ("---", "data:", "WARNING:", "SHAKE"):
            continue
        elif words[0].startswith("----"):
            names = ["multi"]
            outputs.append(_Output(number, [], []))
        elif names == ["multi"]:
            if set(words[1::3]) == {"="}:
                outputs[-1].names += words[::3]
                outputs[-1].values += words[2::3]
        elif not names:
            names = words
        # Other commands print numbers too.
        elif all(map(_is_value, words)) and (len(words) == len(names) or number == len(source.lines)):
            outputs.append(_Output(number, names, words))
    return outputs


def _is_value(word: str) -> bool:
    return is_number(word) or "nan" in word or "inf" in word


def _read_mesh(source: Source, end: int) -> Mesh | None:
    mesh = None
    for number, line in enumerate(source.lines[:end], 1):
        name, _, rest = (" ".join(part.split()) for part in line.lower().partition("="))
        place = source.at(number)
        if name.startswith("g vector"):
            mesh = Mesh(real(rest, place) / ANGSTROM, None, 0)
        elif mesh and name == "grid":
            mesh = Mesh(mesh.alpha, tuple(integer(word, place) for word in rest.split()), 5)
        elif mesh and name == "stencil order":
            mesh = Mesh(mesh.alpha, mesh.grid, integer(rest, place))
    return mesh
