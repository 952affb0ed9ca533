"""Computes a table's energies as CHARMM or NAMD did: on its mesh, with its rigid bonds and without its fixed atoms."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import openmm
from openmm import app

from openmmcharmm.building import constraints
from openmmcharmm.comparing import dispersion, namd_arithmetic
from openmmcharmm.energies.images import image_energies, unlisted_images
from openmmcharmm.energies.mesh import converged_mesh, dispersion_energy
from openmmcharmm.energies.terms import DirectSpace, Evaluation, long_range_energy
from openmmcharmm.files.logs import Log, Mesh
from openmmcharmm.model import Atoms, Model, Terms, cells, elements, geometry
from openmmcharmm.model.arrays import Flags, Reals

_IMMOVABLE_MASS = 1e15
_MOST_GRID_POINTS = 1e8


@dataclass(frozen=True)
class ProgramBehaviour:
    """What a log does not always tell."""

    constrains: bool = False
    has_old_cmap: bool = False
    misses_images: bool = False
    """CHARMM moves molecules into the cell without a word, so its list of images may or may not be enough."""
    misses_nbthole: bool = False
    """Some of CHARMM's list builders, such as BYCUbes, leave those pairs out."""


@dataclass(frozen=True)
class Restraints:
    fixed: Flags | None = None
    extra: dict[str, Terms] = field(default_factory=dict)


def possible_behaviours(log: Log, has_nbthole: bool = False) -> list[ProgramBehaviour]:
    """The likeliest first."""
    is_rigid = bool(log.rigid_bonds)
    if log.program == "CHARMM":
        has_list = log.box is not None and log.images is not None
        found = [
            ProgramBehaviour(),
            *[ProgramBehaviour(constrains=True)] * is_rigid,
            *[ProgramBehaviour(misses_images=True)] * has_list,
        ]
        return found + [ProgramBehaviour(misses_nbthole=True)] * (has_nbthole and not log.lists_nbthole_pairs)
    new, old = ProgramBehaviour(is_rigid), ProgramBehaviour(is_rigid and not log.is_minimising, has_old_cmap=True)
    if log.version == (2, 9):
        return list(dict.fromkeys([new, replace(new, has_old_cmap=True), replace(old, has_old_cmap=False), old]))
    return [old if () < log.version < (2, 9) else new]


def check_mesh(mesh: Mesh, log: Log) -> None:
    grid = mesh.grid or (1, 1, 1)
    has_grid = len(grid) == 3 and min(grid) > 0 and np.prod(grid, dtype=float) < _MOST_GRID_POINTS
    if not (1e-3 < mesh.alpha < 1e3 and has_grid and (2 <= mesh.order <= 16 or not mesh.grid)):
        raise log.place.error("the Ewald coefficient, grid or order given before this table is out of range")


