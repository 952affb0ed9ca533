"""The parts of the Drude model. A screened pair of dipoles is four pairs of particles."""

from itertools import product

import numpy as np
import openmm

from openmmcharmm.analysis.listed import Listed, by_formula
from openmmcharmm.analysis.parts import Sides, Snapshot
from openmmcharmm.editing.editors import rows
from openmmcharmm.forces import CharmmDihedralForce
from openmmcharmm.model import Terms, bondgraph, cells, geometry
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.units import plain

_CONSTANT = CharmmDihedralForce.CoulombConstantOpenMM
_SCREENING = "(1/r+a/2)*exp(-a*r)"


def drude_parts(force: openmm.DrudeForce) -> list[Listed]:
    table = np.reshape(rows(force.getParticleParameters, force.getNumParticles()), (-1, 9))
    dipoles, periodic = Terms(table[:, :5].astype(np.int64), table[:, 5:]), force.usesPeriodicBoundaryConditions()

    def springs(at: Snapshot, terms: Terms) -> Reals:
        def vectors(atoms: Integers) -> Reals:
            return cells.steps(at.positions, at.box if periodic else None, atoms)[:, 0]

        (charge, alpha, *factors), stretch = terms.values.T, vectors(terms.atoms[:, :2])
        axes = terms.atoms[:, 1:3], terms.atoms[:, 3:5]
        factors = [np.where(axis.min(axis=1) < 0, 1, factor) for axis, factor in zip(axes, factors, strict=True)]
        across = 1 / (3 - sum(factors))
        energies = across * (stretch**2).sum(axis=1)
        for axis, factor in zip(axes, factors, strict=True):
            has_axis = axis.min(axis=1) >= 0
            along = vectors(axis[has_axis])
            squares = (stretch[has_axis] * along).sum(axis=1) ** 2 / (along**2).sum(axis=1)
            energies[has_axis] += (1 / factor - across)[has_axis] * squares
        return _CONSTANT * charge**2 / alpha * energies / 2

    screened = np.reshape(rows(force.getScreenedPairParameters, force.getNumScreenedPairs()), (-1, 3))
    first, second = (dipoles[column] for column in screened[:, :2].astype(np.int64).T)
    a = screened[:, 2] / (first.values[:, 1] * second.values[:, 1]) ** (1 / 6)
    pairs = _four_pairs(first.atoms, second.atoms, first.values[:, :1] * [1, -1], second.values[:, :1] * [1, -1], a)
    thole = by_formula("elec", pairs, ["product", "a"], f"{_CONSTANT!r}*product*(1/r-{_SCREENING})", periodic)
    return [Listed("bond", dipoles, springs, (0, 1)), thole]


class Nbthole:
    """That of the loaders, without a solute."""

    term = "elec"

    def __init__(self, force: openmm.CustomHbondForce) -> None:
        donors = rows(force.getDonorParameters, force.getNumDonors())
        acceptors = rows(force.getAcceptorParameters, force.getNumAcceptors())
        self._donors, self._acceptors = (
            Terms(np.array([row[:2] for row in side]), np.array([row[3] for row in side]))
            for side in (donors, acceptors)
        )
        *sizes, values = force.getTabulatedFunction(0).getFunctionParameters()
        self._table, self._periodic = np.reshape(values, sizes, order="F"), force.usesPeriodicBoundaryConditions()
        excluded = rows(force.getExclusionParticles, force.getNumExclusions())
        cores = np.reshape([(donors[i][0], acceptors[j][0]) for i, j in excluded], (-1, 2)).astype(np.int64)
        self._excluded, (self._cutoff,) = np.sort(bondgraph.pair_keys(*cores.T)), plain([force.getCutoffDistance()])
        self._formula = f"{force.getEnergyFunction().partition('*')[0]}*product*{_SCREENING}"

    def shares(self, at: Snapshot) -> Reals:
        return self._listed(at).shares(at)

    def across(self, at: Snapshot, sides: Sides) -> Reals:
        return self._listed(at).across(at, sides)

    def _listed(self, at: Snapshot) -> Listed:
        cores = np.union1d(self._donors.atoms[:, 0], self._acceptors.atoms[:, 0])
        near = cores[geometry.close_pairs(at.positions[cores], at.box if self._periodic else None, self._cutoff)]
        near = near[~bondgraph.contains(self._excluded, bondgraph.pair_keys(*near.T))]
        near = np.concatenate([near, near[:, ::-1]])
        i, j = (
            bondgraph.find(self._donors.atoms[:, 0], near[:, 0]),
            bondgraph.find(self._acceptors.atoms[:, 0], near[:, 1]),
        )
        first, second = self._donors[i[(i >= 0) & (j >= 0)]], self._acceptors[j[(i >= 0) & (j >= 0)]]
        types = first.values[:, 3].astype(np.int64), second.values[:, 3].astype(np.int64)
        a = self._table[types] * first.values[:, 2] * second.values[:, 2]
        share = np.where(types[0] == types[1], 0.5, 1) * (a != 0)
        pairs = _four_pairs(first.atoms, second.atoms, share[:, None] * first.values[:, :2], second.values[:, :2], a)
        return by_formula("elec", pairs, ["product", "a"], self._formula, self._periodic)


def _four_pairs(first: Integers, second: Integers, first_charges: Reals, second_charges: Reals, a: Reals) -> Terms:
    ends = list(product((0, 1), repeat=2))
    return Terms(
        np.concatenate([np.column_stack([first[:, i], second[:, j]]) for i, j in ends]),
        np.concatenate([np.column_stack([first_charges[:, i] * second_charges[:, j], a]) for i, j in ends]),
    )
