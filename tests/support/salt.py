"""A charged fluid for the CPU platform's pair kernel, and its pairs by a plain double loop."""

from dataclasses import dataclass

import numpy as np
import openmm
from scipy.special import erf, erfc

from backends import system_with
from openmmcharmm import CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.editing.editors import rows

CUTOFF, ALPHA = 0.9, 3.0
SIGMA, EPSILON = np.array([0.25, 0.2, 0.1, 0.22]), np.array([0.6, 0.1, 0.0, 0.3])
BOX = np.diag([2.6, 2.5, 2.4])
TILTED = BOX + np.array([[0, 0, 0], [0.7, 0, 0], [-0.9, 0.8, 0]])
"""In such a box the Reference platform's NonbondedForce misses pairs, so direct_space() stands in for it."""
DIRECT, RECIPROCAL, LENNARD_JONES = 1, 2, 3


@dataclass
class Salt:
    system: openmm.System
    coulomb: openmm.NonbondedForce
    lennard_jones: CharmmLennardJonesForce
    positions: np.ndarray


def lattice(box, seed=0, spacing=0.3):
    counts = np.maximum(np.diag(box) // spacing, 1).astype(int)
    sites = np.indices(counts).reshape(3, -1).T
    return (sites + np.random.default_rng(seed).uniform(-0.12, 0.12, sites.shape)) / counts @ box


def salt(box=BOX, positions=None, form=CharmmLennardJonesForce.ForceSwitch, lennard_jones_first=False):
    """Each atom is excluded from the next, and some of those pairs have terms of their own."""
    positions = lattice(box) if positions is None else positions
    count, rng = len(positions), np.random.default_rng(1)
    coulomb, lennard_jones = openmm.NonbondedForce(), CharmmLennardJonesForce()
    for charge in rng.uniform(-0.8, 0.85, count):
        coulomb.addParticle(charge, 0.2, 0.0)
    for i in range(1, count):
        coulomb.addException(i - 1, i, 0.05 * (i % 3 == 0), 0.2, 0.3 * (i % 4 == 0))
    coulomb.setNonbondedMethod(coulomb.PME)
    coulomb.setCutoffDistance(CUTOFF)
    coulomb.setPMEParameters(ALPHA, 24, 24, 24)
    coulomb.setForceGroup(DIRECT)
    coulomb.setReciprocalSpaceForceGroup(RECIPROCAL)
    lennard_jones.addAtomTypes(SIGMA, EPSILON)
    lennard_jones.addTypePairs([1, 2], [3, 3], [0.24, 0.2], [0.9, 0.4])
    lennard_jones.addParticles(rng.integers(0, 4, count))
    lennard_jones.addExclusions([(i, i - 1) for i in range(1, count)])
    lennard_jones.setNonbondedMethod(lennard_jones.CutoffPeriodic)
    lennard_jones.setCutoffDistance(CUTOFF)
    lennard_jones.setSwitchingDistance(0.7)
    lennard_jones.setLJMethod(form)
    lennard_jones.setForceGroup(LENNARD_JONES)
    forces = (lennard_jones, coulomb) if lennard_jones_first else (coulomb, lennard_jones)
    return Salt(system_with(count, *forces, box=box), coulomb, lennard_jones, positions)


def direct_coulomb(positions, box, charges, alpha, cutoff, counted=True):
    """The energy and forces of all pairs within the cutoff, and how near the nearest pair comes to that distance."""
    d = positions[:, None] - positions
    for axis in (2, 1, 0):
        d -= np.round(d[..., [axis]] / box[axis, axis]) * box[axis]
    r = np.linalg.norm(d, axis=2) + np.diag(np.full(len(positions), 2 * cutoff))
    product = CharmmDihedralForce.CoulombConstantOpenMM * np.outer(charges, charges) * (r < cutoff) * counted
    energies = product * erfc(alpha * r) / r
    scale = (energies + product * 2 * alpha / np.sqrt(np.pi) * np.exp(-((alpha * r) ** 2))) / r**2
    return energies.sum() / 2, np.einsum("ij,ijk->ik", scale, d), np.abs(r - cutoff).min(axis=1)


def direct_space(fluid, box):
    """The energy and forces of the group DIRECT."""
    force, x, constant = fluid.coulomb, fluid.positions, CharmmDihedralForce.CoulombConstantOpenMM
    charges = np.array(rows(force.getParticleParameters, len(x)))[:, 0]
    *_, product, sigma, epsilon = np.array(rows(force.getExceptionParameters, len(x) - 1)).T
    energy, forces, _ = direct_coulomb(x, box, charges, ALPHA, CUTOFF, abs(np.subtract.outer(*[range(len(x))] * 2)) > 1)
    d = np.diff(x, axis=0)
    # A complex step gives the derivative to full precision.
    r = np.linalg.norm(d, axis=1) + 1e-30j
    terms = constant * (product - charges[1:] * charges[:-1] * erf(ALPHA * r)) / r
    terms += 4 * epsilon * ((sigma / r) ** 12 - (sigma / r) ** 6)
    pull = d * (1e30 * terms.imag / r.real)[:, None]
    forces[:-1] += pull
    forces[1:] -= pull
    return energy + terms.real.sum(), forces
