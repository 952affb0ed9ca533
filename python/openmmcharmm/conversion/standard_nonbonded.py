"""CharmmLennardJonesForce and CharmmCoulombForce written as OpenMM's own forces."""

import re
from copy import copy
from typing import Any

import numpy as np
import openmm

from openmmcharmm.building import expressions
from openmmcharmm.conversion.lennard_jones import tables_of
from openmmcharmm.conversion.standard_mesh import StandardMesh
from openmmcharmm.editing.editors import pair_of, rows, successor
from openmmcharmm.forces import CharmmCoulombForce, CharmmLennardJonesForce, CharmmNonbondedForce
from openmmcharmm.model.units import plain

_RESERVED = re.compile(r"[ABrsv]|[abc]coef|share|product|mesh[012]|(type|charge|alchemical)[12]?")


def standard_coulomb(source: CharmmCoulombForce) -> list[openmm.Force]:
    constant, inner, outer = plain([source.getCoulombConstant(), *_distances(source)])
    _validating_context(source, 2.5 * outer)
    factor = expressions.cutoff_coulomb_factor(
        source.getCoulombMethod(), inner, outer, source.getUseDistanceDielectric()
    )
    factor += _scales(source.getAlchemicalParameter())
    charges = plain(map(source.getParticleParameters, range(source.getNumParticles())))
    return [_custom_force(source, f"{constant!r}*charge1*charge2/r{factor}", "charge", charges)]


def standard_lennard_jones(source: CharmmLennardJonesForce) -> list[openmm.Force]:
    correction = _dispersion_polynomial(source)
    inner, outer = plain(_distances(source))
    name, has_mesh = source.getAlchemicalParameter(), source.getLJMethod() == source.PME
    native = source.getLJMethod() in (source.Truncated, source.OpenMMSwitch) and not name
    expression = "acoef(type1,type2)/r^12-bcoef(type1,type2)/r^6"
    if not native:
        expression = expressions.switched_lennard_jones(source.getLJMethod(), inner, outer)
        if name:
            expression = (
                _with_soft_core(source, expression, outer)
                if source.getUseSoftCore()
                else f"({expression}){_scales(name)}"
            )
        expression += ";A=acoef(type1,type2);B=bcoef(type1,type2)"
    mesh = StandardMesh(source) if has_mesh else None
    if mesh:
        expression = f"{mesh.direct_form()}*ccoef(type1)*ccoef(type2){_scales(name)}+{expression}"
    types = list(map(source.getParticleParameters, range(source.getNumParticles())))
    force = _custom_force(source, expression, "type", types)
    force.setUseSwitchingFunction(native and source.getLJMethod() == source.OpenMMSwitch)
    force.setSwitchingDistance(inner)
    force.setUseLongRangeCorrection(native and source.getUseDispersionCorrection())
    expressions.add_coefficient_tables(force, *tables_of(source))
    if mesh:
        force.addTabulatedFunction("ccoef", openmm.Discrete1DFunction(mesh.by_type))
        return [force, *(_following(source, one) for one in mesh.forces())]
    if native or not any(correction):
        return [force]
    coefficient = "+".join(
        f"({value!r})" + f"*{name}" * power for power, value in enumerate(correction[: 3 if name else 1])
    )
    return [force, _following(source, openmm.CustomVolumeForce(f"({coefficient})/v"))]


def _scales(name: str) -> str:
    return f"*select(alchemical1,{name},1)*select(alchemical2,{name},1)" if name else ""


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


def _dispersion_polynomial(force: CharmmLennardJonesForce) -> list[float]:
    """The correction times the volume, in powers of lambda, from particles that are too far apart to interact."""
    count, spacing = force.getNumParticles(), 2.5 * plain([force.getCutoffDistance()])[0]
    side = int(count ** (1 / 3)) + 1
    has_correction = force.getUseDispersionCorrection() and force.usesPeriodicBoundaryConditions()
    has_correction &= force.getLJMethod() != force.PME
    context = _validating_context(force, side * spacing if has_correction else spacing)
    if not has_correction:
        return [0.0] * 3
    context.setPositions(spacing * np.stack(np.unravel_index(np.arange(count), (side,) * 3), axis=1))
    found = []
    for value in (0.0, 0.5, 1.0):
        if name := force.getAlchemicalParameter():
            context.setParameter(name, value)
        found.append(context.getState(getEnergy=True).getPotentialEnergy()._value * (side * spacing) ** 3)
    square = 2 * (found[0] + found[2]) - 4 * found[1]
    return [found[0], found[2] - found[0] - square, square]
