"""toStandardForces()."""

from typing import Any

import numpy as np
import openmm

from openmmcharmm.conversion.constraints import repeat_angles, take_angles
from openmmcharmm.conversion.containers import Containers
from openmmcharmm.conversion.report import Report
from openmmcharmm.conversion.standard_bonded import standard_angles, standard_dihedrals
from openmmcharmm.conversion.standard_nonbonded import standard_coulomb, standard_lennard_jones
from openmmcharmm.editing.editors import ForceEditor, SystemEditor
from openmmcharmm.errors import ConversionWarning, warn_caller
from openmmcharmm.forces import (
    CharmmAngleForce,
    CharmmCoulombForce,
    CharmmDihedralForce,
    CharmmLennardJonesForce,
)
from openmmcharmm.kernels import INVITING_SUFFIX

_PLUGIN_FORCES = (CharmmAngleForce, CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce)


def toStandardForces(system: openmm.System) -> openmm.System:
    """Return a new System with the same energy and forces, in each force group, that does not need the plugin.

    Scale parameters and their derivatives keep working, through custom forces. `system` is not changed.
    """
    editor = SystemEditor(system)
    angles, containers = take_angles(editor), Containers(editor)
    for one in containers.editors():
        nonbonded = one.forces(openmm.NonbondedForce)
        for force in one.forces(*_PLUGIN_FORCES):
            _warn_of_long_spans(force, one)
            one.replace(force, _standard_forces(force, nonbonded))
        for force in one.forces(openmm.NonbondedForce):
            force.setName(force.getName().removesuffix(INVITING_SUFFIX))
    repeat_angles(editor, angles, Report())
    _put_springs_after_bonds(editor)
    containers.close()
    return editor.finish()


def _warn_of_long_spans(force: Any, editor: ForceEditor) -> None:
    """OpenMM's springs and pairs take the nearest image, and ours the sum of the bonds."""
    if not (isinstance(force, CharmmAngleForce | CharmmDihedralForce) and force.usesPeriodicBoundaryConditions()):
        return
    if isinstance(force, CharmmAngleForce):
        chains = [force.getAngleParameters(index)[:3] for index in range(force.getNumAngles())]
    else:
        chains = [force.getDihedralParameters(index)[:4] for index in range(force.getNumDihedrals())]
    spans = editor.connectivity.longest_spans(np.array(chains)) if chains else np.zeros(0)
    if (spans[np.isfinite(spans)] >= editor.connectivity.half_box).any():
        warn_caller(
            f"The bonds of {force.getName()} could span more than half the box. A spring or a 1-4 pair that does has "
            "another energy on OpenMM's forces, which take its nearest image.",
            ConversionWarning,
        )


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
