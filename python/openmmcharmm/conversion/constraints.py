"""Keeps the angles that the constraint solver needs where it looks for them, in both directions."""

import numpy as np
import openmm

from openmmcharmm.building.constraint_angles import NAME, constraint_angles, is_for_constraints
from openmmcharmm.conversion.report import Report, counted
from openmmcharmm.editing.editors import ForceEditor, rows
from openmmcharmm.editing.term_arrays import constraints_of, masses_of, terms_of
from openmmcharmm.forces import CharmmAngleForce
from openmmcharmm.model import Terms, bondgraph
from openmmcharmm.model.arrays import Integers


def take_angles(editor: ForceEditor) -> Terms:
    """Every angle with its theta0, before a conversion. Those that were repeated for the constraints are removed."""
    found = [Terms.empty(3, 1)]
    for force in (
        editor.forces(openmm.HarmonicAngleForce, CharmmAngleForce) if editor.system.getNumConstraints() else []
    ):
        if isinstance(force, CharmmAngleForce):
            types = np.reshape(rows(force.getAngleTypeParameters, force.getNumAngleTypes()), (-1, 4))
            terms = np.array(rows(force.getAngleParameters, force.getNumAngles()), dtype=np.int64).reshape(-1, 4)
            terms = terms[terms[:, 3] < len(types)]
            # Without k or theta0, an angle is only there to carry its spring.
            found.append(Terms(terms[:, :3], types[terms[:, 3], 1:2])[types[terms[:, 3], :2].any(axis=1)])
        else:
            found.append(Terms((theirs := terms_of(force)).atoms, theirs.values[:, :1]))
    for force in filter(is_for_constraints, editor.forces(openmm.HarmonicAngleForce)):
        editor.replace(force, [])
        editor.originals.remove(force)
    angles = Terms(np.vstack([one.atoms for one in found]), np.vstack([one.values for one in found]))
    return angles[bondgraph.repeats(_keys(angles, angles)) == 0]


def repeat_angles(editor: ForceEditor, angles: Terms, report: Report) -> None:
    """After a conversion, for those of `angles` that no HarmonicAngleForce holds."""
    for force in editor.forces(openmm.HarmonicAngleForce):
        angles = angles[bondgraph.find(_keys(terms_of(force), angles), _keys(angles, angles)) < 0]
    if not len(angles):
        return
    repeated = constraint_angles(masses_of(editor.system), constraints_of(editor.system).atoms, angles)
    if repeated is not None:
        repeated.setForceGroup(
            next((force.getForceGroup() for force in editor.forces(CharmmAngleForce, openmm.CustomAngleForce)), 0)
        )
        editor.append(repeated)
        count = counted(repeated.getNumAngles(), "angle")
        report.changed(f"'{NAME}' is added, without energy, so that the constraint solver still knows {count}")


def _keys(terms: Terms, known: Terms) -> Integers:
    """One integer for each angle whose ends are those of a known one, and negative ones for the others."""
    ends, known_ends = (bondgraph.pair_keys(one.atoms[:, 0], one.atoms[:, 2]) for one in (terms, known))
    return bondgraph.find(known_ends, ends) << 32 | terms.atoms[:, 1]
