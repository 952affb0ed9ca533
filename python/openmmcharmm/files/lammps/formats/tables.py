"""The rows of numbers in data and dump files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.text import Source, real
from openmmcharmm.model.arrays import Integers, Reals


@dataclass(frozen=True)
class Table:
    """The lines of a file between a heading and `end`, which both count from 1."""

    source: Source
    heading: int
    end: int

    @property
    def place(self) -> Place:
        return self.source.at(self.heading)

    def rows(self) -> Iterator[tuple[Place, list[str]]]:
        for number in range(self.heading + 1, self.end + 1):
            if words := self.source.lines[number - 1].partition("#")[0].split():
                yield self.source.at(number), words

    def require_count(self, found: int, count: int) -> None:
        if found != count:
            raise self.place.error(f"{count} rows are announced for this section, but {found} follow")

    def numbers(
        self, count: int, widths: tuple[int, ...], type_column: int = -1, labels: Mapping[str, int] | None = None
    ) -> Reals:
        """`count` rows that all have one of the widths."""
        lines = self.source.lines[self.heading : self.end]
        try:
            values = np.loadtxt(lines, ndmin=2) if next(self.rows(), None) else np.zeros((0, widths[0]))
            if values.shape[1] not in widths or not (np.abs(values) < 1e18).all():
                raise ValueError
        except ValueError:
            values = self._read_slowly(widths, type_column, labels or {})
        self.require_count(len(values), count)
        return values

    def _read_slowly(self, widths: tuple[int, ...], type_column: int, labels: Mapping[str, int]) -> Reals:
        """This knows type labels, and the line of a fault."""
        rows = []
        for place, words in self.rows():
            if len(words) not in widths:
                raise place.error(f"expected {' or '.join(map(str, widths))} columns, but found {len(words)}")
            widths = (len(words),)
            rows.append(
                [labels[w] if i == type_column and w in labels else real(w, place) for i, w in enumerate(words)]
            )
        return np.array(rows, dtype=float)

    def require(self, good: np.ndarray[tuple[int, ...], np.dtype[np.bool_]], cause: str) -> None:
        """Name the first row that is not good."""
        if not good.all():
            index = int(good.reshape(len(good), -1).all(axis=1).argmin())
            raise next(place for row, (place, _) in enumerate(self.rows()) if row == index).error(cause)

    def types(self, column: Reals, count: int) -> Integers:
        """Counted from 0."""
        self.require((column % 1 == 0) & (column >= 1) & (column <= count), f"the type must be from 1 to {count}")
        return column.astype(np.int64) - 1

    def atoms(self, columns: Reals, ids: Integers) -> Integers:
        """The places of these atoms in the sorted ids."""
        indices = np.searchsorted(ids, columns).clip(max=len(ids) - 1)
        self.require(ids[indices] == columns, "there is no atom with this id")
        return indices