class Replay:
    def __init__(
        self, model: Model, log: Log, restraints: Restraints, behaviour: ProgramBehaviour, platform: str
    ) -> None:
        self._log, self._restraints, self._behaviour, self._platform = log, restraints, behaviour, platform
        self._lengths: dict[tuple[int, int], float] = {}
        self._links = np.concatenate([model.bonds.atoms, model.extra_particles()])
        if log.program == "NAMD":
            model = namd_arithmetic.with_float_parameters(model)
        if behaviour.misses_nbthole:
            model = replace(model, nbthole=None)
        if behaviour.constrains:
            rigid = constraints.choose(model, app.HBonds if log.rigid_bonds == "all" else None, rigid_water=True)
            self._lengths = constraints.distances(model, rigid)
            model = constraints.without(model, rigid)
        self._dispersion = log.dispersion_mesh if model.nonbonded.vdw == "ljpme" else None
        if self._dispersion is not None:
            check_mesh(self._dispersion, log)
            model = dispersion.with_charmms_form(model, log)
        self.model = model
        self._mesh = (
            (log.mesh or Mesh(4 / model.nonbonded.elec_cutoff, None, 0)) if model.nonbonded.elec == "pme" else None
        )
        if self._mesh is not None:
            check_mesh(self._mesh, log)
        alpha = self._mesh.alpha if self._mesh else None
        self._all = DirectSpace(model, platform, alpha, partial(self._mesh_corrections, True))
        self._dropped = None if log.fixed_atoms is None or log.fixed_atoms.keeps_terms else restraints.fixed
        self._fixed = None
        if self._dropped is not None and self._dropped.any():
            self._fixed = DirectSpace(
                _only(model, self._dropped), platform, alpha, partial(self._mesh_corrections, False)
            )

    def evaluate(self, positions: Reals, box: Reals | None, is_start: bool = True) -> Evaluation:
        """Takes the cell in the program's own orientation. Only a start has to be brought onto its rigid bonds."""
        origin, handedness = np.zeros(3), 1 if box is None else np.sign(np.linalg.det(box))
        if box is not None:
            turned, positions = cells.aligned(box, positions)
            if self._mesh is not None:
                origin = handedness * (self._mesh.origin @ np.linalg.inv(box) + self._mesh.shift)
            box, positions = turned, cells.made_whole(positions, turned, self._links)
        if is_start and self._lengths:
            positions = self._constrained(positions)
        found = self._all.evaluate(positions, box)
        energies, forces = found.energies, found.forces
        if self._fixed is not None:
            place = found.positions[self._dropped]
            fixed = self._fixed.evaluate(place, box)
            for term in energies:
                energies[term] -= fixed.energies[term]
                forces[term][self._dropped] -= fixed.forces[term]
            # NAMD skips even the Ewald correction of an excluded pair of fixed atoms. CHARMM keeps it.
            if self._mesh is not None and self._log.program == "CHARMM":
                energies["elec"] += _exclusion_energy(self._fixed.model, place, box, self._mesh.alpha)
        if self._mesh is not None and box is not None:
            alpha, grid = self._mesh.alpha, self._mesh.grid
            mesh = (np.array(grid), self._mesh.order) if grid else converged_mesh(box, alpha)
            fractions = found.positions @ np.linalg.inv(box) - origin
            energies["elec"] += long_range_energy(self.model, fractions, box, alpha, *mesh)
        if self._dispersion is not None and box is not None:
            fractions = found.positions @ np.linalg.inv(box) - handedness * self._dispersion.shift
            beta, grid = self._dispersion.alpha, self._dispersion.grid
            mesh = (np.array(grid), self._dispersion.order) if grid else converged_mesh(box, beta)
            energies["vdw"] += dispersion_energy(fractions, dispersion.coefficients_of(self.model), box, beta, *mesh)
        for term, energy in self._image_energies(found.positions, box).items():
            energies[term] += energy
        if self._log.program == "NAMD":
            pairs = self._moving(namd_arithmetic.pairs_below_table(self.model, found.positions, box, self._log))
            for term, excess in namd_arithmetic.table_end_excess(self.model, pairs, self._log).items():
                energies[term] += excess
        if self._behaviour.has_old_cmap:
            model = self.model if self._dropped is None else replace(self.model, cmaps=self._moving(self.model.cmaps))
            energies["cmap"] += namd_arithmetic.old_cmap_excess(model, positions, box)
        for term, extra in self._restraints.extra.items():
            energies[term] += _extra_energy(self._moving(extra), positions, box, self._log.extra_angles_use_cosine)
        return Evaluation(energies, forces, found.positions)

    def for_rigid_tolerance(self, found: Evaluation) -> dict[str, float]:
        """How far each term can be off, as the program leaves a rigid bond up to its tolerance from its length."""
        pairs = np.array(list(self._lengths), dtype=np.int64).reshape(-1, 2)
        if self._log.rigid_water_is_exact:
            pairs = pairs[~np.isin(pairs[:, 0], elements.waters(self.model))]
        bonds, inverse_masses = np.diff(found.positions[pairs], axis=1), 1 / self.model.atoms.masses[pairs]
        shifts = bonds * (inverse_masses * [-1, 1] / inverse_masses.sum(axis=1, keepdims=True))[..., None]
        return {
            term: self._log.rigid_tolerance * float(np.abs((forces[pairs] * shifts).sum(axis=(1, 2))).sum())
            for term, forces in found.forces.items()
        }

    def _mesh_corrections(self, with_exclusions: bool, model: Model) -> list[Any]:
        return dispersion.mesh_corrections(model, self._dispersion.alpha, with_exclusions) if self._dispersion else []

    def _image_energies(self, positions: Reals, box: Reals | None) -> dict[str, float]:
        listed, alpha = self._log.images, self._mesh.alpha if self._mesh else None
        if listed is None or (box is not None and not self._behaviour.misses_images):
            return {}
        if box is None:
            return image_energies(self.model, positions, listed, self._platform, alpha) if self._log.box is None else {}
        unlisted = unlisted_images(listed, positions, box, self.model.nonbonded.longest_cutoff)
        energies = image_energies(self.model, positions, unlisted, self._platform, alpha)
        return {term: -energy for term, energy in energies.items()}

    def _moving(self, terms: Terms) -> Terms:
        return terms if self._dropped is None else terms[~self._dropped[terms.atoms].all(axis=1)]

    def _constrained(self, positions: Reals) -> Reals:
        system, fixed = openmm.System(), self._restraints.fixed
        is_fixed = np.zeros(len(positions), dtype=bool) if fixed is None else fixed
        for mass in np.where(is_fixed, _IMMOVABLE_MASS, self.model.atoms.masses).tolist():
            system.addParticle(mass)
        lengths = np.array(list(self._lengths.values()))
        lengths = namd_arithmetic.as_floats(lengths, 0.1) if self._log.program == "NAMD" else lengths
        for (i, j), length in zip(self._lengths, lengths.tolist(), strict=True):
            if not (is_fixed[i] and is_fixed[j]):
                system.addConstraint(i, j, length)
        context = openmm.Context(system, openmm.VerletIntegrator(0.001), openmm.Platform.getPlatformByName("Reference"))
        context.setPositions(positions)
        context.applyConstraints(1e-12)
        return context.getState(getPositions=True).getPositions(asNumpy=True)._value


