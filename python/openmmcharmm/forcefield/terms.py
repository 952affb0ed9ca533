"""Adds bonded terms to a System that a ForceField is making, as its own generators would."""

from typing import Any

import openmm

from openmmcharmm.model import Terms
from openmmcharmm.model.geometry import length_across


def force_of(system: openmm.System, cls: type) -> Any:
    """The first of this class, which is added if there is none."""
    for force in system.getForces():
        if type(force) is cls:
            return force
    system.addForce(force := cls())
    return force


def bond_between(data: Any, i: int, j: int) -> Any:
    return next(bond for bond in map(data.bonds.__getitem__, data.atomBonds[i]) if j in (bond.atom1, bond.atom2))


def flexible_angles(system: openmm.System, data: Any, args: Any, angles: Terms) -> Terms:
    """Adds the constraints for the others. Takes a Model's angles, once the bonds have their lengths."""
    rigid = {angle for angle, is_rigid in zip(data.angles, data.isAngleConstrained, strict=True) if is_rigid}
    keeps = []
    for (i, j, k), (_, theta0, *_) in angles.rows():
        if is_rigid := (min(i, k), j, max(i, k)) in rigid:
            a, b = (bond_between(data, j, end).length for end in (i, k))
            if not (a and b):
                raise ValueError(f"the angle of atoms {i}, {j} and {k} cannot be rigid, as a bond of it has no length")
            data.addConstraint(system, i, k, length_across(a, b, theta0))
        keeps.append(not is_rigid or bool(args.get("flexibleConstraints", False)))
    return angles[keeps] if keeps else angles
