"""Gives every Lennard-Jones term of a System CHARMM's vfswitch form."""

from typing import Any

import numpy as np
import openmm

from openmmcharmm.building.expressions import lennard_jones_14
from openmmcharmm.conversion.dihedrals import set_force_switch
from openmmcharmm.conversion.lennard_jones import move_from_nonbonded_force
from openmmcharmm.conversion.pairs import force_switches
from openmmcharmm.conversion.report import Report, title_of
from openmmcharmm.editing.editors import ForceEditor, exceptions_are_periodic, fixed_exceptions, successor
from openmmcharmm.forces import CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.model import Terms
from openmmcharmm.model.units import plain
from openmmcharmm.recognition.custom_pairs import Switch, recognise
from openmmcharmm.recognition.probing import Unmovable
from openmmcharmm.recognition.steepness import may_hold_lennard_jones


def apply_force_switch(editors: list[ForceEditor], switch_distance: float | None, report: Report) -> None:
    """Raises ValueError if any Lennard-Jones term would keep another form."""
    for editor in editors:
        move_from_nonbonded_force(editor, report, "vfswitch")
        for force in editor.forces(openmm.Force):
            if not isinstance(force, openmm.CustomBondForce):
                _refuse_if_lennard_jones(force, report.reason_for(force))
    earlier = [switch for editor in editors for switch in force_switches(editor)]
    inner, outer = _find_distances(editors, switch_distance)
    for editor in editors:
        _switch(editor, inner, outer, earlier)
    report.changed(f"Lennard-Jones has CHARMM's force switch from {inner:g} to {outer:g} nm and no correction")


def _refuse_if_lennard_jones(force: Any, reason: str) -> None:
    if may_hold_lennard_jones(force):
        raise ValueError(
            f"vfswitch cannot be applied to {title_of(force)}, which may hold Lennard-Jones terms but cannot be "
            f"converted, because {reason}. If it holds none, add it to the System after converting. For a free "
            "energy, convert the plain System and then call createAlchemicalSystem()"
        )


def _switch(editor: ForceEditor, inner: float, outer: float, earlier: list[Switch]) -> None:
    for force in editor.forces(CharmmLennardJonesForce):
        force.setLJMethod(force.ForceSwitch)
        force.setSwitchingDistance(inner)
        force.setUseDispersionCorrection(False)
    for force in editor.forces(CharmmDihedralForce):
        set_force_switch(force, (inner, outer))

    # The 1-4 pairs that no dihedral carries need the same constant.
    for source in editor.forces(openmm.CustomBondForce):
        try:
            found = recognise(source, [(inner, outer), *earlier])
        except Unmovable as reason:
            _refuse_if_lennard_jones(source, str(reason))
            continue
        if np.isnan(found.values).any():
            raise ValueError(f"vfswitch cannot be applied to {source.getName()}, as a pair of it has no minimum")
        if found.switch != (inner, outer) and found.values[:, 2].any():
            editor.replace(source, [successor(source, _shifted_pairs(Terms(found.atoms, found.values), inner, outer))])
    for source in editor.forces(openmm.NonbondedForce):
        indices, exceptions = fixed_exceptions(source, with_offsets=True)
        indices, exceptions = indices[has_well := exceptions.values[:, 2] != 0], exceptions[has_well]
        for index, (atoms, values) in zip(indices.tolist(), exceptions.rows(), strict=True):
            source.setExceptionParameters(index, *atoms, *values[:2], 0.0)
        if len(exceptions):
            shifted = successor(source, _shifted_pairs(exceptions, inner, outer))
            shifted.setUsesPeriodicBoundaryConditions(exceptions_are_periodic(source))
            editor.replace(source, [source, shifted])


def _find_distances(editors: list[ForceEditor], inner: float | None) -> tuple[float, float]:
    forces = [force for editor in editors for force in editor.forces(CharmmLennardJonesForce)]
    if not forces:
        raise ValueError("vfswitch found no Lennard-Jones force that it knows in this System")
    if any(force.getNonbondedMethod() == force.NoCutoff for force in forces):
        raise ValueError("vfswitch needs a System with a cutoff")
    found = {tuple(plain([force.getSwitchingDistance(), force.getCutoffDistance()])) for force in forces}
    distances = {(own if inner is None else inner, outer) for own, outer in found}
    if len(distances) > 1:
        raise ValueError(f"vfswitch needs one switching distance and cutoff, but the System has {sorted(distances)} nm")
    start, end = distances.pop()
    if not 0 < start < end:
        raise ValueError(f"vfswitch needs a switchDistance between 0 and the cutoff of {end} nm, but it is {start} nm")
    return start, end


def _shifted_pairs(pairs: Terms, inner: float, outer: float) -> openmm.CustomBondForce:
    force = openmm.CustomBondForce(lennard_jones_14(inner * outer))
    force.addPerBondParameter("sigma")
    force.addPerBondParameter("epsilon")
    for (i, j), (_, sigma, epsilon) in pairs.rows():
        force.addBond(i, j, [sigma, epsilon])
    return force
