"""Moves Lennard-Jones tables, and on request NonbondedForce's own wells, onto CharmmLennardJonesForce."""

from typing import Any

import numpy as np
import openmm

from openmmcharmm._units import plain
from openmmcharmm.conversion.editing import SystemEditor, TypeTable, bare_expression, rows, successor
from openmmcharmm.forces import CharmmLennardJonesForce
from openmmcharmm.wells import Reals, add_well_table

TABLE_EXPRESSION = "acoef(type1,type2)/r^12-bcoef(type1,type2)/r^6"
_POWER_OF_ACOEF = {TABLE_EXPRESSION: 1, "(a/r6)^2-b/r6;r6=r^6;a=acoef(type1,type2);b=bcoef(type1,type2)": 2}


def move_tables(editor: SystemEditor) -> None:
    for source in editor.forces(openmm.CustomNonbondedForce):
        wells = _wells_of(source)
        if wells is None:
            continue
        types = np.array(rows(source.getParticleParameters, source.getNumParticles())).ravel()
        if not np.isin(types, np.arange(len(wells[0]))).all():
            continue
        force = _like(source, source.getNonbondedMethod(), source.getUseLongRangeCorrection())
        add_well_table(force, *wells)
        force.addParticles(types)
        force.addExclusions(rows(source.getExclusionParticles, source.getNumExclusions()))
        editor.replace(source, [force])


def move_particle_wells(editor: SystemEditor) -> None:
    for source in editor.forces(openmm.NonbondedForce):
        offsets = rows(source.getParticleParameterOffset, source.getNumParticleParameterOffsets())
        offsets += rows(source.getExceptionParameterOffset, source.getNumExceptionParameterOffsets())
        if any(sigma or epsilon for *_, sigma, epsilon in offsets):
            raise ValueError("vfswitch cannot be applied to Lennard-Jones parameters that have offsets")
        particles = rows(source.getParticleParameters, source.getNumParticles())
        if not source.getIncludeDirectSpace() or not any(epsilon for _, _, epsilon in particles):
            continue
        if source.getNonbondedMethod() == source.LJPME:
            raise ValueError("vfswitch cannot be combined with LJPME")
        force = _like(source, min(source.getNonbondedMethod(), source.CutoffPeriodic), False)
        types = TypeTable(force.addAtomType)
        for index, (charge, sigma, epsilon) in enumerate(particles):
            force.addParticle(types[sigma, epsilon])
            source.setParticleParameters(index, charge, sigma, 0.0)
        force.addExclusions([row[:2] for row in rows(source.getExceptionParameters, source.getNumExceptions())])
        editor.replace(source, [source, force])


def _like(source: Any, method: int, correction: bool) -> CharmmLennardJonesForce:
    force = successor(source, CharmmLennardJonesForce())
    force.setNonbondedMethod(method)
    force.setCutoffDistance(source.getCutoffDistance())
    force.setUseDispersionCorrection(correction)
    if method != force.NoCutoff and source.getUseSwitchingFunction():
        force.setLJMethod(force.OpenMMSwitch)
        force.setSwitchingDistance(source.getSwitchingDistance())
    return force


def _wells_of(source: openmm.CustomNonbondedForce) -> tuple[Reals, Reals] | None:
    """sigma and epsilon by pair of types, if this is the NBFIX force of one of OpenMM's readers and nothing more."""
    power = _POWER_OF_ACOEF.get(bare_expression(source))
    count = source.getNumTabulatedFunctions()
    functions = {source.getTabulatedFunctionName(i): source.getTabulatedFunction(i) for i in range(count)}
    if (
        power is None
        or source.getNumGlobalParameters() + source.getNumInteractionGroups() + source.getNumComputedValues() > 0
        or source.getNumPerParticleParameters() != 1
        or set(functions) != {"acoef", "bcoef"}
        or not all(isinstance(function, openmm.Discrete2DFunction) for function in functions.values())
        or (source.getUseSwitchingFunction() and plain([source.getSwitchingDistance()])[0] <= 0)
    ):
        return None
    a, b = (_square(*functions[name].getFunctionParameters()) for name in ("acoef", "bcoef"))
    a = a**power
    if a.shape != b.shape or not all(np.array_equal(table, table.T) for table in (a, b)):
        return None
    is_well = (a > 0) & (b > 0) & np.isfinite(a + b)
    if not (is_well | ((a == 0) & (b == 0))).all():
        return None
    a, b = np.where(is_well, a, 1), np.where(is_well, b, 1)
    return is_well * (a / b) ** (1 / 6), is_well * b * b / (4 * a)


def _square(width: int, height: int, values: list[float]) -> Reals:
    return np.reshape(values, (height, width))
