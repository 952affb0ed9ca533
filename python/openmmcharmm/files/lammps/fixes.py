"""What fixes mean for the potential energy, and the groups that fix shake can be limited to."""

import operator
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.lammps.bonded_styles import plain_style
from openmmcharmm.files.lammps.script import Command
from openmmcharmm.files.lammps.structure import Structure
from openmmcharmm.files.text import Source, integer, reals
from openmmcharmm.model.arrays import Reals

Flags = NDArray[np.bool_]

_WITHOUT_POTENTIAL = re.compile(
    r"(nve|nvt|npt|nph|temp|press|ave|store|langevin|momentum)(/.*)?"
    r"|balance|box/relax|deform|dt/reset|gld|gle|halt|heat|imd|print|property/atom|recenter|tune/kspace|vector"
)
_CHANGES_POTENTIAL = re.compile(r"(qeq|adapt|drude|electrode|polarize|amoeba|acks2|alchemy)(/.*)?")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_CMAP_SIZE = 24


@dataclass
class Fix:
    style: str
    place: Place
    words: list[str] | InputError = field(default_factory=list)
    """The group, the style and the arguments. An error counts only when they are needed."""
    is_in_total: bool = True

    @property
    def is_shake(self) -> bool:
        return self.style in ("shake", "rattle")

    def arguments(self) -> list[str]:
        if isinstance(self.words, InputError):
            raise self.words
        return self.words


def deferred_arguments(command: Command, least: int) -> list[str] | InputError:
    try:
        return command.arguments(least)[1:]
    except InputError as error:
        return error


def read_fix(command: Command) -> Fix:
    fix = Fix(plain_style(command.word(3)), command.place)
    if not fix.style or _CHANGES_POTENTIAL.fullmatch(fix.style):
        raise fix.place.error(f"fix {fix.style} is not supported" if fix.style else "expected: fix ID GROUP STYLE ...")
    if fix.is_shake or fix.style == "cmap":
        fix.words = deferred_arguments(command, 4)
    return fix


def warn_of_omitted(fixes: dict[str, Fix]) -> None:
    for name, fix in fixes.items():
        if not (fix.is_shake or fix.style == "cmap" or _WITHOUT_POTENTIAL.fullmatch(fix.style)):
            fix.place.warn(f"fix {name} ({fix.style}) is left out, with any forces or constraints that it adds")


def read_cmap_grids(fix: Fix, folder: Path) -> list[Reals]:
    source = Source(folder / fix.arguments()[2], fix.place)
    lines = enumerate(source.lines, 1)
    values = [value for number, line in lines for value in reals(line.partition("#")[0].split(), source.at(number))]
    if not values or len(values) % _CMAP_SIZE**2:
        raise source.at(len(source.lines)).error(
            f"{len(values)} values do not make maps of {_CMAP_SIZE} by {_CMAP_SIZE}"
        )
    return list(np.reshape(values, (-1, _CMAP_SIZE, _CMAP_SIZE)))


class Groups:
    """Definitions are only noted, and worked out if a fix shake needs one."""

    def __init__(self) -> None:
        self._definitions: list[tuple[str, list[str] | InputError, Place]] = []

    def define(self, command: Command) -> None:
        name = "".join(command.text.split()[1:2])
        self._definitions.append((name, deferred_arguments(command, 2), command.place))

    def members(self, wanted: str, structure: Structure, place: Place) -> Flags:
        groups: dict[str, Flags | InputError] = {"all": np.ones(len(structure.ids), dtype=bool)}

        def known(name: str, at: Place) -> Flags:
            found = groups.get(name, at.error(f"there is no group {name}"))
            if isinstance(found, InputError):
                raise found
            return found

        for name, words, at in self._definitions:
            try:
                if isinstance(words, InputError):
                    raise words
                if words[0] in ("union", "intersect", "subtract") and words[1:]:
                    first, *others = (known(other, at) for other in words[1:])
                    combined = {
                        "union": np.any([first, *others], axis=0),
                        "intersect": np.all([first, *others], axis=0),
                    }
                    chosen = combined.get(words[0], first & ~np.any(others, axis=0))
                else:
                    chosen = _select(words, structure, at)
                groups[name] = chosen | known(name, at) if name in groups else chosen
            except InputError as error:
                groups[name] = error
        return known(wanted, place)


def _select(words: list[str], structure: Structure, place: Place) -> Flags:
    values = {"type": structure.types + 1, "id": structure.ids, "molecule": structure.molecules}.get(words[0])
    if values is None or not words[1:]:
        raise place.error(f"fix shake needs this group, but group {words[0]} is not supported")
    if words[1] in _COMPARISONS and len(words) == 3:
        return _COMPARISONS[words[1]](values, integer(words[2], place))
    chosen = np.zeros(len(values), dtype=bool)
    for word in [":".join(words[2:])] if words[1] == "<>" else words[1:]:
        bounds = [integer(bound, place) for bound in word.split(":")]
        chosen |= (
            (values >= bounds[0]) & (values <= bounds[:2][-1]) & ((values - bounds[0]) % max([1, *bounds[2:]]) == 0)
        )
    return chosen
