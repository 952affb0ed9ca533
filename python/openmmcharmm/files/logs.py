"""What the log of any program says about one energy evaluation."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

from openmmcharmm.errors import Place
from openmmcharmm.files.text import Source, real
from openmmcharmm.model.arrays import Reals

T = TypeVar("T")


@dataclass(frozen=True)
class Entry:
    """A printed energy, in the log's unit, and the terms whose sum it is."""

    label: str
    terms: tuple[str, ...]
    value: float
    rounding: float


@dataclass(frozen=True)
class Mesh:
    """How the program did its Ewald sum. Plain Ewald has no grid."""

    alpha: float
    grid: tuple[int, ...] | None
    order: int


@dataclass
class Log:
    program: str
    place: Place
    """Where the table is."""
    entries: list[Entry] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    """Values for the fields of charmm.settings.Settings."""
    box: Reals | None = None
    mesh: Mesh | None = None
    num_atoms: int | None = None
    parameter_files: list[str] = field(default_factory=list)
    is_first_state: bool = True
    """Whether no step of dynamics or minimisation is known to come before the table."""
    has_constraints: bool = False
    has_fixed_atoms: bool = False
    notes: list[str] = field(default_factory=list)

    def add(self, terms: str, columns: dict[str, str], *names: str) -> None:
        """Add the sum of those named columns that are present."""
        words = {name: columns[name] for name in names if name in columns}
        if any("*" in word or "nan" in word.lower() or "inf" in word.lower() for word in words.values()):
            raise self.place.error(f"the log has no number for {' + '.join(words)}, only {' '.join(words.values())}")
        if words:
            value = sum(real(word, self.place) for word in words.values())
            self.entries.append(
                Entry("+".join(words), tuple(terms.split()), value, sum(map(_rounding, words.values())))
            )


def _rounding(word: str) -> float:
    """Half of the last digit."""
    digits, _, exponent = word.upper().replace("D", "E").partition("E")
    return 0.5 * 10.0 ** min(int(exponent or 0) - len(digits.partition(".")[2]), 30)


def pick_table(tables: list[T], number: int, source: Source) -> T:
    """They count from 1, or from -1 at the end."""
    if not tables:
        raise source.at(len(source.lines)).error("the log ends without a table of energies")
    if not 0 < abs(number) <= len(tables):
        raise source.at().error(f"there is no energy table {number}; the log has {len(tables)}, counted from 1")
    return tables[number - (number > 0)]
