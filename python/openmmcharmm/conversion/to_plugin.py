"""convertSystem()."""

import openmm

from openmmcharmm.conversion.angles import move_angles
from openmmcharmm.conversion.dihedrals import move_torsions
from openmmcharmm.conversion.editing import SystemEditor
from openmmcharmm.conversion.pairs import move_pairs


def convertSystem(system: openmm.System, *, movePairs: bool = True) -> openmm.System:
    """Return a new System with the same energy and forces, on the plugin's forces.

    Harmonic angles, Urey-Bradley springs, periodic torsions and 1-4 pairs are moved. Whatever cannot be moved exactly
    stays where it is. Each new force keeps the force group of the angle or torsion force that it replaces, so a
    spring or a pair joins the group of its angle or dihedral.

    Args:
        system: the System to convert, which is not changed
        movePairs: whether to move the 1-4 pairs. Leave them if other code will read or scale the exceptions of the
            NonbondedForce.
    """
    editor = SystemEditor(system)
    move_angles(editor)
    dihedrals = move_torsions(editor)
    if movePairs:
        move_pairs(editor, dihedrals)
    for force in dihedrals:
        force.fill()
    return editor.finish()
