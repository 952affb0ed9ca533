"""The bonded forces of a Model."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import openmm

from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce
from openmmcharmm.model import Model, Terms
from openmmcharmm.model.arrays import Integers, Reals, distinct_rows

COULOMB_METHODS = {"shift": CharmmDihedralForce.Shift, "fshift": CharmmDihedralForce.ForceShift}

_SIGNED_IMPROPER = f"k*min(gap,{2 * math.pi!r}-gap)^2; gap=abs(theta-theta0)"
_UNSIGNED_IMPROPER = "k*(abs(theta)-theta0)^2"


def bonded_forces(model: Model) -> Iterator[tuple[str, Any]]:
    if len(model.bonds):
        bonds = openmm.HarmonicBondForce()
        for (i, j), (k, r0) in model.bonds.rows():
            bonds.addBond(i, j, r0, 2 * k)
        yield "bond", bonds
    if len(model.morse_bonds):
        yield "bond", _morse_bonds(model.morse_bonds)
    if len(model.angles):
        angles = CharmmAngleForce()
        angles.addAngles(model.angles.atoms, add_types(angles.addAngleTypes, model.angles.values))
        yield "angle", angles
    if len(model.dihedrals):
        yield "dihedral", _dihedrals(model)
    if len(model.harmonic_dihedrals):
        yield "dihedral", harmonic_torsions(model.harmonic_dihedrals, unsigned=False)
    if len(model.periodic_impropers):
        force, terms = CharmmDihedralForce(), model.periodic_impropers
        force.addDihedrals(terms.atoms, add_types(force.addDihedralTypes, terms.values))
        yield "improper", force
    if len(model.harmonic_impropers):
        yield "improper", harmonic_torsions(model.harmonic_impropers, model.unsigned_impropers)
    if len(model.cmaps):
        yield "cmap", cmap_force(model.cmaps, model.cmap_grids)


def add_types(add: Callable[..., Integers], values: Reals) -> Integers:
    """Add the distinct rows as types, and return the type of each row."""
    types, kinds = distinct_rows(values)
    return add(*types.T)[kinds]


def _morse_bonds(terms: Terms) -> openmm.CustomBondForce:
    force = openmm.CustomBondForce("depth*(1-exp(-alpha*(r-r0)))^2")
    for name in ("depth", "r0", "alpha"):
        force.addPerBondParameter(name)
    for atoms, values in terms.rows():
        force.addBond(*atoms, values)
    return force


def _dihedrals(model: Model) -> CharmmDihedralForce:
    force, settings, values = CharmmDihedralForce(), model.nonbonded, model.dihedrals.values
    force.addDihedrals(model.dihedrals.atoms, add_types(force.addDihedralTypes, values[:, :4]), *values[:, 4:].T)
    force.setCoulombConstant(settings.coulomb_constant)
    if settings.distance_dielectric:
        force.setCoulombMethod(force.DistanceDielectric)
    if model.weighted_pairs_are_switched and settings.vdw == "vfswitch":
        force.setLJMethod(force.ForceSwitch)
        force.setLJSwitchingDistance(settings.vdw_switch)
        force.setLJCutoffDistance(settings.vdw_cutoff)
    if model.weighted_pairs_are_switched and settings.elec in COULOMB_METHODS:
        force.setCoulombMethod(COULOMB_METHODS[settings.elec])
        force.setCoulombCutoffDistance(settings.elec_cutoff)
    return force


def harmonic_torsions(terms: Terms, unsigned: bool) -> openmm.CustomTorsionForce:
    force = openmm.CustomTorsionForce(_UNSIGNED_IMPROPER if unsigned else _SIGNED_IMPROPER)
    force.addPerTorsionParameter("k")
    force.addPerTorsionParameter("theta0")
    for atoms, (k, theta0) in terms.rows():
        force.addTorsion(*atoms, [k, theta0 if unsigned else math.remainder(theta0, math.tau)])
    return force


def cmap_force(terms: Terms, grids: list[Reals]) -> openmm.CMAPTorsionForce:
    force = openmm.CMAPTorsionForce()
    for grid in grids:
        # OpenMM's maps start at 0, and have phi fastest.
        force.addMap(len(grid), np.roll(grid, len(grid) // 2, axis=(0, 1)).T.ravel())
    for atoms, (grid_index,) in terms.rows():
        force.addTorsion(int(grid_index), *atoms)
    return force
