"""convertSystem()."""

from typing import Any

import openmm

from openmmcharmm._units import strip
from openmmcharmm.conversion.angles import move_angles
from openmmcharmm.conversion.dihedrals import move_torsions
from openmmcharmm.conversion.editing import SystemEditor
from openmmcharmm.conversion.force_switch import apply_force_switch
from openmmcharmm.conversion.lennard_jones import move_tables
from openmmcharmm.conversion.pairs import move_pairs


def convertSystem(
    system: openmm.System,
    *,
    movePairs: bool = True,
    moveLennardJones: bool = True,
    vfswitch: bool = False,
    switchDistance: Any = None,
) -> openmm.System:
    """Return a new System with the same energy and forces, on the plugin's forces.

    Harmonic angles, Urey-Bradley springs, periodic torsions, 1-4 pairs and the Lennard-Jones table of an NBFIX System
    are moved. Whatever cannot be moved exactly stays where it is. Each new force keeps the force group of the one that
    it replaces, so a spring or a pair joins the group of its angle or dihedral.

    Args:
        system: the System to convert, which is not changed
        movePairs: whether to move the 1-4 pairs. Leave them if other code will read or scale the exceptions of the
            NonbondedForce.
        moveLennardJones: whether to replace the CustomNonbondedForce of an NBFIX System
        vfswitch: change the energy, by giving all Lennard-Jones terms CHARMM's force switch and no dispersion
            correction, as CHARMM36 lipids need
        switchDistance: where vfswitch starts, if not at the System's own switching distance
    """
    if vfswitch and not moveLennardJones:
        raise ValueError("vfswitch needs moveLennardJones")
    if switchDistance is not None and not vfswitch:
        raise ValueError("switchDistance is only for vfswitch")
    editor = SystemEditor(system)
    move_angles(editor)
    dihedrals = move_torsions(editor)
    if movePairs:
        move_pairs(editor, dihedrals)
    for force in dihedrals:
        force.fill()
    if moveLennardJones:
        move_tables(editor)
    if vfswitch:
        apply_force_switch(editor, strip(switchDistance, "length", "switchDistance"))
    return editor.finish()
