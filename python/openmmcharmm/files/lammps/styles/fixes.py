"""What fixes mean for the potential energy."""

import re
from dataclasses import dataclass, field

import numpy as np

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.lammps.language.groups import Groups, deferred, needed
from openmmcharmm.files.lammps.language.script import Command
from openmmcharmm.files.lammps.styles.bonded import plain_style
from openmmcharmm.files.lammps.styles.shake import Held
from openmmcharmm.files.text import Source, reals
from openmmcharmm.model.arrays import Reals

__all__ = ["CHANGES_POTENTIAL", "Fix", "Groups", "read_cmap_grids", "read_fix", "warn_of_omitted"]

_WITHOUT_POTENTIAL = re.compile(
    r"(nve|nvt|npt|nph|temp|press|ave|store|langevin|momentum)(/.*)?"
    r"|balance|box/relax|deform|dt/reset|gld|gle|halt|heat|imd|print|property/atom|recenter|tune/kspace|vector"
)
CHANGES_POTENTIAL = re.compile(r"(qeq|adapt|drude|electrode|polarize|amoeba|acks2|alchemy)(/.*)?")
_CMAP_SIZE = 24


@dataclass
class Fix:
    style: str
    place: Place
    words: list[str] | InputError = field(default_factory=list)
    """The group, the style and the arguments. An error counts only when they are needed."""
    is_in_total: bool = True
    held: Held | InputError | None = None

    @property
    def is_shake(self) -> bool:
        return self.style in ("shake", "rattle")

    def arguments(self) -> list[str]:
        return needed(self.words)


def read_fix(command: Command) -> Fix:
    fix = Fix(plain_style(command.word(3)), command.place)
    if not fix.style or CHANGES_POTENTIAL.fullmatch(fix.style):
        raise fix.place.error(f"fix {fix.style} is not supported" if fix.style else "expected: fix ID GROUP STYLE ...")
    if fix.style == "property/atom" and {"q", "mol", "rmass"} & set(command.arguments(4)[3:]):
        raise fix.place.error("fix property/atom is not supported for charges, molecules or masses")
    if fix.is_shake or fix.style == "cmap":
        fix.words = deferred(lambda: command.arguments(4)[1:])
    return fix


def warn_of_omitted(fixes: dict[str, Fix]) -> None:
    for name, fix in fixes.items():
        if not (fix.is_shake or fix.style == "cmap" or _WITHOUT_POTENTIAL.fullmatch(fix.style)):
            fix.place.warn(f"fix {name} ({fix.style}) is left out, with any forces or constraints that it adds")


def read_cmap_grids(source: Source) -> list[Reals]:
    lines = enumerate(source.lines, 1)
    values = [value for number, line in lines for value in reals(line.partition("#")[0].split(), source.at(number))]
    if not values or len(values) % _CMAP_SIZE**2:
        raise source.at(len(source.lines)).error(
            f"{len(values)} values do not make maps of {_CMAP_SIZE} by {_CMAP_SIZE}"
        )
    return list(np.reshape(values, (-1, _CMAP_SIZE, _CMAP_SIZE)))
