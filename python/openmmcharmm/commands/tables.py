"""Tables of energies."""

import tempfile
from collections.abc import Iterator

import numpy as np

from openmmcharmm.model.arrays import Reals

UNIT = "kcal/mol"


def print_columns(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        print(
            name.ljust(widths[0])
            + "".join(cell.rjust(width + 3) for cell, width in zip(cells, widths[1:], strict=True)).rstrip()
        )


class Moments:
    """The mean and the standard deviation of arrays that come one at a time, by Welford's method."""

    def __init__(self) -> None:
        self.count = 0
        self.mean: Reals = np.zeros(1)
        self._squares: Reals = np.zeros(1)

    def add(self, values: Reals) -> None:
        self.count += 1
        gap = values - self.mean
        self.mean = self.mean + gap / self.count
        self._squares = self._squares + gap * (values - self.mean)

    @property
    def deviation(self) -> Reals:
        return np.sqrt(self._squares / self.count)


class Series(Moments):
    """A row of energies for each frame. They wait on the disk, so that memory does not grow."""

    def __init__(self) -> None:
        super().__init__()
        self.names: list[str] = []
        self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def append(self, step: int, energies: dict[str, float]) -> None:
        self.names = list(energies)
        self.add(np.array(list(energies.values())))
        self._file.write(np.array([step, *energies.values()], dtype=float).tobytes())

    def rows(self) -> Iterator[tuple[int, list[float]]]:
        self._file.seek(0)
        while data := self._file.read(8 * (len(self.names) + 1)):
            step, *values = np.frombuffer(data).tolist()
            yield int(step), values

    def close(self) -> None:
        self._file.close()
