"""The energy of a Model, term by term."""

import logging
import math
from dataclasses import replace

import numpy as np
import openmm

from openmmcharmm.building.system import build_system
from openmmcharmm.energies.parts import PART_NAMES
from openmmcharmm.errors import InputError
from openmmcharmm.forces import CharmmBondedForce
from openmmcharmm.model import Model, cells
from openmmcharmm.wrapping import libraries

TERMS = ("bond", "angle", "urey_bradley", "dihedral", "improper", "cmap", "vdw14", "elec14", "vdw", "elec")

# These converge the Ewald sum to about 1e-8 of the self energy. A grid that would be larger is coarser instead.
_EWALD_CUTOFF = 1.2
_ALPHA_TIMES_CUTOFF = 4.0
_ALPHA_TIMES_SPACING = 0.085
_MOST_GRID_POINTS = 4e7


def term_energies(model: Model, platform: str = "Reference") -> dict[str, float]:
    """In kJ/mol, with `total`."""
    num_atoms = len(model.positions)
    model = cells.supercell(model, cells.copies_for_cutoff)
    if model.nonbonded.elec == "pme" and model.box is not None:
        cutoff = min(max(model.nonbonded.elec_cutoff, _EWALD_CUTOFF), np.diag(model.box).min() / 2)
        model = replace(model, nonbonded=replace(model.nonbonded, elec_cutoff=float(cutoff)))
    if platform.lower() == "reference":
        model = cells.supercell(model, cells.copies_for_reference_platform)
        # It also misses the pairs of an atom on a face of the cell, where built structures often have some.
        model = replace(model, positions=model.positions + math.pi / 1000)
    system, copies = build_system(model), len(model.positions) // num_atoms
    groups = _prepare(system, model)
    logging.getLogger(__name__).info("Computing the energies on the %s platform", platform)
    context = _make_context(system, model, platform)

    energies = dict.fromkeys(TERMS, 0.0)
    for name, group in groups.items():
        has_parts = name in ("angle", "dihedral")
        state = context.getState(getEnergy=True, getParameterDerivatives=has_parts, groups={group})
        found = dict(state.getEnergyParameterDerivatives()) if has_parts else {name: state.getPotentialEnergy()._value}
        for term, energy in found.items():
            if not math.isfinite(energy):
                raise InputError(f"the {term} energy is {energy}; two atoms are probably in the same place")
            energies[term] += energy / copies
    return energies | {"total": sum(energies.values())}


def _make_context(system: openmm.System, model: Model, platform: str) -> openmm.Context:
    names = {name.lower(): name for name in libraries.openmm_platforms()}
    if platform.lower() not in names:
        raise InputError(f"there is no platform {platform} here, only {', '.join(names.values())}")
    chosen = openmm.Platform.getPlatformByName(names[platform.lower()])
    properties = {"Precision": "double"} if "Precision" in chosen.getPropertyNames() else {}
    try:
        context = openmm.Context(system, openmm.VerletIntegrator(0.001), chosen, properties)
    except openmm.OpenMMException:
        if not properties:
            raise
        context = openmm.Context(system, openmm.VerletIntegrator(0.001), chosen)
    context.setPositions(model.positions)
    context.computeVirtualSites()
    return context


def _prepare(system: openmm.System, model: Model) -> dict[str, int]:
    """Give each term a force group, and each part a scale whose derivative is its energy."""
    groups: dict[str, int] = {}
    for force in system.getForces():
        name = force.getName()
        force.setForceGroup(groups.setdefault(name, len(groups)))
        if isinstance(force, CharmmBondedForce) and name != "improper":
            for part, part_name in enumerate(PART_NAMES[type(force)]):
                force.setScaleParameter(part, part_name)
                force.addEnergyParameterDerivative(part_name)
        if isinstance(force, openmm.NonbondedForce) and model.box is not None:
            alpha = _ALPHA_TIMES_CUTOFF / model.nonbonded.elec_cutoff
            points = np.linalg.norm(cells.reduced(model.box), axis=1) * alpha / _ALPHA_TIMES_SPACING
            points *= min(1, (_MOST_GRID_POINTS / points.prod()) ** (1 / 3))
            force.setPMEParameters(alpha, *map(_fast_fft_size, points))
    return groups


def _fast_fft_size(least: float) -> int:
    size = math.ceil(least)
    while 30**20 % size:
        size += 1
    return size
