"""The parts whose terms are listed one by one. As in LAMMPS, the atoms of a term share it equally."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import openmm

from openmmcharmm.analysis.parts import OTHER, PAIR_TERMS, UNSCALED, Scale, Sides, Snapshot
from openmmcharmm.building.expressions import PERIODIC_TORSION, RB_TORSION
from openmmcharmm.conversion import standard_bonded
from openmmcharmm.editing.editors import rows
from openmmcharmm.editing.term_arrays import CUSTOM_TERMS, terms_of
from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce
from openmmcharmm.model import Terms, cells, geometry
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import plain
from openmmcharmm.recognition.expression import Expression

Energies = Callable[[Snapshot, Terms], Reals]


@dataclass(frozen=True)
class Listed:
    """A Part that is a list of bonds, angles, torsions or pairs, with the function that gives their energies."""

    term: str
    terms: Terms
    energies: Energies
    owners: Sequence[int]
    """The columns of the atoms that share a term."""

    def shares(self, at: Snapshot) -> Reals:
        return self._spread(at, self.terms) / len(self.owners)

    def across(self, at: Snapshot, sides: Sides) -> Reals:
        return self._spread(at, self.crossing(sides))

    def crossing(self, sides: Sides) -> Terms:
        return self.terms[sides[self.terms.atoms[:, 0]] + sides[self.terms.atoms[:, -1]] == 3]

    def _spread(self, at: Snapshot, terms: Terms) -> Reals:
        energies = np.broadcast_to(self.energies(at, terms) if len(terms) else 0.0, len(terms))
        owners = terms.atoms[:, list(self.owners)]
        return np.bincount(owners.ravel(), np.repeat(energies, len(self.owners)), len(at.positions)).astype(float)


def by_formula(
    term: str, terms: Terms, names: Sequence[str], formula: str, periodic: bool, scale: Scale = UNSCALED
) -> Listed:
    """The formula has r, from the first atom to the last along the chain, or theta."""
    expression, size = Expression(None, formula), terms.atoms.shape[1]
    is_distance = size == 2 or term in ("urey_bradley", *PAIR_TERMS)

    def energies(at: Snapshot, chosen: Terms) -> Reals:
        box, values = at.box if periodic else None, dict(zip(names, chosen.values.T, strict=True))
        if is_distance:
            values["r"] = np.linalg.norm(cells.steps(at.positions, box, chosen.atoms).sum(axis=1), axis=1)
        else:
            values["theta"] = (geometry.angles if size == 3 else geometry.torsions)(at.positions, box, chosen.atoms)
        return scale.at(at) * expression.compute(at.parameters | values)

    return Listed(term, terms, energies, (0, -1) if term in PAIR_TERMS else range(size))


def listed_parts(term: str, force: Any, scales: Sequence[Scale]) -> list[Listed] | None:
    """None for a class whose terms are not known. `scales` are those of the parts of a plugin's force."""
    periodic = force.usesPeriodicBoundaryConditions()
    if isinstance(force, CharmmAngleForce | CharmmDihedralForce):
        return list(_plugin_parts(term, force, scales))
    for cls, (word, _) in CUSTOM_TERMS.items():
        if isinstance(force, cls):
            return [by_formula(term, terms_of(force), _names(force, word), force.getEnergyFunction(), periodic)]
    if isinstance(force, openmm.HarmonicBondForce | openmm.HarmonicAngleForce):
        variable = "r" if isinstance(force, openmm.HarmonicBondForce) else "theta"
        return [by_formula(term, terms_of(force), ["x0", "k"], f"k*({variable}-x0)^2/2", periodic)]
    if isinstance(force, openmm.PeriodicTorsionForce):
        return [by_formula(term, terms_of(force), ["n", "phase", "k"], PERIODIC_TORSION, periodic)]
    if isinstance(force, openmm.RBTorsionForce):
        table = np.reshape(rows(force.getTorsionParameters, force.getNumTorsions()), (-1, 10))
        terms = Terms(table[:, :4].astype(np.int64), table[:, 4:])
        return [by_formula(term, terms, [f"c{n}" for n in range(6)], RB_TORSION, periodic)]
    if isinstance(force, openmm.CMAPTorsionForce):
        return [_cmap(force)]
    return [_external(force)] if isinstance(force, openmm.CustomExternalForce) else None


