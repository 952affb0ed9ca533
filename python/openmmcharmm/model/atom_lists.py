"""The check of a list of atoms that a user gives."""

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from openmm import app

from openmmcharmm.model.arrays import Integers


def indices_of(atoms: Iterable[Any], count: int, title: str) -> Integers:
    """Takes indices or a Topology's atoms."""
    if isinstance(atoms, range) or (isinstance(atoms, np.ndarray) and atoms.ndim == 1 and atoms.dtype.kind in "iu"):
        indices = np.arange(atoms.start, atoms.stop, atoms.step) if isinstance(atoms, range) else atoms.astype(np.int64)
    else:
        indices = np.array([atom if type(atom) is int else _index_of(atom) for atom in atoms])
    if not len(indices):
        raise ValueError(f"{title} has no atoms")
    if len(wrong := indices[(indices < 0) | (indices >= count)]):
        raise ValueError(f"there is no atom {wrong[0]}; the System has {count}")
    if (counts := np.bincount(indices)).max() > 1:
        raise ValueError(f"atom {counts.argmax()} is given twice")
    return indices


def _index_of(atom: Any) -> int:
    # A mask of booleans would pass for the indices 0 and 1.
    if isinstance(atom, bool | np.bool_) or not (isinstance(atom, app.Atom) or hasattr(atom, "__index__")):
        raise TypeError(f"atoms must be indices or a Topology's atoms, but one is {atom!r}")
    return atom.index if isinstance(atom, app.Atom) else operator.index(atom)
