"""DCD trajectories, one frame at a time.

The libraries that read them drop the step of each frame, or take CHARMM's symmetric cell for lengths and angles.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.nearby import is_file
from openmmcharmm.files.text import FileName
from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import ANGSTROM

_FIRST_VERSION_WITH_MATRIX, _VERSION_OF_OTHER_PROGRAMS = 22, 24


class _CutShortError(InputError):
    """The file ends within a record."""


@dataclass(frozen=True)
class Frame:
    step: int
    positions: Reals
    rounding: Reals
    box: Reals | None


def is_dcd(path: FileName) -> bool:
    try:
        # A pipe can be read only once.
        if not is_file(Path(path)):
            return False
        with Path(path).open("rb") as file:
            start = file.read(12)
    except OSError:
        return False
    return b"CORD" in (start[4:8], start[8:]) and b"\0" in start


class Dcd:
    _is_coordinate_file = False

    def __init__(self, path: FileName) -> None:
        self.path, self.place = Path(path), Place(Path(path))
        self._size = self.path.stat().st_size
        with self.path.open("rb") as file:
            start = file.read(12)
            self._order = "<" if start[0] == 84 else ">"
            self._marker = struct.Struct(self._order + ("i" if start[4:8] in (b"CORD", b"COOR") else "q"))
            file.seek(0)
            header = self._record(file, "i4", 21)[1:].tolist()
            self._record(file, "u1")
            self.num_atoms = int(self._record(file, "i4", 1)[0])
            self.announced, self.first_step, self.interval = header[:3]
            self._version, num_fixed = header[19], header[8]
            self._has_cell, self._num_extra = bool(header[10] and self._version), sum(map(bool, header[11:13]))
            if b"COOR" in start:
                # One set of coordinates, as WRITe COORdinates FILE has it, with their weights.
                self._has_cell, self._is_coordinate_file, self._num_extra = bool(header[10]), True, 1
            self._free = self._record(file, "i4", self.num_atoms - num_fixed) - 1 if num_fixed else None
            self._start = file.tell()
        if self._free is not None and not ((self._free >= 0) & (self._free < self.num_atoms)).all():
            raise self.place.error("its list of free atoms is damaged")

    @property
    def _has_matrix(self) -> bool:
        """Whether the cell is CHARMM's symmetric matrix, and not lengths and angles."""
        return self._is_coordinate_file or _FIRST_VERSION_WITH_MATRIX <= self._version != _VERSION_OF_OTHER_PROGRAMS

    def frames(self, like: Reals | None = None) -> Iterator[Frame]:
        """Lengths and angles become a cell that is `like` another, scaled along x, y and z, as NAMD's barostats do."""
        with self.path.open("rb") as file:
            file.seek(self._start)
            step, positions = self.first_step, None
            while file.tell() < self._size:
                count = self.num_atoms if positions is None or self._free is None else len(self._free)
                try:
                    box = self._box(self._record(file, "f8", 6), like) if self._has_cell else None
                    read = np.stack([self._record(file, "f4", count) for _ in range(3)], axis=1)
                    for _ in range(self._num_extra):
                        self._record(file, "f4")
                except _CutShortError:
                    if positions is None:
                        raise
                    self.place.warn(f"it ends within the frame of step {step}, which is left out")
                    return
                if positions is None or self._free is None:
                    positions = read
                else:
                    positions[self._free] = read
                if not np.isfinite(positions).all():
                    raise self.place.error(f"some coordinates of step {step} are not numbers")
                rounding = np.spacing(np.abs(positions)).astype(float) / 2
                yield Frame(step, ANGSTROM * positions.astype(float), ANGSTROM * rounding, box)
                step += self.interval

    def _record(self, file: BinaryIO, kind: str, count: int | None = None) -> np.ndarray:
        marker, item = file.read(self._marker.size), np.dtype(self._order + kind)
        size = self._marker.unpack(marker)[0] if len(marker) == self._marker.size else self._size
        if size + self._marker.size > self._size - file.tell():
            raise _CutShortError(f"{self.place}: this trajectory ends within its header or its first frame")
        data = file.read(max(size, 0))
        if file.read(len(marker)) != marker or size % item.itemsize or count not in (None, size // item.itemsize):
            raise self.place.error(f"this trajectory is damaged before byte {file.tell()}")
        return np.frombuffer(data, item)

    def _box(self, values: Reals, like: Reals | None) -> Reals | None:
        if not values.any():
            return None
        if self._has_matrix and not (values[[1, 3, 4]] == 90).all():
            return ANGSTROM * values[[[0, 1, 3], [1, 2, 4], [3, 4, 5]]].astype(float)
        lengths, angles = ANGSTROM * values[[0, 2, 5]], values[[4, 3, 1]]
        degrees = np.round(np.degrees(np.arccos(angles)), 10) if np.abs(angles).max() <= 1 else angles
        with self.place.blamed():
            box = cells.from_parameters(lengths, degrees.astype(float), symmetric=False)
        if like is not None:
            products = (like[:, None] * like).reshape(9, 3)
            scaled = like * np.sqrt(np.abs(np.linalg.lstsq(products, (box @ box.T).ravel(), rcond=None)[0]))
            return scaled if np.allclose(scaled @ scaled.T, box @ box.T, rtol=1e-9, atol=1e-9) else box
        return box