def _names(force: Any, word: str) -> list[str]:
    count = getattr(force, f"getNumPer{word}Parameters")()
    return [getattr(force, f"getPer{word}ParameterName")(index) for index in range(count)]


def _plugin_parts(term: str, force: Any, scales: Sequence[Scale]) -> Iterator[Listed]:
    terms, periodic = terms_of(force), force.usesPeriodicBoundaryConditions()
    if isinstance(force, CharmmAngleForce):
        names = ["k", "theta0", "kUB", "rUB"]
        yield by_formula("angle", terms, names, "k*(theta-theta0)^2", periodic, scales[0])
        yield by_formula("urey_bradley", terms, names, "kUB*(r-rUB)^2", periodic, scales[1])
        return
    names = ["k", "n", "phase", "weight", "chargeProd", "sigma", "epsilon"]
    yield by_formula(term, terms, names, PERIODIC_TORSION, periodic, scales[0])
    for name, formula, column, scale in (
        ("vdw14", standard_bonded.lennard_jones_expression(force), 6, scales[1]),
        ("elec14", standard_bonded.coulomb_expression(force), 4, scales[2]),
    ):
        pairs = terms[terms.values[:, 3] * terms.values[:, column] != 0]
        yield by_formula(name, pairs, names, f"weight*({formula})", periodic, scale)


def _cmap(force: openmm.CMAPTorsionForce) -> Listed:
    """OpenMM's patches make up a periodic cubic spline in both angles, which is here a sum of B-splines."""
    table = np.reshape(rows(force.getTorsionParameters, force.getNumTorsions()), (-1, 9)).astype(np.int64)
    periodic, maps = force.usesPeriodicBoundaryConditions(), {}
    for index in np.unique(table[:, 0]).tolist():
        size, values = plain(force.getMapParameters(index))
        response = (2 + np.cos(2 * np.pi * np.fft.fftfreq(size))) / 3
        maps[index] = np.fft.ifft2(np.fft.fft2(np.reshape(values, (size, size)).T) / np.outer(response, response)).real

    def energies(at: Snapshot, terms: Terms) -> Reals:
        found = np.zeros(len(terms))
        for index, grid in maps.items():
            chosen, points, weights = terms.values[:, 0] == index, [], []
            for half in np.hsplit(terms.atoms[chosen], 2):
                turns = geometry.torsions(at.positions, at.box if periodic else None, half) / (2 * np.pi)
                cell, t = np.divmod(turns * len(grid), 1)
                points.append((cell.astype(np.int64)[:, None] + np.arange(-1, 3)) % len(grid))
                gaps = np.abs(t[:, None] - np.arange(-1, 3))
                weights.append(((2 - gaps) ** 3 - 4 * np.maximum(1 - gaps, 0) ** 3) / 6)
            found[chosen] = np.einsum("nij,ni,nj->n", grid[points[0][:, :, None], points[1][:, None]], *weights)
        return found

    return Listed("cmap", Terms(table[:, 1:], table[:, :1].astype(float)), energies, (0, 1, 2, 3, 7))


def _external(force: openmm.CustomExternalForce) -> Listed:
    expression, names = Expression(force), ["x", "y", "z", *_names(force, "Particle")]
    listed = [[atom, *values] for atom, values in rows(force.getParticleParameters, force.getNumParticles())]
    table = np.reshape(listed, (-1, len(names) - 2))

    def energies(at: Snapshot, terms: Terms) -> Reals:
        def apply(name: str, arguments: list[Any]) -> Any:
            if name != "periodicdistance":
                return expression.apply(name, arguments)
            gaps = np.subtract(*np.split(np.stack(np.broadcast_arrays(*arguments), axis=-1), 2, axis=-1))
            return np.linalg.norm(gaps - cells.images(gaps, at.box) @ at.box, axis=-1)

        columns = np.hstack([at.positions[terms.atoms[:, 0]], terms.values]).T
        return expression.compute(at.parameters | dict(zip(names, columns, strict=True)), apply)

    return Listed(OTHER, Terms(table[:, :1].astype(np.int64), table[:, 1:]), energies, (0,))
