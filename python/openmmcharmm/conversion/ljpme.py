"""Gives every Lennard-Jones term of a System LJ-PME."""

import math

import numpy as np
import openmm

from openmmcharmm.building.nonbonded import add_parameter_table
from openmmcharmm.conversion.force_switch import pairs_with_constant, recognised_pairs, refuse_other_lennard_jones
from openmmcharmm.conversion.lennard_jones import move_from_nonbonded_force, tables_of
from openmmcharmm.conversion.pairs import force_switches
from openmmcharmm.conversion.report import Report, title_of
from openmmcharmm.editing.editors import ForceEditor, rows, successor
from openmmcharmm.forces import CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.model import Terms
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import plain


def apply_ljpme(editors: list[ForceEditor], report: Report) -> None:
    """Raises ValueError if any Lennard-Jones term would keep another form."""
    earlier = [switch for editor in editors for switch in force_switches(editor)]
    nonbonded = [force for editor in editors for force in editor.forces(openmm.NonbondedForce)]
    is_found = any(force.getNonbondedMethod() == force.LJPME for force in nonbonded)
    for editor in editors:
        move_from_nonbonded_force(editor, report, "ljpme", moves_ljpme=False)
        refuse_other_lennard_jones(editor, report, "ljpme")
        for force in editor.forces(CharmmLennardJonesForce):
            editor.replace(force, [_on_mesh(force, nonbonded[0] if nonbonded else openmm.NonbondedForce())])
            is_found = True
        for force in editor.forces(CharmmDihedralForce):
            force.setLJMethod(force.PlainLJ)
        for source, found in recognised_pairs(editor, earlier, "ljpme"):
            if found.switch is not None or found.plain_range < math.inf:
                editor.replace(source, [successor(source, pairs_with_constant(Terms(found.atoms, found.values), 0))])
    if not is_found:
        raise ValueError("ljpme found no Lennard-Jones force that it knows in this System")
    report.changed("Lennard-Jones has LJ-PME, and so no switch and no dispersion correction")


def _on_mesh(source: CharmmLennardJonesForce, settings: openmm.NonbondedForce) -> CharmmLennardJonesForce:
    """With the tolerance, or the mesh for LJPME, that the NonbondedForce has."""
    if not source.usesPeriodicBoundaryConditions():
        raise ValueError(f"ljpme needs a periodic System, but {title_of(source)} has no periodic cutoff")
    if source.getLJMethod() == source.PME:
        return source
    sigma, epsilon = tables_of(source)
    force = source
    if not source.getNumAlchemicalParticles() and (wells := _own_wells(sigma, epsilon)) is not None:
        force = successor(source, CharmmLennardJonesForce())
        force.setNonbondedMethod(force.CutoffPeriodic)
        force.setCutoffDistance(source.getCutoffDistance())
        add_parameter_table(force, sigma, epsilon, wells)
        force.addParticles(list(map(source.getParticleParameters, range(source.getNumParticles()))))
        force.addExclusions(
            np.reshape(rows(source.getExclusionParticles, source.getNumExclusions()), (-1, 2)).astype(int)
        )
    force.setLJMethod(force.PME)
    force.setUseDispersionCorrection(False)
    force.setEwaldErrorTolerance(settings.getEwaldErrorTolerance())
    force.setPMEParameters(*plain(settings.getLJPMEParameters()))
    return force


def _own_wells(sigma: Reals, epsilon: Reals) -> Reals | None:
    """A table hides the NONBONDED line of a type that has an NBFIX with itself, but most of its other pairs show it."""
    diagonal = np.array([np.diag(sigma), np.diag(epsilon)])
    wells, has_well = diagonal.copy(), diagonal[1] > 0
    for kind in np.flatnonzero(has_well):
        others = has_well & (np.arange(len(sigma)) != kind)
        implied = np.array(
            [2 * sigma[kind, others] - diagonal[0, others], epsilon[kind, others] ** 2 / diagonal[1, others]]
        )
        if others.sum() > 1:
            usual = np.median(implied, axis=1)
            is_usual = np.isclose(implied.T, usual, rtol=1e-6).all(axis=1)
            if is_usual.mean() > 0.5 and usual.min() > 0 and not np.allclose(usual, diagonal[:, kind], rtol=1e-6):
                wells[:, kind] = usual
    return None if (wells == diagonal).all() else wells
