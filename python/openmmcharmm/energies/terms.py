"""The energy of a Model, term by term. Reciprocal space is not left to OpenMM, which has only one order for it."""

import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import openmm

from openmmcharmm.building.drude import NBTHOLE, springs_and_screening
from openmmcharmm.building.system import build_system
from openmmcharmm.energies.direct_ewald import direct_ewald
from openmmcharmm.energies.mesh import converged_mesh, reciprocal_energy
from openmmcharmm.energies.parts import PART_NAMES
from openmmcharmm.errors import InputError
from openmmcharmm.forces import CharmmBondedForce
from openmmcharmm.model import Model, cells
from openmmcharmm.model.arrays import Reals
from openmmcharmm.wrapping import libraries

TERMS = ("bond", "angle", "urey_bradley", "dihedral", "improper", "cmap", "vdw14", "elec14", "vdw", "elec")

# These converge direct space to about 1e-8 of the self energy.
_EWALD_CUTOFF = 1.2
ALPHA_TIMES_CUTOFF = 4.0
# These converge LJ-PME to about 1e-5 of what lies beyond the cutoff.
BETA_TIMES_CUTOFF, _BETA_TIMES_SPACING = 4.2, 0.2
_UNUSED_GROUP, _UNUSED_GRID = 31, 6
# The Reference platform misses the pairs of an atom on a face of the cell, where built structures often have some.
_OFF_THE_FACES = math.pi / 1000


@dataclass(frozen=True)
class Evaluation:
    """In kJ/mol and nm. The terms of one force, such as angle and urey_bradley, each have all its forces."""

    energies: dict[str, float]
    forces: dict[str, Reals]
    positions: Reals
    """With the lone pairs in their places."""


def term_energies(model: Model, platform: str = "Reference", alpha: float | None = None) -> dict[str, float]:
    return ConvergedTerms(model, platform, alpha).at(model.positions, model.box)


class ConvergedTerms:
    """In kJ/mol, with `total`, and with a converged Ewald sum that counts the background of a charged cell."""

    def __init__(self, model: Model, platform: str, alpha: float | None = None) -> None:
        """With an Ewald coefficient, direct space ends at the Model's cutoff, and only the rest is converged."""
        self._alpha = alpha
        if model.nonbonded.vdw == "ljpme":
            beta = BETA_TIMES_CUTOFF / model.nonbonded.vdw_cutoff
            model = replace(
                model, nonbonded=replace(model.nonbonded, dispersion_mesh=(beta, _BETA_TIMES_SPACING / beta))
            )
        if model.nonbonded.elec == "pme" and model.box is not None and alpha is None:
            width = np.diag(
                model.box * cells.copies_for_cutoff(model.box, model.nonbonded.longest_cutoff)[:, None]
            ).min()
            cutoff = float(min(max(model.nonbonded.elec_cutoff, _EWALD_CUTOFF), width / 2))
            model = replace(model, nonbonded=replace(model.nonbonded, elec_cutoff=cutoff))
            self._alpha = ALPHA_TIMES_CUTOFF / cutoff
        self._direct = DirectSpace(model, platform, self._alpha)

    def at(self, positions: Reals, box: Reals | None) -> dict[str, float]:
        found, model, alpha = self._direct.evaluate(positions, box), self._direct.model, self._alpha
        energies = found.energies
        if alpha is not None and box is not None:
            box = cells.reduced(box)
            fractions = found.positions @ np.linalg.inv(box)
            energies["elec"] += background_energy(model, box, alpha)
            energies["elec"] += long_range_energy(model, fractions, box, alpha, *converged_mesh(box, alpha))
        return energies | {"total": sum(energies.values())}


def long_range_energy(model: Model, fractions: Reals, box: Reals, alpha: float, grid: np.ndarray, order: int) -> float:
    """Reciprocal space and the self energy."""
    charges = model.atoms.charges
    own = alpha / math.sqrt(math.pi) * float(charges @ charges)
    return model.nonbonded.coulomb_constant * (reciprocal_energy(fractions, charges, box, alpha, grid, order) - own)


def background_energy(model: Model, box: Reals, alpha: float) -> float:
    """That of the uniform charge which neutralises a cell."""
    charge, volume = float(model.atoms.charges.sum()), abs(float(np.linalg.det(box)))
    return -model.nonbonded.coulomb_constant * math.pi * charge**2 / (2 * volume * alpha**2)


