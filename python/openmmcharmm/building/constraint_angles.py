"""The angles that OpenMM's constraint solver needs to see in a HarmonicAngleForce.

CCMA (Eastman and Pande, 2010) takes the coupling of two constraints from the angle between them, and looks for it only
in that class. Without it, strongly coupled constraints converge slowly, and CCMA gives up after 150 iterations without
a word. So those angles are repeated in a HarmonicAngleForce, with a force constant of zero.
"""

from typing import Any

import numpy as np
import openmm

from openmmcharmm.model import Terms, bondgraph
from openmmcharmm.model.arrays import Integers, Reals

NAME = "ConstraintAngles"
_WEAK_COUPLING = 0.4
"""What is left of an error after an iteration without the angles. Bonds to hydrogen have 0.05, or 0.38 at 4 amu."""


def constraint_angles(masses: Reals, constraints: Integers, angles: Terms) -> openmm.HarmonicAngleForce | None:
    """`angles` have theta0 as their one value. None if none is needed, as with rigid water and bonds to hydrogen."""
    keys, (i, j, k) = np.sort(bondgraph.pair_keys(*constraints.T)), angles.atoms.T
    first, second, across = (bondgraph.contains(keys, bondgraph.pair_keys(*ends)) for ends in ((i, j), (j, k), (i, k)))
    angles = angles[first & second & ~across]
    centres, ends = angles.atoms[:, [1]], angles.atoms[:, [0, 2]]
    shares = masses[ends] / np.maximum(masses[centres] + masses[ends], 1e-300)
    couplings = np.bincount(ends.ravel(), (shares * np.abs(np.cos(angles.values))).ravel(), len(masses))
    is_leaf = np.bincount(constraints.ravel(), minlength=len(masses)) == 1
    clusters = bondgraph.components(len(masses), constraints)
    is_weak = (is_leaf & (couplings <= _WEAK_COUPLING))[ends].all(axis=1)
    needed = angles[np.isin(clusters[centres[:, 0]], clusters[centres[~is_weak, 0]])]
    if not len(needed):
        return None
    force = openmm.HarmonicAngleForce()
    force.setName(NAME)
    for atoms, (theta0,) in needed.rows():
        force.addAngle(*atoms, theta0, 0.0)
    return force


def is_for_constraints(force: Any) -> bool:
    return (
        isinstance(force, openmm.HarmonicAngleForce)
        and force.getName() == NAME
        and not any(force.getAngleParameters(index)[4]._value for index in range(force.getNumAngles()))
    )
