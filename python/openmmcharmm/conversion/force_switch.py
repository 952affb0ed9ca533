"""Gives every Lennard-Jones term of a System CHARMM's vfswitch form."""

from collections.abc import Iterator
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
from openmmcharmm.recognition.custom_pairs import CustomPairs, Switch, recognise
from openmmcharmm.recognition.probing import Unmovable
from openmmcharmm.recognition.steepness import may_hold_lennard_jones


def apply_force_switch(editors: list[ForceEditor], switch_distance: float | None, report: Report) -> None:
    """Raises ValueError if any Lennard-Jones term would keep another form."""
    for editor in editors:
        for force in editor.forces(openmm.NonbondedForce):
            if force.getNonbondedMethod() == force.LJPME:
                raise ValueError("vfswitch cannot be combined with LJPME")
        move_from_nonbonded_force(editor, report, "vfswitch")
        refuse_other_lennard_jones(editor, report, "vfswitch")
    earlier = [switch for editor in editors for switch in force_switches(editor)]
    inner, outer = _find_distances(editors, switch_distance)
    for editor in editors:
        _switch(editor, inner, outer, earlier)
    report.changed(f"Lennard-Jones has CHARMM's force switch from {inner:g} to {outer:g} nm and no correction")


def refuse_other_lennard_jones(editor: ForceEditor, report: Report, option: str) -> None:
    for force in editor.forces(openmm.Force):
        if not isinstance(force, openmm.CustomBondForce):
            _refuse_if_lennard_jones(force, report.reason_for(force), option)


def recognised_pairs(editor: ForceEditor, switches: list[Switch], option: str) -> Iterator[tuple[Any, CustomPairs]]:
    """The custom bond forces that hold Lennard-Jones pairs."""
    for source in editor.forces(openmm.CustomBondForce):
        try:
            found = recognise(source, switches)
        except Unmovable as reason:
            _refuse_if_lennard_jones(source, str(reason), option)
            continue
        if np.isnan(found.values).any():
            raise ValueError(f"{option} cannot be applied to {source.getName()}, as a pair of it has no minimum")
        if found.values[:, 2].any():
            yield source, found


def _refuse_if_lennard_jones(force: Any, reason: str, option: str) -> None:
    if may_hold_lennard_jones(force):
        raise ValueError(
            f"{option} cannot be applied to {title_of(force)}, which may hold Lennard-Jones terms but cannot be "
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
    for source, found in recognised_pairs(editor, [(inner, outer), *earlier], "vfswitch"):
        if found.switch != (inner, outer):
            editor.replace(
                source, [successor(source, pairs_with_constant(Terms(found.atoms, found.values), inner * outer))]
            )
    for source in editor.forces(openmm.NonbondedForce):
        indices, exceptions = fixed_exceptions(source, with_offsets=True)
        indices, exceptions = indices[has_well := exceptions.values[:, 2] != 0], exceptions[has_well]
        for index, (atoms, values) in zip(indices.tolist(), exceptions.rows(), strict=True):
            source.setExceptionParameters(index, *atoms, *values[:2], 0.0)
        if len(exceptions):
            shifted = successor(source, pairs_with_constant(exceptions, inner * outer))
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


def pairs_with_constant(pairs: Terms, distance_product: float) -> openmm.CustomBondForce:
    """That of a force switch whose two distances have this product, or none for 0."""
    force = openmm.CustomBondForce(lennard_jones_14(distance_product))
    force.addPerBondParameter("sigma")
    force.addPerBondParameter("epsilon")
    for (i, j), (_, sigma, epsilon) in pairs.rows():
        force.addBond(i, j, [sigma, epsilon])
    return force
