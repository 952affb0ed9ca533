"""LJ-PME as CHARMM computes it: its switch or shift also acts on the mesh's part, and on 1-4 pairs."""

from dataclasses import replace
from typing import Any

import openmm

from openmmcharmm.building import expressions
from openmmcharmm.files.logs import Log
from openmmcharmm.model import Model
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.mixing import mesh_coefficients


def with_charmms_form(model: Model, log: Log) -> Model:
    """The Model whose Lennard-Jones is CHARMM's direct term without the mesh's part."""
    settings, form = model.nonbonded, log.settings.get("vdw")
    if form not in ("vshift", "vswitch"):
        raise log.place.error(f"CHARMM has no LJ-PME with {form}")
    form = "shift" if form == "vshift" else form if settings.vdw_switch < settings.vdw_cutoff else "truncate"
    return replace(model, nonbonded=replace(settings, vdw=form))


def coefficients_of(model: Model) -> Reals:
    return mesh_coefficients(*model.wells())[model.atoms.lj_types]


def mesh_corrections(model: Model, beta: float, with_exclusions: bool) -> list[Any]:
    """What the pairs within the cutoff, and the excluded ones, get back from the mesh."""
    settings, values, plain = model.nonbonded, coefficients_of(model), expressions.mesh_dispersion(beta)
    inner, outer = settings.vdw_switch, settings.vdw_cutoff
    form = f"{plain}*{expressions.charmm_switch(inner, outer)}" if settings.vdw == "vswitch" else plain
    if settings.vdw == "shift":
        form = f"({plain}-{expressions.mesh_dispersion_at(beta, outer)!r})"
    pairs = openmm.CustomNonbondedForce(f"c1*c2*{form}")
    pairs.setNonbondedMethod(pairs.CutoffPeriodic)
    pairs.setCutoffDistance(outer)
    pairs.addPerParticleParameter("c")
    for value in values.tolist():
        pairs.addParticle([value])
    for i, j in model.exclusions.atoms.tolist():
        pairs.addExclusion(i, j)
    found = [pairs, expressions.pairs_by_product(f"{form}*step({outer!r}-r)", model.scaled_pairs.atoms, values)]
    found += [expressions.pairs_by_product(plain, model.fully_excluded_pairs(), values)] if with_exclusions else []
    for force in found:
        force.setName("vdw")
    return found
