"""convertSystem()."""

from typing import Any, TextIO

import openmm

from openmmcharmm import forces
from openmmcharmm.conversion.angles import move_angles
from openmmcharmm.conversion.dihedrals import move_torsions
from openmmcharmm.conversion.editing import SystemEditor
from openmmcharmm.conversion.force_switch import apply_force_switch
from openmmcharmm.conversion.lennard_jones import move_custom_forces
from openmmcharmm.conversion.pairs import move_pairs
from openmmcharmm.conversion.report import Report
from openmmcharmm.forces import CharmmAngleForce, CharmmForce
from openmmcharmm.model.units import strip


def convertSystem(
    system: openmm.System,
    *,
    movePairs: bool = True,
    moveLennardJones: bool = True,
    vfswitch: bool = False,
    switchDistance: Any = None,
    report: bool | TextIO = False,
) -> openmm.System:
    """Return a new System with the same energy and forces, in each force group, on the plugin's forces.

    Call this last, just before the Simulation is made: code that edits the System afterwards does not find the terms
    that moved. Harmonic angles, Urey-Bradley springs, periodic torsions, 1-4 pairs and custom forces that compute
    Lennard-Jones are moved. Whatever cannot be moved exactly stays where it is.

    Args:
        system: the System to convert, which is not changed
        movePairs: whether to move the 1-4 pairs
        moveLennardJones: whether to replace a CustomNonbondedForce that computes Lennard-Jones
        vfswitch: change the energy, by giving all Lennard-Jones terms CHARMM's force switch and no dispersion
            correction, as CHARMM36 lipids need
        switchDistance: where vfswitch starts, if not at the System's own switching distance
        report: True to print what moved, what stayed and why, or a file to write that to
    """
    if vfswitch and not moveLennardJones:
        raise ValueError("vfswitch needs moveLennardJones")
    if switchDistance is not None and not vfswitch:
        raise ValueError("switchDistance is only for vfswitch")
    editor, record = SystemEditor(system), Report()
    move_angles(editor, record)
    dihedrals = move_torsions(editor, record)
    if moveLennardJones:
        move_custom_forces(editor, record)
    else:
        for force in editor.forces(openmm.CustomNonbondedForce):
            record.stayed(force, "moveLennardJones is off")
    if movePairs:
        move_pairs(editor, dihedrals, record)
    else:
        for force in editor.forces(openmm.NonbondedForce, openmm.CustomBondForce):
            record.stayed(force, "any 1-4 pairs, as movePairs is off")
    for pending in dihedrals:
        pending.fill()
    if vfswitch:
        apply_force_switch(editor, strip(switchDistance, "length", "switchDistance"), record)
    _ensure_plugin_force(editor, record)
    if report:
        record.add_untouched(editor.originals)
        print(record, file=None if report is True else report)
    converted = editor.finish()
    forces._markAsFresh(converted)
    return converted


def _ensure_plugin_force(editor: SystemEditor, record: Report) -> None:
    """The CPU kernel for PME serves only Systems with a plugin force, and rigid water has nothing to move."""
    pme = [force for force in editor.forces(openmm.NonbondedForce) if force.getNonbondedMethod() == force.PME]
    if pme and not editor.forces(CharmmForce):
        marker = CharmmAngleForce()
        marker.setForceGroup(pme[0].getForceGroup())
        editor.append(marker)
        record.changed("An empty CharmmAngleForce is added, so that the CPU platform uses the plugin's kernel for PME")
