"""convertSystem()."""

from typing import Any, TextIO

import openmm

from openmmcharmm import forces
from openmmcharmm.conversion.angles import move_angles
from openmmcharmm.conversion.constraints import repeat_angles, take_angles
from openmmcharmm.conversion.containers import Containers
from openmmcharmm.conversion.dihedrals import move_torsions
from openmmcharmm.conversion.force_switch import apply_force_switch
from openmmcharmm.conversion.lennard_jones import move_custom_forces, move_from_nonbonded_force
from openmmcharmm.conversion.ljpme import apply_ljpme
from openmmcharmm.conversion.pairs import move_pairs
from openmmcharmm.conversion.report import Report
from openmmcharmm.editing.editors import ForceEditor, SystemEditor
from openmmcharmm.forces import CharmmAngleForce, CharmmForce
from openmmcharmm.kernels import INVITING_SUFFIX, asks_for_openmm, contents_of, set_openmm_kernels
from openmmcharmm.model.units import strip


def convertSystem(
    system: openmm.System,
    *,
    movePairs: bool = True,
    moveLennardJones: bool = True,
    vfswitch: bool = False,
    switchDistance: Any = None,
    ljpme: bool = False,
    cpuKernels: str | None = None,
    report: bool | TextIO = False,
) -> openmm.System:
    """Return a new System with the same energy and forces, in each force group, on the plugin's forces.

    Call this last, just before the Simulation is made: code that edits the System afterwards does not find the terms
    that moved. Harmonic angles, Urey-Bradley springs, periodic torsions, 1-4 pairs and custom forces that compute
    Lennard-Jones are moved, also within an ATMForce or a CustomCVForce. Whatever cannot be moved exactly stays.

    Args:
        system: the System to convert, which is not changed
        movePairs: whether to move the 1-4 pairs
        moveLennardJones: whether to replace a CustomNonbondedForce that computes Lennard-Jones
        vfswitch: change the energy, by giving all Lennard-Jones terms CHARMM's force switch and no dispersion
            correction, as CHARMM36 lipids need. A force whose Lennard-Jones cannot be given it raises ValueError.
        switchDistance: where vfswitch starts, if not at the System's own switching distance
        ljpme: change the energy, by giving all Lennard-Jones terms LJ-PME, NBFIX included, in place of any switch and
            dispersion correction. It refuses what vfswitch does.
        cpuKernels: "plugin" or "openmm": whose kernels the CPU platform runs for the forces that stay and for the
            integrator. It is saved with the System. None keeps the System's choice, which at first is "plugin".
        report: True to print what moved, what stayed and why, or a file to write that to
    """
    if vfswitch and ljpme:
        raise ValueError("vfswitch and ljpme exclude each other, as LJ-PME has no switch")
    if (vfswitch or ljpme) and not moveLennardJones:
        raise ValueError(f"{'ljpme' if ljpme else 'vfswitch'} needs moveLennardJones")
    if switchDistance is not None and not vfswitch:
        raise ValueError("switchDistance is only for vfswitch")
    editor, record = SystemEditor(system), Report()
    if cpuKernels is not None:
        editor.uses_openmm_kernels = asks_for_openmm(cpuKernels)
    angles, containers = take_angles(editor), Containers(editor)
    editors = containers.editors()
    for one in editors:
        _move_terms(one, movePairs, moveLennardJones, record)
    repeat_angles(editor, angles, record)
    if vfswitch:
        apply_force_switch(editors, strip(switchDistance, "length", "switchDistance"), record)
    if ljpme:
        apply_ljpme(editors, record)
    _invite_kernels(editors, editor.uses_openmm_kernels, record)
    containers.close()
    record.add_untouched([force for one in editors for force in one.originals if not contents_of(force)])
    record.warn_of_slow_forces()
    if report:
        print(record, file=None if report is True else report)
    converted = editor.finish()
    forces._markAsFresh(converted)
    return converted


def convert_for_scaling(system: openmm.System, purpose: str) -> SystemEditor:
    """A converted copy in which no NonbondedForce has Lennard-Jones terms but those of its exceptions."""
    editor = SystemEditor(convertSystem(system))
    move_from_nonbonded_force(editor, Report(), purpose)
    return editor


def _move_terms(editor: ForceEditor, with_pairs: bool, with_lennard_jones: bool, record: Report) -> None:
    record.container = editor.container
    move_angles(editor, record)
    dihedrals = move_torsions(editor, record)
    if with_lennard_jones:
        move_custom_forces(editor, record)
    else:
        for force in editor.forces(openmm.CustomNonbondedForce):
            record.stayed(force, "moveLennardJones is off")
    if with_pairs:
        move_pairs(editor, dihedrals, record)
    else:
        for force in editor.forces(openmm.NonbondedForce, openmm.CustomBondForce):
            record.stayed(force, "any 1-4 pairs, as movePairs is off")
    for pending in dihedrals:
        pending.fill()
    record.container = None


def _invite_kernels(editors: list[ForceEditor], uses_openmm_kernels: bool, record: Report) -> None:
    """The plugin's CPU kernels serve only a System with a plugin force, and rigid water has nothing to move."""
    is_needed = False
    for editor in reversed(editors):
        pme = [force for force in editor.forces(openmm.NonbondedForce) if force.getNonbondedMethod() >= force.PME]
        set_openmm_kernels(editor.forces(CharmmForce), uses_openmm_kernels)
        is_needed |= bool(pme or editor.forces(CharmmForce))
        if isinstance(editor.container, openmm.CustomCVForce):
            for force in pme:
                force.setName(
                    force.getName().removesuffix(INVITING_SUFFIX) + INVITING_SUFFIX * (not uses_openmm_kernels)
                )
        elif (pme if editor.container else is_needed) and not editor.forces(CharmmForce):
            marker = CharmmAngleForce()
            marker.setForceGroup((pme or editor.forces(openmm.Force))[0].getForceGroup())
            marker.setUseOpenMMKernels(uses_openmm_kernels)
            editor.append(marker)
            place = f" to the {type(editor.container).__name__}" * bool(editor.container)
            record.changed(f"An empty CharmmAngleForce is added{place}, which carries the choice of CPU kernels")
