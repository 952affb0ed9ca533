"""CharmmLennardJonesForce and CharmmCoulombForce written as OpenMM's own forces."""

import re
from copy import copy
from typing import Any

import numpy as np
import openmm

from openmmcharmm.building import expressions
from openmmcharmm.editing.editors import pair_of, rows, successor
from openmmcharmm.forces import CharmmCoulombForce, CharmmLennardJonesForce, CharmmNonbondedForce
from openmmcharmm.model.mixing import mix
from openmmcharmm.model.units import plain

_RESERVED = re.compile(r"[ABrsv]|[ab]coef|share|(type|charge|alchemical)[12]?")


def standard_coulomb(source: CharmmCoulombForce) -> list[openmm.Force]:
    constant, inner, outer = plain([source.getCoulombConstant(), *_distances(source)])
    _validating_context(source, 2.5 * outer)
    factor = expressions.cutoff_coulomb_factor(
        source.getCoulombMethod(), inner, outer, source.getUseDistanceDielectric()
    )
    if name := source.getAlchemicalParameter():
        factor += f"*select(alchemical1,{name},1)*select(alchemical2,{name},1)"
    charges = plain(map(source.getParticleParameters, range(source.getNumParticles())))
    return [_custom_force(source, f"{constant!r}*charge1*charge2/r{factor}", "charge", charges)]


def standard_lennard_jones(source: CharmmLennardJonesForce) -> list[openmm.Force]:
    with_all, with_rest = _dispersion_coefficients(source)
    inner, outer = plain(_distances(source))
    name = source.getAlchemicalParameter()
    native = source.getLJMethod() in (source.Truncated, source.OpenMMSwitch) and not name
    expression = "acoef(type1,type2)/r^12-bcoef(type1,type2)/r^6"
    if not native:
        expression = expressions.switched_lennard_jones(source.getLJMethod(), inner, outer)
        expression = _with_soft_core(source, expression, outer) if name else expression
        expression += ";A=acoef(type1,type2);B=bcoef(type1,type2)"
    types = list(map(source.getParticleParameters, range(source.getNumParticles())))
    force = _custom_force(source, expression, "type", types)
    force.setUseSwitchingFunction(native and source.getLJMethod() == source.OpenMMSwitch)
    force.setSwitchingDistance(inner)
    force.setUseLongRangeCorrection(native and source.getUseDispersionCorrection())

    sigma, epsilon = mix(*np.array(rows(source.getAtomTypeParameters, source.getNumAtomTypes())).T)
    for i, j, *values in rows(source.getTypePairParameters, source.getNumTypePairs()):
        sigma[i, j], epsilon[i, j] = sigma[j, i], epsilon[j, i] = values
    expressions.add_coefficient_tables(force, sigma, epsilon)
    if native or not with_all:
        return [force]
    coefficient = f"({name}*({with_all!r})+(1-{name})*({with_rest!r}))" if name else repr(with_all)
    return [force, _following(source, openmm.CustomVolumeForce(f"{coefficient}/v"))]


def _distances(source: CharmmNonbondedForce) -> list[Any]:
    return [source.getSwitchingDistance(), source.getCutoffDistance()]


def _with_soft_core(source: CharmmLennardJonesForce, expression: str, cutoff: float) -> str:
    inside = "" if source.getNonbondedMethod() == source.NoCutoff else f"*step({cutoff!r}-s)"
    is_scaled = "alchemical1+alchemical2" if source.getAnnihilateSterics() else "alchemical1-alchemical2"
    in_s = re.sub(r"\br\b", "s", expression)
    return (
        f"share*({in_s}){inside};s=(r^6+0.5*(1-share)*A/select(B,B,1))^(1/6);"
        f"share=select({is_scaled},{source.getAlchemicalParameter()},1)"
    )


def _following(source: CharmmNonbondedForce, force: Any) -> Any:
    if name := source.getAlchemicalParameter():
        if not name.isidentifier() or _RESERVED.fullmatch(name):
            raise ValueError(f"the alchemical parameter '{name}' cannot be a variable of a custom force; rename it")
        force.addGlobalParameter(name, source.getGlobalParameterDefaultValue(0))
    return successor(source, force)


def _custom_force(source: Any, expression: str, parameter: str, values: list[Any]) -> openmm.CustomNonbondedForce:
    force = _following(source, openmm.CustomNonbondedForce(expression))
    force.setNonbondedMethod(source.getNonbondedMethod())
    force.setCutoffDistance(source.getCutoffDistance())
    names = [parameter, "alchemical"] if source.getAlchemicalParameter() else [parameter]
    for name in names:
        force.addPerParticleParameter(name)
    alchemical = set(map(source.getAlchemicalParticle, range(source.getNumAlchemicalParticles())))
    for index, value in enumerate(values):
        force.addParticle([value, float(index in alchemical)][: len(names)])
    # The custom force refuses a repeated exclusion.
    for pair in dict.fromkeys(pair_of(*row) for row in rows(source.getExclusionParticles, source.getNumExclusions())):
        force.addExclusion(*pair)
    return force


def _validating_context(force: Any, side: float) -> openmm.Context:
    system = openmm.System()
    for _ in range(force.getNumParticles()):
        system.addParticle(1.0)
    system.addForce(copy(force))
    system.setDefaultPeriodicBoxVectors(*((side or 1.0) * np.eye(3)))
    return openmm.Context(system, openmm.VerletIntegrator(1.0), openmm.Platform.getPlatformByName("Reference"))


def _dispersion_coefficients(force: CharmmLennardJonesForce) -> list[float]:
    """The energy times the volume at lambda 1 and 0, with the particles too far apart to interact."""
    count, spacing = force.getNumParticles(), 2.5 * plain([force.getCutoffDistance()])[0]
    side = int(count ** (1 / 3)) + 1
    context = _validating_context(force, side * spacing)
    if not (force.getUseDispersionCorrection() and force.usesPeriodicBoundaryConditions()):
        return [0.0, 0.0]
    context.setPositions(spacing * np.stack(np.unravel_index(np.arange(count), (side,) * 3), axis=1))
    found = []
    for value in (1.0, 0.0):
        if name := force.getAlchemicalParameter():
            context.setParameter(name, value)
        found.append(context.getState(getEnergy=True).getPotentialEnergy()._value * (side * spacing) ** 3)
    return found