class DirectSpace:
    """Every term of a Model, but under PME only the direct sum with the coefficient `alpha`, less its exclusions."""

    def __init__(
        self, model: Model, platform: str, alpha: float | None, more: Callable[[Model], list[Any]] = lambda _: []
    ) -> None:
        """`more` gives further forces, each named after its term, for the Model or a supercell of it."""
        self.model, self._platform, self._alpha, self._more = model, platform, alpha, more
        self._kept: tuple[openmm.Context, dict[str, int]] | None = None

    def evaluate(self, positions: Reals, box: Reals | None) -> Evaluation:
        count = len(positions)
        model = cells.supercell(replace(self.model, positions=positions, box=box), cells.copies_for_cutoff)
        own_alpha = None
        if self._platform.lower() == "reference":
            model = cells.supercell(model, cells.copies_for_reference_platform)
            # Its NonbondedForce takes several times as long, and searches for pairs whichever group is asked for.
            own_alpha = self._alpha if box is not None else None
        copies = len(model.positions) // count
        # Which copies a term joins depends on the positions.
        context, groups = self._kept if self._kept and copies == 1 else self._build(model, own_alpha is None)
        self._kept = (context, groups) if copies == 1 else None

        logging.getLogger(__name__).info("Computing the energies on the %s platform", self._platform)
        if model.box is not None:
            context.setPeriodicBoxVectors(*cells.reduced(model.box))
        context.setPositions(model.positions + _OFF_THE_FACES)
        context.computeVirtualSites()
        placed = context.getState(getPositions=True).getPositions(asNumpy=True)._value - _OFF_THE_FACES
        found = list(_each_term(context, groups))
        if own_alpha is not None and model.box is not None:
            found.append(("elec", *direct_ewald(model, placed, model.box, own_alpha)))
        energies, forces = dict.fromkeys(TERMS, 0.0), {term: np.zeros((count, 3)) for term in TERMS}
        for term, energy, force in found:
            if not math.isfinite(energy):
                raise InputError(f"the {term} energy is {energy}; two atoms are probably in the same place")
            energies[term] += energy / copies
            forces[term] += force[:count] if energy else 0
        sites = self.model.sites_and_hosts()[:, 0]
        positions = positions.copy()
        positions[sites] = placed[sites]
        return Evaluation(energies, forces, positions)

    def _build(self, model: Model, with_coulomb: bool) -> tuple[openmm.Context, dict[str, int]]:
        """Give each term a force group, and each part a scale whose derivative is its energy."""
        system, groups = build_system(model, with_coulomb=with_coulomb, by_term=True), dict[str, int]()
        for force in self._more(model):
            system.addForce(force)
        _split_drude_force(system)
        for force in system.getForces():
            name = force.getName().replace(NBTHOLE, "elec")
            if isinstance(force, CharmmBondedForce) and name != "improper":
                name += " parts"
                for part, part_name in enumerate(PART_NAMES[type(force)]):
                    force.setScaleParameter(part, part_name)
                    force.addEnergyParameterDerivative(part_name)
            force.setForceGroup(groups.setdefault(name, len(groups)))
            if isinstance(force, openmm.NonbondedForce) and self._alpha is not None:
                force.setPMEParameters(self._alpha, *[_UNUSED_GRID] * 3)
                force.setReciprocalSpaceForceGroup(_UNUSED_GROUP)
        return make_context(system, self._platform), groups


def _split_drude_force(system: openmm.System) -> None:
    for index, force in enumerate(system.getForces()):
        if isinstance(force, openmm.DrudeForce):
            for name, part in springs_and_screening(force).items():
                part.setName(name)
                system.addForce(part)
            return system.removeForce(index)
    return None


def _each_term(context: openmm.Context, groups: dict[str, int]) -> Iterator[tuple[str, float, Reals]]:
    for name, group in groups.items():
        has_parts = name in ("angle parts", "dihedral parts")
        state = context.getState(getEnergy=True, getForces=True, getParameterDerivatives=has_parts, groups={group})
        found = dict(state.getEnergyParameterDerivatives()) if has_parts else {name: state.getPotentialEnergy()._value}
        for term, energy in found.items():
            yield term, energy, state.getForces(asNumpy=True)._value


def make_context(system: openmm.System, platform: str) -> openmm.Context:
    names = {name.lower(): name for name in libraries.openmm_platforms()}
    if platform.lower() not in names:
        raise InputError(f"there is no platform {platform} here, only {', '.join(names.values())}")
    chosen = openmm.Platform.getPlatformByName(names[platform.lower()])
    properties = {"Precision": "double"} if "Precision" in chosen.getPropertyNames() else {}
    try:
        return openmm.Context(system, openmm.VerletIntegrator(0.001), chosen, properties)
    except openmm.OpenMMException:
        if not properties:
            raise
        return openmm.Context(system, openmm.VerletIntegrator(0.001), chosen)
