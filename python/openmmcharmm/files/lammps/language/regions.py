"""The regions that stand still, for the groups that they choose."""

from collections.abc import Callable

import numpy as np

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.lammps.language.keywords import needs_lammps
from openmmcharmm.files.lammps.structure import Structure
from openmmcharmm.files.text import integer, real, reals
from openmmcharmm.model.arrays import Flags, Reals

Region = Callable[[Reals], Flags]

_NUM_VALUES = {"block": 6, "sphere": 4, "cylinder": 6, "plane": 6}
_CUBIC_LATTICES = ("none", "sc", "bcc", "fcc", "diamond")


def lattice_spacing(words: list[str], place: Place) -> float:
    if words[0] not in _CUBIC_LATTICES or len(words) != 2:
        raise needs_lammps("only plain cubic lattices can give a region its units", place)
    return real(words[1], place)


def read_region(
    words: list[str],
    spacing: float | InputError,
    structure: Structure | None,
    known: Callable[[str], Region],
    place: Place,
) -> Region:
    """Takes the words after the name. A point on the surface is inside."""
    style = words[0]
    if style not in (*_NUM_VALUES, "union", "intersect") or not words[1:]:
        raise needs_lammps(f"region {style} is not supported", place)
    end = 1 + _NUM_VALUES[style] if style in _NUM_VALUES else 2 + integer(words[1], place)
    options = {"side": "in", "units": "lattice"} | dict(zip(words[end::2], words[end + 1 :: 2], strict=False))
    if len(words) < end or len(options) > 2 or (len(words) - end) % 2:
        raise needs_lammps(f"region {style} is supported only with its values, side and units", place)
    if style in _NUM_VALUES:
        scale = 1.0 if options["units"] == "box" else spacing
        if isinstance(scale, InputError):
            raise scale
        inside = _shape(style, words[1:end], scale, structure, place)
    else:
        parts, combine = [known(name) for name in words[2:end]], np.any if style == "union" else np.all

        def inside(x: Reals) -> Flags:
            return np.asarray(combine([part(x) for part in parts], axis=0))

    return inside if options["side"] == "in" else lambda x: ~inside(x)


def _shape(style: str, words: list[str], scale: float, structure: Structure | None, place: Place) -> Region:
    def bound(word: str, axis: int, side: int) -> float:
        if word == "EDGE" and structure is not None and not np.tril(structure.box, -1).any() and not structure.shrinks:
            return float(structure.origin[axis] + side * structure.box[axis, axis])
        if word == "EDGE":
            raise needs_lammps("EDGE is supported only in an upright cell that does not shrink", place)
        return (2 * side - 1) * np.inf if word == "INF" else scale * real(word, place)

    if style == "block":
        low, high = ([bound(words[2 * axis + side], axis, side) for axis in range(3)] for side in (0, 1))
        return lambda x: np.asarray(((x >= low) & (x <= high)).all(axis=1))
    if style == "cylinder":
        if words[0] not in tuple("xyz"):
            raise place.error("the axis of a cylinder must be x, y or z")
        axis, (*centre, radius) = "xyz".index(words[0]), scale * np.array(reals(words[1:4], place))
        start, end = bound(words[4], axis, 0), bound(words[5], axis, 1)
        return lambda x: (
            (np.linalg.norm(np.delete(x, axis, 1) - centre, axis=1) <= radius)
            & (x[:, axis] >= start)
            & (x[:, axis] <= end)
        )
    values = scale * np.array(reals(words, place))
    if style == "sphere":
        return lambda x: np.linalg.norm(x - values[:3], axis=1) <= values[3]
    return lambda x: (x - values[:3]) @ values[3:] >= 0
