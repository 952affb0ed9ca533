"""The methods that add many types or terms from arrays. Each adds all of them or, if one is refused, none."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from openmmcharmm.model.units import strip


def _integers(values: Any, argument: str) -> NDArray[np.int64]:
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu" and not (array.dtype.kind == "f" and np.all(array % 1 == 0)):
        raise TypeError(f"{argument} must hold integers")
    return np.clip(array.astype(float), -(2**31), 2**31).astype(np.int64)


def _reals(values: Any, kind: str, argument: str) -> NDArray[np.float64]:
    if isinstance(values, list | tuple):
        values = [strip(value, kind, argument) for value in values]
    return np.asarray(strip(values, kind, argument), dtype=float)


def _lennard_jones(sigma: Any, epsilon: Any) -> list[NDArray[np.float64]]:
    return [_reals(sigma, "length", "sigma"), _reals(epsilon, "energy", "epsilon")]


def _particle_columns(particles: Any, count: int) -> list[NDArray[np.int64]]:
    array = _integers(particles, "particles")
    if array.size and (array.ndim != 2 or array.shape[1] != count):
        raise ValueError(f"particles must have the shape (n, {count}), but has {array.shape}")
    return list(array.reshape(-1, count).T)


def _add_rows(force: Any, add: Callable[..., int], columns: list[NDArray[Any]]) -> NDArray[np.int64]:
    shapes = {column.shape for column in columns if column.ndim > 0}
    if len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
        raise ValueError(f"each argument must be one value or have one for each row, but the shapes are {shapes}")
    lists = [np.atleast_1d(column).tolist() for column in np.broadcast_arrays(*columns)]
    before = force._clone()
    try:
        return np.fromiter(map(add, *lists), dtype=np.int64)
    except BaseException:
        force._assign(before)
        raise


def addAngleTypes(self: Any, k: Any, theta0: Any, kUB: Any = 0.0, rUB: Any = 0.0) -> NDArray[np.int64]:
    """Call addAngleType() for each element of the arrays, and return the indices. k and kUB have no factor 1/2."""
    bend = [_reals(k, "angle_stiffness", "k"), _reals(theta0, "angle", "theta0")]
    spring = [_reals(kUB, "bond_stiffness", "kUB"), _reals(rUB, "length", "rUB")]
    return _add_rows(self, self.addAngleType, bend + spring)


def addAngles(self: Any, particles: Any, types: Any) -> NDArray[np.int64]:
    """Call addAngle() for each row of an (n, 3) array of particles, and return the indices."""
    return _add_rows(self, self.addAngle, [*_particle_columns(particles, 3), _integers(types, "types")])


def addDihedralTypes(self: Any, k: Any, periodicity: Any, phase: Any, weight: Any = 0.0) -> NDArray[np.int64]:
    """Call addDihedralType() for each element of the arrays, and return the indices. k has no factor 1/2."""
    torsion = [_reals(k, "energy", "k"), _integers(periodicity, "periodicity"), _reals(phase, "angle", "phase")]
    return _add_rows(self, self.addDihedralType, [*torsion, _reals(weight, "number", "weight")])


def addDihedrals(
    self: Any, particles: Any, types: Any, chargeProd: Any = 0.0, sigma: Any = 0.0, epsilon: Any = 0.0
) -> NDArray[np.int64]:
    """Call addDihedral() for each row of an (n, 4) array of particles, and return the indices."""
    pair = [_reals(chargeProd, "charge_product", "chargeProd"), *_lennard_jones(sigma, epsilon)]
    return _add_rows(self, self.addDihedral, [*_particle_columns(particles, 4), _integers(types, "types"), *pair])


def addAtomTypes(self: Any, sigma: Any, epsilon: Any) -> NDArray[np.int64]:
    """Call addAtomType() for each element of the arrays, and return the indices."""
    return _add_rows(self, self.addAtomType, _lennard_jones(sigma, epsilon))


def addTypePairs(self: Any, type1: Any, type2: Any, sigma: Any, epsilon: Any) -> NDArray[np.int64]:
    """Call addTypePair() for each element of the arrays, and return the indices."""
    types = [_integers(type1, "type1"), _integers(type2, "type2")]
    return _add_rows(self, self.addTypePair, types + _lennard_jones(sigma, epsilon))


def addParticles(self: Any, types: Any) -> NDArray[np.int64]:
    """Call addParticle() for each atom type of an array, and return the indices."""
    return _add_rows(self, self.addParticle, [_integers(types, "types")])


def addChargedParticles(self: Any, charges: Any) -> NDArray[np.int64]:
    """Call addParticle() for each charge of an array, and return the indices."""
    return _add_rows(self, self.addParticle, [_reals(charges, "charge", "charges")])


def addExclusions(self: Any, particles: Any) -> NDArray[np.int64]:
    """Call addExclusion() for each row of an (n, 2) array of particles, and return the indices."""
    return _add_rows(self, self.addExclusion, _particle_columns(particles, 2))
