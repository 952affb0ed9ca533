"""The terms as the plugin's forces, as OpenMM's own, and as custom forces."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import openmm

from bonded_peers.terms import BondedTerms
from openmmcharmm import CharmmAngleForce, CharmmDihedralForce
from openmmcharmm.commands.timing import BASELINE_GROUP


def system_of(terms: BondedTerms, forces: Iterable[Any]) -> openmm.System:
    system = openmm.System()
    for _ in terms.positions:
        system.addParticle(12.0)
    system.setDefaultPeriodicBoxVectors(*terms.box)
    for force in forces:
        if not isinstance(force, openmm.NonbondedForce):
            force.setUsesPeriodicBoundaryConditions(terms.periodic)
        system.addForce(force)
    return system


def plugin_forces(terms: BondedTerms) -> tuple[CharmmAngleForce, CharmmDihedralForce]:
    angles, dihedrals = CharmmAngleForce(), CharmmDihedralForce()
    angles.addAngleTypes(*terms.angle_types.T)
    angles.addAngles(terms.angles[:, :3], terms.angles[:, 3])
    dihedrals.addDihedralTypes(*terms.dihedral_types.T)
    dihedrals.addDihedrals(terms.dihedrals[:, :4], terms.dihedrals[:, 4], *terms.pair_values())
    return angles, dihedrals


def stock_forces(terms: BondedTerms) -> list[openmm.Force]:
    """The pairs are exceptions of a NonbondedForce with nothing else to do. A twin without them is the baseline."""
    angles, springs, torsions = openmm.HarmonicAngleForce(), openmm.HarmonicBondForce(), openmm.PeriodicTorsionForce()
    for i, j, k, t in terms.angles.tolist():
        stiffness, theta0, k_ub, r_ub = terms.angle_types[t]
        angles.addAngle(i, j, k, theta0, 2 * stiffness)
        if k_ub:
            springs.addBond(i, k, r_ub, 2 * k_ub)
    for *atoms, t in terms.dihedrals.tolist():
        height, n, phase, _ = terms.dihedral_types[t]
        torsions.addTorsion(*atoms, int(n), phase, height)
    pairs, baseline = _idle_nonbonded_force(terms), _idle_nonbonded_force(terms)
    baseline.setForceGroup(BASELINE_GROUP)
    for (i, l), (charge_product, sigma, epsilon) in merged_pairs(terms).items():
        pairs.addException(i, l, charge_product, sigma, epsilon)
        baseline.addException(i, l, 0.0, sigma, 0.0)
    return [angles, springs, torsions, pairs, baseline]


def custom_forces(terms: BondedTerms) -> list[openmm.Force]:
    angles = openmm.CustomAngleForce("k*(theta-theta0)^2")
    springs = openmm.CustomBondForce("k*(r-r0)^2")
    torsions = openmm.CustomTorsionForce("k*(1+cos(n*theta-phase))")
    pairs = openmm.CustomBondForce(f"{CharmmDihedralForce.CoulombConstantOpenMM}*q/r+4*eps*x*(x-1); x=(sigma/r)^6")
    for add, names in [
        (angles.addPerAngleParameter, "k theta0"),
        (springs.addPerBondParameter, "k r0"),
        (torsions.addPerTorsionParameter, "k n phase"),
        (pairs.addPerBondParameter, "q sigma eps"),
    ]:
        for name in names.split():
            add(name)
    for i, j, k, t in terms.angles.tolist():
        angles.addAngle(i, j, k, terms.angle_types[t, :2].tolist())
        if terms.angle_types[t, 2]:
            springs.addBond(i, k, terms.angle_types[t, 2:].tolist())
    for *atoms, t in terms.dihedrals.tolist():
        torsions.addTorsion(*atoms, terms.dihedral_types[t, :3].tolist())
    for (i, l), values in merged_pairs(terms).items():
        pairs.addBond(i, l, values)
    return [angles, springs, torsions, pairs]


def merged_pairs(terms: BondedTerms) -> dict[tuple[int, int], list[float]]:
    """The weighted chargeProd, sigma and epsilon of each distinct pair."""
    pairs: dict[tuple[int, int], list[float]] = {}
    weights = terms.dihedral_types[terms.dihedrals[:, 4], 3]
    ends = np.sort(terms.dihedrals[:, [0, 3]]).tolist()
    for (i, l), weight, charge_product, sigma, epsilon in zip(ends, weights, *terms.pair_values(), strict=True):
        if weight:
            values = pairs.setdefault((i, l), [0.0, sigma, 0.0])
            values[0] += weight * charge_product
            values[2] += weight * epsilon
    return pairs


def _idle_nonbonded_force(terms: BondedTerms) -> openmm.NonbondedForce:
    force = openmm.NonbondedForce()
    force.setNonbondedMethod(force.CutoffPeriodic if terms.periodic else force.CutoffNonPeriodic)
    force.setExceptionsUsePeriodicBoundaryConditions(terms.periodic)
    force.setCutoffDistance(0.05)
    force.setUseDispersionCorrection(False)
    for _ in terms.positions:
        force.addParticle(0.0, 0.1, 0.0)
    return force
