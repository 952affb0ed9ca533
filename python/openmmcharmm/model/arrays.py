"""The kinds of array that a Model is made of."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from openmm import unit

from openmmcharmm.model.units import strip

Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
Reals = NDArray[np.float64]


def distinct_rows(values: Reals) -> tuple[Reals, Integers]:
    """The distinct rows in the order of their first use, and which of them each row is."""
    order = np.lexsort(values.T) if values.shape[1] else np.arange(len(values))
    is_new = np.ones(len(values), dtype=bool)
    is_new[1:] = (values[order[1:]] != values[order[:-1]]).any(axis=1)
    firsts, kinds = order[is_new], np.empty(len(values), dtype=np.int64)
    kinds[order] = np.argsort(np.argsort(firsts))[np.cumsum(is_new) - 1]
    return values[np.sort(firsts)], kinds


def vectors_of(values: Any, name: str, count: int) -> Reals:
    """A user's positions or box vectors, in nm."""
    values = strip(values, "length", name)
    if isinstance(values, list | tuple) and len(values) and unit.is_quantity(values[0]):
        values = [strip(row, "length", name) for row in values]
    array = np.array(values, dtype=float)
    if array.shape != (count, 3) or not np.isfinite(array).all():
        raise ValueError(f"{name} must be {count} rows of three finite numbers, but have the shape {array.shape}")
    return array