def _only(model: Model, chosen: Flags) -> Model:
    """Just the chosen atoms, and the terms among them."""
    indices, kept = (
        np.cumsum(chosen) - 1,
        {name: one[chosen[one.atoms].all(axis=1)] for name, one in model.terms().items()},
    )
    terms: dict[str, Any] = {name: Terms(indices[one.atoms], one.values) for name, one in kept.items()}
    atoms = Atoms(*(values[chosen] for values in vars(model.atoms).values()))
    return replace(model, atoms=atoms, positions=model.positions[chosen], **terms)


def _exclusion_energy(model: Model, positions: Reals, box: Reals | None, alpha: float) -> float:
    """That of the excluded pairs other than 1-4 pairs, whose correction is part of their direct term."""
    pairs = model.fully_excluded_pairs()
    smooth = [math.erf(alpha * r) / r for r in np.maximum(geometry.lengths(positions, box, pairs), 1e-12).tolist()]
    return -model.nonbonded.coulomb_constant * float(model.atoms.charges[pairs].prod(axis=1) @ smooth)


def _extra_energy(terms: Terms, positions: Reals, box: Reals | None, angles_use_cosine: bool) -> float:
    k, *values = terms.values.T
    if terms.atoms.shape[1] == 2:
        r = geometry.lengths(positions, box, terms.atoms)
        return float(k @ (r - np.clip(r, *values)) ** 2)
    if terms.atoms.shape[1] == 3:
        theta = geometry.angles(positions, box, terms.atoms)
        return float(k @ (np.cos(theta) - np.cos(values[0]) if angles_use_cosine else theta - values[0]) ** 2)
    (n, phase), phi = values, geometry.torsions(positions, box, terms.atoms)
    return float(k @ np.where(n, 1 + np.cos(n * phi - phase), ((phi - phase + np.pi) % (2 * np.pi) - np.pi) ** 2))
