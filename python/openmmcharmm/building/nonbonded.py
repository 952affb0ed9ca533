"""The Lennard-Jones and Coulomb forces between the atoms of a Model that are not excluded."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import openmm

from openmmcharmm.building import expressions
from openmmcharmm.errors import InputError
from openmmcharmm.forces import CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.model import Model, Nonbonded
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.cells import fast_fft_size
from openmmcharmm.model.mixing import mix

LJ_METHODS = {
    "truncate": CharmmLennardJonesForce.Truncated,
    "vswitch": CharmmLennardJonesForce.PotentialSwitch,
    "vfswitch": CharmmLennardJonesForce.ForceSwitch,
    "shift": CharmmLennardJonesForce.PotentialShift,
    "ljpme": CharmmLennardJonesForce.PME,
}
COULOMB_METHODS = {
    "truncate": CharmmCoulombForce.Truncated,
    "pme": CharmmCoulombForce.Truncated,
    "switch": CharmmCoulombForce.PotentialSwitch,
    "fswitch": CharmmCoulombForce.ForceSwitch,
    "shift": CharmmCoulombForce.Shift,
    "fshift": CharmmCoulombForce.ForceShift,
}


def nonbonded_forces(
    model: Model, with_coulomb: bool = True, has_exceptions: bool = False
) -> Iterator[tuple[str, Any]]:
    """With `has_exceptions`, an Ewald sum also has the charge products of the scaled pairs."""
    settings = model.nonbonded
    if model.epsilon.any():
        is_usual = settings.vdw in LJ_METHODS and model.epsilon.min() >= 0
        if not is_usual and settings.vdw == "ljpme":
            raise InputError("LJ-PME is not supported together with an NBFIX whose well depth is positive")
        yield "vdw", _lennard_jones(model) if is_usual else _custom_lennard_jones(model)
    if with_coulomb and model.atoms.charges.any() and settings.coulomb_constant:
        force = (
            _coulomb_sum(model, has_exceptions)
            if settings.elec == "pme" or math.isinf(settings.elec_cutoff)
            else _cut_coulomb(model)
        )
        # On a GPU, the forces of one group must have one cutoff.
        force.setForceGroup(int(settings.elec_cutoff != settings.vdw_cutoff))
        yield "elec", force


def coulomb_expression(settings: Nonbonded, charge_product: str) -> str:
    factor = expressions.cutoff_coulomb_factor(
        COULOMB_METHODS[settings.elec], settings.elec_switch, settings.elec_cutoff, settings.distance_dielectric
    )
    return f"{settings.coulomb_constant!r}*{charge_product}/r{factor}"


def lennard_jones_expression(settings: Nonbonded) -> str:
    if settings.vdw == "ljpme":
        return expressions.switched_lennard_jones(CharmmLennardJonesForce.Truncated, 0, 0)
    if settings.vdw == "vshift":
        return expressions.shifted_lennard_jones(settings.vdw_cutoff)
    return expressions.switched_lennard_jones(LJ_METHODS[settings.vdw], settings.vdw_switch, settings.vdw_cutoff)


def add_parameter_table(
    force: CharmmLennardJonesForce, sigma: Reals, epsilon: Reals, wells: Reals | None = None
) -> None:
    """Add `wells`, or else the diagonal, as atom types, and a type pair wherever their mixing gives something else."""
    own_sigma, own_epsilon = (np.diag(sigma), np.diag(epsilon)) if wells is None else wells
    force.addAtomTypes(own_sigma, own_epsilon)
    mixed_sigma, mixed_epsilon = mix(own_sigma, own_epsilon)
    same_sigma = (epsilon == 0) | np.isclose(sigma, mixed_sigma, rtol=1e-13, atol=0)
    first, second = np.nonzero(np.triu(~(same_sigma & np.isclose(epsilon, mixed_epsilon, rtol=1e-13, atol=0))))
    force.addTypePairs(first, second, sigma[first, second], epsilon[first, second])


def _set_cutoff(force: Any, model: Model, cutoff: float) -> None:
    if math.isfinite(cutoff):
        force.setNonbondedMethod(force.CutoffNonPeriodic if model.box is None else force.CutoffPeriodic)
        force.setCutoffDistance(cutoff)


def _lennard_jones(model: Model) -> CharmmLennardJonesForce:
    force, settings = CharmmLennardJonesForce(), model.nonbonded
    add_parameter_table(force, model.sigma, model.epsilon, model.wells() if settings.vdw == "ljpme" else None)
    force.addParticles(model.atoms.lj_types)
    force.addExclusions(model.exclusions.atoms)
    _set_cutoff(force, model, settings.vdw_cutoff)
    force.setLJMethod(LJ_METHODS[settings.vdw])
    force.setSwitchingDistance(settings.vdw_switch if "switch" in settings.vdw else 0.0)
    force.setUseDispersionCorrection(settings.dispersion_correction)
    if settings.vdw == "ljpme" and model.box is not None:
        force.setEwaldErrorTolerance(settings.ewald_tolerance)
        if settings.dispersion_mesh is not None:
            beta, spacing = settings.dispersion_mesh
            force.setPMEParameters(
                beta, *(fast_fft_size(max(side / spacing, 6)) for side in np.linalg.norm(model.box, axis=1))
            )
    return force


def _custom_lennard_jones(model: Model) -> openmm.CustomNonbondedForce:
    """For VSHIFT, and for an NBFIX whose well is upside down. Both are too rare to have a kernel."""
    expression = lennard_jones_expression(model.nonbonded)
    force = openmm.CustomNonbondedForce(f"{expression};A=acoef(type1,type2);B=bcoef(type1,type2)")
    expressions.add_coefficient_tables(force, model.sigma, model.epsilon)
    force.addPerParticleParameter("type")
    for kind in model.atoms.lj_types.tolist():
        force.addParticle([kind])
    for i, j in model.exclusions.atoms.tolist():
        force.addExclusion(i, j)
    _set_cutoff(force, model, model.nonbonded.vdw_cutoff)
    return force


def _coulomb_sum(model: Model, has_exceptions: bool) -> openmm.NonbondedForce:
    force, settings = openmm.NonbondedForce(), model.nonbonded
    # NonbondedForce has one Coulomb constant, so the charges make up for the difference.
    scale = math.sqrt(settings.coulomb_constant / CharmmDihedralForce.CoulombConstantOpenMM)
    for charge in (scale * model.atoms.charges).tolist():
        force.addParticle(charge, 1.0, 0.0)
    products = {(i, j): values[0] for (i, j), values in model.scaled_pairs.rows()} if has_exceptions else {}
    for i, j in model.exclusions.atoms.tolist():
        force.addException(i, j, scale**2 * products.get((i, j), 0.0), 1.0, 0.0)
    force.setUseDispersionCorrection(False)
    if settings.elec == "pme":
        force.setNonbondedMethod(force.PME)
        force.setCutoffDistance(settings.elec_cutoff)
        force.setEwaldErrorTolerance(settings.ewald_tolerance)
        force.setExceptionsUsePeriodicBoundaryConditions(True)
    return force


def _cut_coulomb(model: Model) -> CharmmCoulombForce:
    force, settings = CharmmCoulombForce(), model.nonbonded
    force.addParticles(model.atoms.charges)
    force.addExclusions(model.exclusions.atoms)
    _set_cutoff(force, model, settings.elec_cutoff)
    force.setCoulombMethod(COULOMB_METHODS[settings.elec])
    force.setSwitchingDistance(settings.elec_switch if "switch" in settings.elec else 0.0)
    force.setCoulombConstant(settings.coulomb_constant)
    force.setUseDistanceDielectric(settings.distance_dielectric)
    return force
