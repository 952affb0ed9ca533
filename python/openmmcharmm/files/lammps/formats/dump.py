"""The read_dump command, for LAMMPS's own text dumps."""

import re

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.lammps.formats.tables import Table
from openmmcharmm.files.lammps.language.keywords import needs_lammps
from openmmcharmm.files.lammps.structure import Structure
from openmmcharmm.files.text import Source, integer, reals
from openmmcharmm.model.arrays import Reals

_FIELDS = ("x", "y", "z", "vx", "vy", "vz", "q", "ix", "iy", "iz")
_FIXED_OPTIONS = {"replace": "yes", "purge": "no", "trim": "no", "add": "no", "format": "native"}
_FREE_OPTIONS = ("box", "timestep", "scaled", "wrapped")


def read_dump(structure: Structure, source: Source, arguments: list[str], place: Place) -> None:
    fields = [word for word in arguments[2:] if word in _FIELDS]
    rest = arguments[2 + len(fields) :]
    options = dict(zip(rest[::2], [*rest[1::2], ""], strict=False))
    for name, value in options.items():
        if name not in _FREE_OPTIONS and _FIXED_OPTIONS.get(name) != value:
            raise needs_lammps(f"read_dump's {name} {value} is not supported", place)
    items = _find_frame(source, integer(arguments[1], place), place)
    origin, box = _read_cell(items["BOX"])
    if options.get("box", "yes") == "yes":
        # LAMMPS holds positions within the cell, with image flags.
        wrapped = structure.wrapped_positions()
        structure.positions = wrapped + (structure.positions - wrapped) @ np.linalg.solve(structure.box, box)
        structure.box, structure.origin = box, tuple(origin.tolist())

    table = items["ATOMS"]
    names = table.source.lines[table.heading - 1].lower().split()[2:]
    count = next((integer(words[0], at) for at, words in items["NUMBER"].rows()), 0)
    # Columns that hold words, such as element, get no value.
    labels = (
        {words[names.index("element")]: 0 for _, words in table.rows() if len(words) == len(names)}
        if "element" in names
        else {}
    )
    values = table.numbers(count, (len(names),), names.index("element") if labels else -1, labels)
    columns = dict(zip(names, values.T, strict=True))

    def column(name: str) -> Reals:
        if name not in columns:
            raise table.place.error(f"there is no column {name}")
        return columns[name]

    atoms = table.atoms(column("id"), structure.ids)
    if {"x", "y", "z"} & set(fields):
        if not {"x", "y", "z"} <= set(fields):
            raise place.error("read_dump is supported only with all or none of x, y and z")
        suffix = next((suffix for suffix in ("", "s", "u", "su") if f"x{suffix}" in columns), "")
        positions = np.column_stack([column(axis + suffix) for axis in "xyz"])
        positions = origin + positions @ box if "s" in suffix else positions
        if "u" not in suffix and {"ix", "iy", "iz"} <= set(fields):
            positions = (
                positions
                + (np.column_stack([column(f"i{axis}") for axis in "xyz"]) * structure.periodic) @ structure.box
            )
        structure.positions[atoms] = positions
    for axis, name in enumerate(("vx", "vy", "vz")):
        if name in fields:
            if structure.velocities is None:
                structure.velocities = np.zeros_like(structure.positions)
            structure.velocities[atoms, axis] = column(name)
    if "q" in fields:
        structure.charges[atoms] = column("q")


def _find_frame(source: Source, step: int, place: Place) -> dict[str, Table]:
    headings = [
        (i, m[1].upper())
        for i, line in enumerate(source.lines, 1)
        if ":" in line and (m := re.match(r"(?i)\s*ITEM:\s+(\w+)", line))
    ]
    items: dict[str, Table] = {}
    for (number, name), end in zip(headings, [*(i - 1 for i, _ in headings[1:]), len(source.lines)], strict=False):
        table = Table(source, number, end)
        if items or (name == "TIMESTEP" and [integer(words[0], at) for at, words in table.rows()] == [step]):
            items[name] = table
        if {"NUMBER", "BOX", "ATOMS"} <= items.keys():
            return items
    raise place.error(f"{source.path} has no complete frame for step {step}")


def _read_cell(table: Table) -> tuple[Reals, Reals]:
    """The bounds of a tilted cell are those of the upright box round it."""
    rows = [[*reals(words, place, 2, 3), 0.0][:3] for place, words in table.rows()]
    table.require_count(len(rows), 3)
    low, high, (xy, xz, yz) = np.array(rows).T
    low -= [min(0, xy, xz, xy + xz), min(0, yz), 0]
    high -= [max(0, xy, xz, xy + xz), max(0, yz), 0]
    if (high <= low).any():
        raise table.place.error("the cell has no volume")
    return low, np.diag(high - low) + np.array([[0, 0, 0], [xy, 0, 0], [xz, yz, 0]])
