"""Seeded random molecules."""

import numpy as np

from bonded_peers import in_openmm
from bonded_peers.terms import BondedTerms
from openmmcharmm import CharmmDihedralForce
from openmmcharmm.model.bondgraph import paths

BOX = np.array([[2.6, 0, 0], [0.7, 2.8, 0], [-0.9, 0.5, 3.0]])
METHODS = {
    "plain": (CharmmDihedralForce.PlainLJ, CharmmDihedralForce.PlainCoulomb),
    "switched": (CharmmDihedralForce.ForceSwitch, CharmmDihedralForce.PlainCoulomb),
    "force-shift": (CharmmDihedralForce.ForceSwitch, CharmmDihedralForce.ForceShift),
    "shift": (CharmmDihedralForce.PlainLJ, CharmmDihedralForce.Shift),
    "implicit": (CharmmDihedralForce.PlainLJ, CharmmDihedralForce.DistanceDielectric),
}
# 1-4 pairs lie inside, between and past these.
SWITCH, CUTOFF, COULOMB_CUTOFF = 0.29, 0.35, 0.33


def branched(rng, count, size, widest=np.pi):
    """The positions and bonds of trees in which an atom has up to five neighbours, at angles below widest."""
    positions, bonds = np.zeros((0, 3)), []
    for first in range(0, count * size, size):
        start = rng.random(3) @ BOX
        while len(positions) < first + size:
            parent = rng.integers(first, len(positions)) if len(positions) > first else None
            step = rng.normal(size=3)
            point = (
                start if parent is None else positions[parent] + step * rng.uniform(0.14, 0.16) / np.linalg.norm(step)
            )
            offsets = (((positions - point) @ np.linalg.inv(BOX) + 0.5) % 1 - 0.5) @ BOX
            near = np.flatnonzero(np.linalg.norm(offsets, axis=1) < 0.205)
            arms = [positions[i + j - parent] - positions[parent] for i, j in bonds if parent in (i, j)]
            is_narrow = all(arm @ step >= np.cos(widest) * np.linalg.norm(arm) * np.linalg.norm(step) for arm in arms)
            if is_narrow and near.tolist() == ([] if parent is None else [parent]):
                bonds += [] if parent is None else [(int(parent), len(positions))]
                positions = np.vstack([positions, point])
            start = rng.random(3) @ BOX
    return positions, bonds


def alkane(rng, carbons):
    """The positions and bonds of a shaken zigzag with two hydrogens on each carbon."""
    index = np.arange(carbons)
    side = index % 2 * 2 - 1
    chain = np.column_stack([0.126 * index, 0.043 * side, 0 * index])
    hydrogens = [chain + np.outer(side, [0, 0.064, z]) for z in (0.089, -0.089)]
    positions = np.stack([chain, *hydrogens], axis=1).reshape(-1, 3)
    bonds = [(c, c + step) for c in range(0, 3 * carbons, 3) for step in (1, 2, 3) if c + step < 3 * carbons]
    return positions + rng.normal(0, 0.005, positions.shape), bonds


def random_terms(seed=0, count=5, size=24, widest=np.pi):
    """Some dihedrals are repeated, backwards too, and the types include n = 0 and asymmetric phases."""
    rng = np.random.default_rng(seed)
    positions, bonds = branched(rng, count, size, widest)
    angles, dihedrals = paths(bonds)
    angles += angles[::11]
    dihedrals += dihedrals[::3] + [quad[::-1] for quad in dihedrals[::4]]
    wells = rng.uniform([0.18, 0.05], [0.26, 0.6], (4, 4, 2))
    wells = (wells + wells.transpose(1, 0, 2)) / 2
    angle_types = rng.uniform([100, 1.7, 2000, 0.2], [300, 2.3, 9000, 0.28], (6, 4))
    angle_types[::2, 2:] = 0
    phases = np.radians([40, 0, 180, -73, 115, 200, 17, 0])
    weights = [1, 0.5, 0, 0.3, 1, 0, 0.85, 1]
    return BondedTerms(
        positions=positions,
        box=BOX,
        periodic=False,
        charges=rng.uniform(-0.6, 0.6, len(positions)),
        atom_types=rng.integers(0, 4, len(positions)),
        sigma14=wells[..., 0],
        epsilon14=wells[..., 1],
        angles=rng.permutation(np.column_stack([angles, rng.integers(0, 6, len(angles))])),
        angle_types=angle_types,
        dihedrals=rng.permutation(np.column_stack([dihedrals, rng.integers(0, 8, len(dihedrals))])),
        dihedral_types=np.column_stack([rng.uniform(-4, 9, 8), [0, 1, 2, 3, 4, 6, 9, 3], phases, weights]),
    )


def plugin_forces(terms, method="plain"):
    angles, dihedrals = in_openmm.plugin_forces(terms)
    dihedrals.setLJMethod(METHODS[method][0])
    dihedrals.setCoulombMethod(METHODS[method][1])
    dihedrals.setLJSwitchingDistance(SWITCH)
    dihedrals.setLJCutoffDistance(CUTOFF)
    dihedrals.setCoulombCutoffDistance(COULOMB_CUTOFF)
    return angles, dihedrals


def plugin_system(terms, method="plain"):
    return in_openmm.system_of(terms, plugin_forces(terms, method))


def scale_every_part(angles, dihedrals):
    """Returns the names of the scales, in the order of getEnergyParts()."""
    names = []
    for force in (angles, dihedrals):
        for part in range(force.getNumParts()):
            names.append(f"scale{len(names)}")
            force.setScaleParameter(part, names[-1])
            force.addEnergyParameterDerivative(names[-1])
    return names
