"""Evaluates the expression of a custom force with OpenMM's own parser, for many sets of parameters at once."""

import re
from copy import deepcopy
from typing import Any

import numpy as np
import openmm

from openmmcharmm.model.arrays import Reals

_VARIABLE = re.compile(r"(?<![\w.])[A-Za-z_]\w*\b(?!\s*\()")


class Unmovable(Exception):
    """Why a force has to stay as it is."""


def evaluate(force: Any, expression: str, names: list[str], rows: Reals, distances: Reals) -> Reals:
    """The value for each row of the parameters `names` and each r, with the tabulated functions of `force`."""
    # Only a total energy can be read from a Context, so each value is made the force on a particle of its own.
    main, _, definitions = _VARIABLE.sub(r"v_\g<0>", expression).partition(";")
    probe = openmm.CustomCompoundBondForce(1, f"-x1*({main});{definitions}")
    probe.addGlobalParameter("v_r", 1.0)
    for name in names:
        probe.addPerBondParameter(f"v_{name}")
    for index in range(force.getNumTabulatedFunctions() if isinstance(force, openmm.CustomNonbondedForce) else 0):
        probe.addTabulatedFunction(force.getTabulatedFunctionName(index), deepcopy(force.getTabulatedFunction(index)))
    system = openmm.System()
    for row in rows.tolist():
        probe.addBond([system.addParticle(1.0)], row)
    system.addForce(probe)
    values = np.empty((len(rows), len(distances)))
    try:
        context = openmm.Context(system, openmm.VerletIntegrator(1.0), openmm.Platform.getPlatformByName("Reference"))
        context.setPositions(np.ones((len(rows), 3)))
        for column, distance in enumerate(distances.tolist()):
            context.setParameter("v_r", distance)
            values[:, column] = context.getState(getForces=True).getForces(asNumpy=True)._value[:, 0]
    except openmm.OpenMMException as error:
        raise Unmovable(f"its expression cannot be evaluated ({str(error).replace('v_', '')})") from None
    if not np.isfinite(values).all():
        raise Unmovable("its energy is not finite at every distance")
    return values


def require_fixed_parameters(force: Any) -> None:
    if force.getNumGlobalParameters():
        raise Unmovable(f"it has a global parameter, {force.getGlobalParameterName(0)}")
