"""Groups and regions, each worked out when its command runs. One that we cannot work out is an error only if used."""

import operator
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.lammps.language.keywords import needs_lammps
from openmmcharmm.files.lammps.language.regions import Region, lattice_spacing, read_region
from openmmcharmm.files.lammps.language.script import Command
from openmmcharmm.files.lammps.structure import Structure
from openmmcharmm.files.text import integer
from openmmcharmm.model.arrays import Flags

T = TypeVar("T")

_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def deferred(work: Callable[[], T]) -> T | InputError:
    try:
        return work()
    except InputError as error:
        return error


def needed(value: T | InputError) -> T:
    if isinstance(value, InputError):
        raise value
    return value


class Groups:
    def __init__(self) -> None:
        self._groups: dict[str, Flags | InputError] = {}
        self._regions: dict[str, Region | InputError] = {}
        self._spacing: float | InputError = 1.0

    def __getstate__(self) -> dict[str, object]:
        """Regions are functions, and are not needed once the script has been read."""
        return vars(self) | {"_regions": {}}

    def set_lattice(self, command: Command) -> None:
        self._spacing = deferred(lambda: lattice_spacing(command.arguments(2), command.place))

    def define_region(self, command: Command, structure: Structure | None) -> None:
        def known(name: str) -> Region:
            return self._region(name, command.place)

        self._regions[command.word(1)] = deferred(
            lambda: read_region(command.arguments(2)[1:], self._spacing, structure, known, command.place)
        )

    def define(self, command: Command, structure: Structure, labels: dict[str, int]) -> None:
        name = command.word(1)
        if command.word(2) in ("delete", "clear"):
            self._groups[name] = np.zeros(len(structure.ids), dtype=bool)
        else:
            self._groups[name] = deferred(lambda: self._extended(name, command, structure, labels))

    def add_all(self, name: str, structure: Structure) -> None:
        self._groups[name] = np.ones(len(structure.ids), dtype=bool)

    def replicate(self, copies: int) -> None:
        self._groups = {
            name: one if isinstance(one, InputError) else np.tile(one, copies) for name, one in self._groups.items()
        }

    def members(self, name: str, structure: Structure, place: Place) -> Flags:
        if name == "all":
            return np.ones(len(structure.ids), dtype=bool)
        return needed(self._groups.get(name, place.error(f"there is no group {name}")))

    def within(self, name: str, structure: Structure, place: Place) -> Flags:
        return self._region(name, place)(structure.wrapped_positions())

    def _region(self, name: str, place: Place) -> Region:
        return needed(self._regions.get(name, place.error(f"there is no region {name}")))

    def _extended(self, name: str, command: Command, structure: Structure, labels: dict[str, int]) -> Flags:
        (style, *words), place = command.arguments(2)[1:], command.place
        old = needed(self._groups.get(name, np.zeros(len(structure.ids), dtype=bool)))
        if style == "empty":
            return old
        if not words:
            raise place.error(f"group {style} needs a value")
        if style in ("union", "intersect", "subtract"):
            first, *others = (self.members(other, structure, place) for other in words)
            if style == "subtract":
                # LAMMPS adds the first group and then takes the others away, also from what was there before.
                return (old | first) & ~np.any(others, axis=0) & (name not in words[1:])
            return old | (np.any if style == "union" else np.all)([first, *others], axis=0)
        if style == "region":
            return old | self.within(words[0], structure, place)
        if [style, *words] == ["include", "molecule"]:
            return old | (np.isin(structure.molecules, structure.molecules[old]) & (structure.molecules != 0))
        values = {"type": structure.types + 1, "id": structure.ids, "molecule": structure.molecules}.get(style)
        if values is None:
            raise needs_lammps(f"this group is needed, but group {style} is not supported", place)
        return old | _select(
            values, [str(labels.get(word, word)) if style == "type" else word for word in words], place
        )


def _select(values: np.ndarray, words: list[str], place: Place) -> Flags:
    if words[0] in _COMPARISONS and len(words) == 2:
        return _COMPARISONS[words[0]](values, integer(words[1], place))
    chosen = np.zeros(len(values), dtype=bool)
    for word in [":".join(words[1:])] if words[0] == "<>" else words:
        bounds = [integer(bound, place) for bound in word.split(":")]
        is_between = (values >= bounds[0]) & (values <= bounds[:2][-1])
        chosen |= is_between & ((values - bounds[0]) % max([1, *bounds[2:]]) == 0)
    return chosen
