"""toStandardForces()."""

from typing import Any
from xml.etree import ElementTree

import openmm

from openmmcharmm.conversion.editing import SystemEditor
from openmmcharmm.conversion.standard_bonded import standard_angles, standard_dihedrals
from openmmcharmm.conversion.standard_nonbonded import standard_coulomb, standard_lennard_jones
from openmmcharmm.forces import CharmmAngleForce, CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce

_PLUGIN_FORCES = (CharmmAngleForce, CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce)


def toStandardForces(system: openmm.System) -> openmm.System:
    """Return a new System with the same energy and forces, in each force group, that does not need the plugin.

    Scale parameters and their derivatives keep working, through custom forces. `system` is not changed.
    """
    editor = SystemEditor(system)
    for force in editor.forces(*_PLUGIN_FORCES):
        editor.replace(force, _standard_forces(force, editor.forces(openmm.NonbondedForce)))
    _put_springs_after_bonds(editor)
    for container in editor.forces(openmm.CustomCVForce, openmm.ATMForce):
        editor.replace(container, [_with_standard_contents(container)])
    return editor.finish()


def _standard_forces(force: Any, nonbonded: list[openmm.NonbondedForce]) -> list[openmm.Force]:
    if isinstance(force, CharmmLennardJonesForce):
        return standard_lennard_jones(force)
    if isinstance(force, CharmmCoulombForce):
        return standard_coulomb(force)
    return standard_angles(force) if isinstance(force, CharmmAngleForce) else standard_dihedrals(force, nonbonded)


def _put_springs_after_bonds(editor: SystemEditor) -> None:
    """ParmEd takes the first HarmonicBondForce for the bonds, and any later one for Urey-Bradley springs."""
    first, *others = editor.forces(openmm.HarmonicBondForce) or [None]
    bonds = next((force for force in others if force in editor.originals), None)
    if bonds is not None and first not in editor.originals:
        editor.replace(bonds, [])
        editor.replace(first, [bonds, first])


def _with_standard_contents(container: openmm.Force) -> openmm.Force:
    """Containers cannot have their forces replaced, except in their XML."""
    root = ElementTree.fromstring(openmm.XmlSerializer.serialize(container))
    names = {cls.__name__ for cls in _PLUGIN_FORCES}
    for element in [element for element in root.iter("Force") if element.get("type") in names]:
        force = openmm.XmlSerializer.deserialize(ElementTree.tostring(element, encoding="unicode"))
        replacement = ElementTree.fromstring(openmm.XmlSerializer.serialize(_sum_of(_standard_forces(force, []))))
        element.attrib, element[:] = replacement.attrib, list(replacement)
    return openmm.XmlSerializer.deserialize(ElementTree.tostring(root, encoding="unicode"))


def _sum_of(forces: list[openmm.Force]) -> openmm.Force:
    if len(forces) == 1:
        return forces[0]
    total = openmm.CustomCVForce("+".join(f"part{index}" for index in range(len(forces))) or "0")
    for index, force in enumerate(forces):
        total.addCollectiveVariable(f"part{index}", force)
    return total
