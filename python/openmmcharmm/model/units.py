"""The units of the forces' arguments, and of the files that other programs write."""

import math
from functools import cache
from typing import Any

import numpy as np
from openmm import unit

KCAL = 4.184
"""One kcal/mol in kJ/mol."""
ANGSTROM = 0.1
"""One Å in nm."""
DEGREE = math.pi / 180

_ENERGY = unit.kilojoule_per_mole
_UNITS = {
    "number": unit.dimensionless,
    "energy": _ENERGY,
    "inverse_length": unit.nanometer**-1,
    "length": unit.nanometer,
    "angle": unit.radian,
    "mass": unit.dalton,
    "angle_stiffness": _ENERGY / unit.radian**2,
    "bond_stiffness": _ENERGY / unit.nanometer**2,
    "charge": unit.elementary_charge,
    "charge_product": unit.elementary_charge**2,
    "coulomb_constant": _ENERGY * unit.nanometer / unit.elementary_charge**2,
}


@cache
def _factor(given: unit.Unit, kind: str) -> float | None:
    # Radians are often left out of a force constant.
    for variant in (given, given / unit.radian**2) if kind == "angle_stiffness" else (given,):
        if variant.is_compatible(_UNITS[kind]):
            return float(variant.conversion_factor_to(_UNITS[kind]))
    return None


def strip(value: Any, kind: str, argument: str) -> Any:
    """A number or an array in OpenMM's units. A Quantity of another dimension is refused."""
    if not unit.is_quantity(value):
        return value
    factor = _factor(value.unit, kind)
    if factor is None:
        raise TypeError(f"{argument} needs a unit like {_UNITS[kind]}, but has {value.unit}")
    bare = value._value
    return factor * (bare if isinstance(bare, float | int) else np.asarray(bare, dtype=float))


def attach(value: Any, kind: str) -> Any:
    return value if kind == "number" else unit.Quantity(value, _UNITS[kind])


def plain(values: Any) -> list[Any]:
    """What one of OpenMM's getters returned, without the units, which are always OpenMM's."""
    return [getattr(value, "_value", value) for value in values]
