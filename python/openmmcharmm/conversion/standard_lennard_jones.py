"""CharmmLennardJonesForce written as OpenMM's own forces."""

from copy import copy

import numpy as np
import openmm

from openmmcharmm.building.expressions import add_coefficient_tables, switched_lennard_jones
from openmmcharmm.conversion.editing import rows, successor
from openmmcharmm.forces import CharmmLennardJonesForce
from openmmcharmm.model.mixing import mix
from openmmcharmm.model.units import plain


def standard_lennard_jones(source: CharmmLennardJonesForce) -> list[openmm.Force]:
    dispersion = _dispersion_coefficient(source)
    inner, outer = plain([source.getSwitchingDistance(), source.getCutoffDistance()])
    native = source.getLJMethod() in (source.Truncated, source.OpenMMSwitch)
    expression = "acoef(type1,type2)/r^12-bcoef(type1,type2)/r^6"
    if not native:
        expression = switched_lennard_jones(source.getLJMethod(), inner, outer)
        expression += ";A=acoef(type1,type2);B=bcoef(type1,type2)"
    force = successor(source, openmm.CustomNonbondedForce(expression))
    force.setNonbondedMethod(source.getNonbondedMethod())
    force.setCutoffDistance(outer)
    force.setUseSwitchingFunction(source.getLJMethod() == source.OpenMMSwitch)
    force.setSwitchingDistance(inner)
    force.setUseLongRangeCorrection(native and source.getUseDispersionCorrection())

    count = source.getNumAtomTypes()
    sigma, epsilon = mix(*np.array(rows(source.getAtomTypeParameters, count)).T)
    for i, j, *values in rows(source.getTypePairParameters, source.getNumTypePairs()):
        sigma[i, j], epsilon[i, j] = sigma[j, i], epsilon[j, i] = values
    add_coefficient_tables(force, sigma, epsilon)
    for index in range(source.getNumParticles()):
        force.addParticle([source.getParticleParameters(index)])
    # The custom force refuses a repeated exclusion.
    for pair in dict.fromkeys(
        tuple(sorted(row)) for row in rows(source.getExclusionParticles, source.getNumExclusions())
    ):
        force.addExclusion(*pair)
    if native or not dispersion:
        return [force]
    return [force, successor(source, openmm.CustomVolumeForce(f"{dispersion!r}/v"))]


def _dispersion_coefficient(force: CharmmLennardJonesForce) -> float:
    """The energy times the volume, with the particles too far apart to interact. This also validates the force."""
    count, spacing = force.getNumParticles(), 2.5 * plain([force.getCutoffDistance()])[0]
    side = int(count ** (1 / 3)) + 1
    system = openmm.System()
    for _ in range(count):
        system.addParticle(1.0)
    system.addForce(copy(force))
    system.setDefaultPeriodicBoxVectors(*(side * spacing * np.eye(3)))
    context = openmm.Context(system, openmm.VerletIntegrator(1.0), openmm.Platform.getPlatformByName("Reference"))
    if not (force.getUseDispersionCorrection() and force.usesPeriodicBoundaryConditions()):
        return 0.0
    context.setPositions(spacing * np.stack(np.unravel_index(np.arange(count), (side,) * 3), axis=1))
    return context.getState(getEnergy=True).getPotentialEnergy()._value * (side * spacing) ** 3
