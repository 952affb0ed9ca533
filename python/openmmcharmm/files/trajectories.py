"""The frames of a DCD file, or of any other trajectory that MDTraj reads."""

import importlib.util
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from openmm import app

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.formats.dcd import Dcd, Frame, is_dcd
from openmmcharmm.files.nearby import is_file
from openmmcharmm.model.arrays import Reals

_MDTRAJ_SUFFIXES = (".xtc", ".trr", ".nc", ".ncdf", ".netcdf", ".h5", ".lammpstrj", ".gro", ".dtr")
_FRAMES_AT_ONCE = 10


def is_trajectory(name: str) -> bool:
    return is_dcd(name) or Path(name).suffix.lower() in _MDTRAJ_SUFFIXES


class Trajectory:
    """Without steps of its own, a frame's step is its number, from 0."""

    def __init__(self, path: Path) -> None:
        self.path, self.place = path, Place(path)
        self._dcd = Dcd(path) if is_dcd(path) else None
        self.announced = self._dcd.announced if self._dcd else 0
        if not is_file(path):
            raise self.place.error("there is no such file")
        if not self._dcd and importlib.util.find_spec("mdtraj") is None:
            raise self.place.error(
                "a trajectory that is not a DCD file needs MDTraj, which is the extra `trajectories`"
            )

    def frames(self, count: int, like: Reals | None) -> Iterator[Frame]:
        """Of `count` atoms. `like` is as for Dcd.frames()."""
        if self._dcd and self._dcd.num_atoms != count:
            raise self.place.error(f"it has {self._dcd.num_atoms} atoms, but the structure has {count}")
        return self._dcd.frames(like) if self._dcd else self._through_mdtraj(count)

    def _through_mdtraj(self, count: int) -> Iterator[Frame]:
        import mdtraj

        topology, number = app.Topology(), 0
        residue = topology.addResidue("ALL", topology.addChain())
        for _ in range(count):
            topology.addAtom("X", app.element.carbon, residue)
        options = {} if self.path.suffix in (".h5", ".gro") else {"top": mdtraj.Topology.from_openmm(topology)}
        try:
            for chunk in mdtraj.iterload(str(self.path), chunk=_FRAMES_AT_ONCE, **options):
                if chunk.n_atoms != count:
                    raise ValueError(f"it has {chunk.n_atoms}")
                for index, positions in enumerate(chunk.xyz.astype(float)):
                    box = (
                        None if chunk.unitcell_vectors is None else np.tril(chunk.unitcell_vectors[index]).astype(float)
                    )
                    yield Frame(number, positions, np.zeros(1), box)
                    number += 1
        except (OSError, ValueError, RuntimeError, ImportError, TypeError, IndexError) as error:
            raise self.place.error(f"MDTraj cannot read frame {number + 1} as one of {count} atoms: {error}") from None
