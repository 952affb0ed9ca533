"""Moves custom Lennard-Jones forces, and on request NonbondedForce's own terms, onto CharmmLennardJonesForce."""

import math
from typing import Any

import numpy as np
import openmm

from openmmcharmm.building.bonded import add_types
from openmmcharmm.building.nonbonded import add_parameter_table
from openmmcharmm.conversion.report import Report
from openmmcharmm.editing.editors import ForceEditor, rows, successor
from openmmcharmm.editing.term_arrays import particles_of, terms_of
from openmmcharmm.forces import CharmmLennardJonesForce as Force
from openmmcharmm.model.arrays import Reals, distinct_rows
from openmmcharmm.model.mixing import mix
from openmmcharmm.model.units import plain
from openmmcharmm.recognition.custom_table import CustomTable
from openmmcharmm.recognition.fitting import Form
from openmmcharmm.recognition.probing import Unmovable, require_fixed_parameters

_MOST_TYPES = 1000


def move_custom_forces(editor: ForceEditor, report: Report) -> None:
    for source in editor.forces(openmm.CustomNonbondedForce):
        try:
            force = _equivalent(source)
        except Unmovable as reason:
            report.stayed(source, str(reason))
            report.note_if_costly(source, str(reason))
            continue
        editor.replace(source, [] if force is None else [force])
        if force is None:
            report.dropped(source, "it is Lennard-Jones with every epsilon zero")
        else:
            report.moved(source, f"Lennard-Jones with {form_of(force)}", Force)


def tables_of(force: Force) -> tuple[Reals, Reals]:
    """sigma and epsilon by pair of types."""
    sigma, epsilon = mix(*np.array(rows(force.getAtomTypeParameters, force.getNumAtomTypes())).T)
    for i, j, *values in rows(force.getTypePairParameters, force.getNumTypePairs()):
        sigma[i, j], epsilon[i, j] = sigma[j, i], epsilon[j, i] = values
    return sigma, epsilon


def form_of(force: Force) -> Form:
    inner, outer = plain([force.getSwitchingDistance(), force.getCutoffDistance()])
    return Form(force.getLJMethod(), inner, math.inf if force.getNonbondedMethod() == force.NoCutoff else outer)


def move_from_nonbonded_force(editor: ForceEditor, report: Report, purpose: str, moves_ljpme: bool = True) -> None:
    for source in editor.forces(openmm.NonbondedForce):
        has_mesh = source.getNonbondedMethod() == source.LJPME
        if has_mesh and not moves_ljpme:
            continue
        offsets = rows(source.getParticleParameterOffset, source.getNumParticleParameterOffsets())
        offsets += rows(source.getExceptionParameterOffset, source.getNumExceptionParameterOffsets())
        if any(sigma or epsilon for *_, sigma, epsilon in offsets):
            raise ValueError(f"{purpose} cannot be applied to Lennard-Jones parameters that have offsets")
        particles = particles_of(source)
        if has_mesh and not source.getIncludeDirectSpace():
            raise ValueError(f"{purpose} cannot be combined with LJPME that has no direct space")
        if not source.getIncludeDirectSpace() or not particles[:, 2].any():
            continue
        force = _like(source, min(source.getNonbondedMethod(), source.CutoffPeriodic))
        force.setUseDispersionCorrection(source.getUseDispersionCorrection())
        if has_mesh:
            force.setLJMethod(force.PME)
            force.setEwaldErrorTolerance(source.getEwaldErrorTolerance())
            force.setPMEParameters(*plain(source.getLJPMEParameters()))
            source.setNonbondedMethod(source.PME)
        force.addParticles(add_types(force.addAtomTypes, particles[:, 1:]))
        for index, (charge, sigma, _) in enumerate(particles.tolist()):
            source.setParticleParameters(index, charge, sigma, 0.0)
        force.addExclusions(terms_of(source).atoms)
        editor.replace(source, [source, force])
        report.moved(source, "Lennard-Jones", Force)


def _like(source: Any, method: int) -> Force:
    force = successor(source, Force())
    force.setNonbondedMethod(method)
    force.setCutoffDistance(source.getCutoffDistance())
    if method != force.NoCutoff and source.getUseSwitchingFunction():
        force.setLJMethod(force.OpenMMSwitch)
        force.setSwitchingDistance(max(plain([source.getSwitchingDistance()])[0], 0))
    return force


def _equivalent(source: openmm.CustomNonbondedForce) -> Force | None:
    """None for a force without energy, which CHARMM-GUI's force switch adds beside an NBFIX table."""
    require_fixed_parameters(source)
    if source.getNumInteractionGroups():
        raise Unmovable("it has interaction groups")
    parameters, types = distinct_rows(particles_of(source))
    if not 0 < len(parameters) <= _MOST_TYPES:
        raise Unmovable(f"it has {len(parameters)} sets of particle parameters, and 1 to {_MOST_TYPES} can be checked")
    table = CustomTable(source, parameters)
    if table.form is None:
        # Other forces are sometimes added with zeros, to be given values later.
        CustomTable(source, np.where(parameters == 0, 0.25, parameters)[:1])
        return None

    force = _like(source, source.getNonbondedMethod())
    if force.getLJMethod() != Force.OpenMMSwitch:
        force.setLJMethod(table.form.method)
        force.setSwitchingDistance(table.form.inner)
    elif table.form.method != Force.Truncated or not form_of(force).inner:
        raise Unmovable("it has OpenMM's switch on top of a switch or shift of its own, or from a distance of zero")
    force.setUseDispersionCorrection(table.has_correction)
    add_parameter_table(force, table.sigma, table.epsilon)
    force.addParticles(types)
    force.addExclusions(terms_of(source).atoms)
    return force
