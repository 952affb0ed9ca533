"""CharmmAngleForce and CharmmDihedralForce written as OpenMM's own forces."""

from collections import defaultdict
from typing import Any

import openmm

from openmmcharmm.building import expressions
from openmmcharmm.editing.editors import (
    Pair,
    exceptions_are_periodic,
    fixed_exceptions,
    pair_of,
    rows,
    successor,
)
from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce
from openmmcharmm.model.units import plain

Terms = list[tuple[Any, ...]]
"""The particles of each term, then its parameters."""


def standard_angles(force: CharmmAngleForce) -> list[openmm.Force]:
    types = rows(force.getAngleTypeParameters, force.getNumAngleTypes())
    angles: Terms = []
    springs: Terms = []
    for index, (i, j, k, t) in enumerate(rows(force.getAngleParameters, force.getNumAngles())):
        stiffness, theta0, k_ub, r_ub = _type_of(force, index, types, t)
        # Without either value, an angle is only there to carry its spring.
        if stiffness or theta0:
            angles.append((i, j, k, theta0, 2 * stiffness))
        if k_ub:
            springs.append((i, k, r_ub, 2 * k_ub))
    return [
        *_part(force, force.Angle, "Angle", "0.5*k*(theta-theta0)^2", ["theta0", "k"], angles, "HarmonicAngleForce"),
        *_part(force, force.UreyBradley, "Bond", "0.5*k*(r-r0)^2", ["r0", "k"], springs, "HarmonicBondForce"),
    ]


def standard_dihedrals(force: CharmmDihedralForce, nonbonded: list[openmm.NonbondedForce]) -> list[openmm.Force]:
    """Pairs go back into the exceptions of `nonbonded` where that changes nothing."""
    types = rows(force.getDihedralTypeParameters, force.getNumDihedralTypes())
    torsions: Terms = []
    pairs: dict[Pair, list[tuple[float, float, float]]] = defaultdict(list)
    for index, row in enumerate(rows(force.getDihedralParameters, force.getNumDihedrals())):
        *atoms, t, charge_product, sigma, epsilon = row
        k, n, phase, weight = _type_of(force, index, types, t)
        if k or n:
            torsions.append((*atoms, n, phase, k))
        if weight and (charge_product or epsilon):
            pairs[pair_of(atoms[0], atoms[3])].append((weight * charge_product, sigma, weight * epsilon))
    for target in nonbonded:
        _return_to_exceptions(force, pairs, target)

    torsion = (force, force.Torsion, "Torsion", expressions.PERIODIC_TORSION, ["n", "phase", "k"])
    constants = [term for term in torsions if term[4] == 0]
    lennard_jones = [(*pair, sigma, eps) for pair, shares in pairs.items() for _, sigma, eps in shares if eps]
    coulomb = [(*pair, q) for pair, shares in pairs.items() for q, _, _ in shares if q]
    return [
        *_part(*torsion, [term for term in torsions if term[4] > 0], "PeriodicTorsionForce"),
        *(_part(*torsion, constants) if constants else []),
        *_part(force, force.LJ14, "Bond", lennard_jones_expression(force), ["sigma", "epsilon"], lennard_jones),
        *_part(force, force.Coulomb14, "Bond", coulomb_expression(force), ["chargeProd"], coulomb),
    ]


def _type_of(force: Any, index: int, types: list[list[Any]], wanted: int) -> list[Any]:
    if wanted >= len(types):
        raise openmm.OpenMMException(f"{force.getName()}: term {index}: type {wanted} does not exist")
    return types[wanted]


def lennard_jones_expression(force: CharmmDihedralForce) -> str:
    a, b = plain([force.getLJSwitchingDistance(), force.getLJCutoffDistance()])
    return expressions.lennard_jones_14(a * b if force.getLJMethod() == force.ForceSwitch else 0.0)


def coulomb_expression(force: CharmmDihedralForce) -> str:
    constant, cutoff = plain([force.getCoulombConstant(), force.getCoulombCutoffDistance()])
    return f"{constant!r}*chargeProd/r" + expressions.coulomb_factor(force.getCoulombMethod(), cutoff)


def _return_to_exceptions(
    force: CharmmDihedralForce, pairs: dict[Pair, list[tuple[float, float, float]]], target: openmm.NonbondedForce
) -> None:
    if force.getForceGroup() != target.getForceGroup():
        return
    if force.usesPeriodicBoundaryConditions() != exceptions_are_periodic(target):
        return
    coulomb = force.getCoulombMethod() == force.PlainCoulomb and not force.getScaleParameter(force.Coulomb14)
    lennard_jones = force.getLJMethod() == force.PlainLJ and not force.getScaleParameter(force.LJ14)
    ratio = plain([force.getCoulombConstant()])[0] / force.CoulombConstantOpenMM
    indices, exceptions = fixed_exceptions(target)
    for index, ((i, j), (charge_product, sigma, epsilon)) in zip(indices.tolist(), exceptions.rows(), strict=True):
        if not (shares := pairs.get(pair_of(i, j))):
            continue
        if coulomb and not charge_product:
            charge_product = ratio * sum(q for q, _, _ in shares)
            shares[:] = [(0.0, *share[1:]) for share in shares]
        if lennard_jones and not epsilon and len(sigmas := {s for _, s, e in shares if e}) == 1:
            sigma, epsilon = sigmas.pop(), sum(e for _, _, e in shares)
            shares[:] = [(q, 0.0, 0.0) for q, _, _ in shares]
        target.setExceptionParameters(index, i, j, charge_product, sigma, epsilon)


def _part(
    source: Any, part: int, kind: str, expression: str, names: list[str], terms: Terms, native: str | None = None
) -> list[openmm.Force]:
    """One part of a force as the class `native`, or as a custom force if it has none or is scaled."""
    scale = source.getScaleParameter(part)
    if not terms and not scale:
        return []
    if native and not scale:
        force = getattr(openmm, native)()
        for term in terms:
            getattr(force, f"add{kind}")(*term)
        return [successor(source, force)]

    force = getattr(openmm, f"Custom{kind}Force")(
        f"{scale}*" * source.getScalePower(part) + f"({expression})" if scale else expression
    )
    if scale:
        if not scale.isidentifier() or scale in (*names, "r", "theta"):
            raise ValueError(f"the scale parameter '{scale}' cannot be a variable of a custom force; rename it")
        force.addGlobalParameter(scale, source.getScaleParameterDefaultValue(part))
        if scale in map(source.getEnergyParameterDerivativeName, range(source.getNumEnergyParameterDerivatives())):
            force.addEnergyParameterDerivative(scale)
    for name in names:
        getattr(force, f"addPer{kind}Parameter")(name)
    for term in terms:
        getattr(force, f"add{kind}")(*term[: -len(names)], term[-len(names) :])
    return [successor(source, force)]
