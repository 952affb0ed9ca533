"""Tells whether a force that was not recognised might hold a Lennard-Jones term all the same."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import openmm

from openmmcharmm.editing.term_arrays import particles_of, terms_of
from openmmcharmm.recognition.expression import Expression
from openmmcharmm.recognition.probing import Unmovable

_VAN_DER_WAALS = openmm.GayBerneForce, openmm.AmoebaVdwForce, openmm.HippoNonbondedForce
_WITH_DISTANCES = (
    openmm.CustomCompoundBondForce,
    openmm.CustomCentroidBondForce,
    openmm.CustomHbondForce,
    openmm.CustomManyParticleForce,
)
_DISTANCES = "distance", "pointdistance"
_DISPERSION = -5.5
"""A term that falls with a lower power of r than this is taken for dispersion or repulsion."""


@dataclass(frozen=True)
class _Powers:
    """The lowest and the highest power of r among the terms of a function, at large r."""

    lowest: float = 0.0
    highest: float = 0.0


_R, _UNKNOWN = _Powers(1, 1), _Powers(-math.inf, math.inf)


def may_hold_lennard_jones(force: Any) -> bool:
    if isinstance(force, openmm.CustomBondForce):
        names = [force.getPerBondParameterName(i) for i in range(force.getNumPerBondParameters())]
        rows = terms_of(force).values
    elif isinstance(force, openmm.CustomNonbondedForce):
        count = force.getNumPerParticleParameters()
        names = [force.getPerParticleParameterName(i) + end for end in "12" for i in range(count)]
        rows = np.tile(particles_of(force), 2)
    elif isinstance(force, _WITH_DISTANCES):
        names, rows = [], np.zeros((1, 0))
    else:
        return isinstance(force, _VAN_DER_WAALS)
    if not len(rows):
        return False
    # Only a value that is the same in every term can remove a part of the expression.
    known = {name: float(column[0]) for name, column in zip(names, rows.T, strict=True) if np.ptp(column) == 0}
    defaults = {
        force.getGlobalParameterName(i): force.getGlobalParameterDefaultValue(i)
        for i in range(force.getNumGlobalParameters())
    }
    known |= {name: value for name, value in defaults.items() if value not in (0, 1)}
    try:
        expression = Expression(force)
        found = expression.compute(defaultdict(_Powers, known | {"r": _R}), partial(_apply, expression))
    except Unmovable:
        return True
    return _as_powers(found).lowest < _DISPERSION and not _counts_contacts(expression, defaults)


def _counts_contacts(expression: Expression, variables: dict[str, float]) -> bool:
    """As 1/(1 + (r/r0)^6) does, which is a common collective variable."""

    def at_contact(name: str, arguments: list[Any]) -> Any:
        return 1e-6 if name in _DISTANCES else expression.apply(name, arguments)

    try:
        return bool(abs(expression.compute(defaultdict(float, variables | {"r": 1e-6}), at_contact) - 1) < 1e-9)
    except Unmovable:
        return False


def _as_powers(value: Any) -> _Powers:
    return value if isinstance(value, _Powers) else _Powers()


def _apply(expression: Expression, name: str, arguments: list[Any]) -> Any:
    if name in _DISTANCES:
        return _R
    if not any(isinstance(argument, _Powers) for argument in arguments):
        return expression.apply(name, arguments)
    x, *rest = powers = [_as_powers(argument) for argument in arguments]
    if (name == "*" and 0 in arguments) or (name == "/" and arguments[0] == 0):
        return 0.0
    if name in ("step", "delta", "angle", "dihedral") or all(one == _Powers() for one in powers):
        return _Powers()
    if name in expression.table_names:
        return _UNKNOWN
    if name == "^":
        # A power of r that differs from term to term could be any.
        return _raised(x, arguments[1]) if not isinstance(arguments[1], _Powers) else x if x == _Powers() else _UNKNOWN
    if name in "*/":
        y = rest[0] if name == "*" else _raised(rest[0], -1)
        return _Powers(x.lowest + y.lowest, x.highest + y.highest) if _UNKNOWN not in (x, y) else _UNKNOWN
    parts = rest if name == "select" else powers if name in "+-" else [*powers, _Powers()]
    return _Powers(min(part.lowest for part in parts), max(part.highest for part in parts))


def _raised(x: _Powers, exponent: float) -> _Powers:
    return x if x == _UNKNOWN else _Powers(exponent * (x.lowest if exponent > 0 else x.highest), exponent * x.highest)
