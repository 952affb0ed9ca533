"""The parts that are sums over all pairs, with their reciprocal space."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import openmm

from openmmcharmm.analysis.parts import Sides, Snapshot
from openmmcharmm.building.expressions import ewald_coefficient
from openmmcharmm.editing.editors import exceptions_are_periodic
from openmmcharmm.editing.term_arrays import particles_of, terms_of
from openmmcharmm.energies import mesh
from openmmcharmm.energies.terms import ALPHA_TIMES_CUTOFF, BETA_TIMES_CUTOFF
from openmmcharmm.forces import (
    CharmmCoulombForce,
    CharmmDihedralForce,
    CharmmLennardJonesForce,
    _lambdaSlope,
    _pairShares,
)
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.mixing import mesh_coefficients
from openmmcharmm.model.units import plain

_OPENMM_ORDER = 5


@dataclass(frozen=True)
class DirectSum:
    term: str
    force: CharmmLennardJonesForce | CharmmCoulombForce
    alpha: float = 0.0
    dielectric: float = 0.0
    has_periodic_exclusions: bool = True

    def shares(self, at: Snapshot) -> Reals:
        return self.across(at, np.zeros(0, dtype=np.int8)) / 2

    def across(self, at: Snapshot, sides: Sides) -> Reals:
        return np.frombuffer(
            _pairShares(self.force, at.positions.tobytes(), at.box.tobytes(), sides.tobytes(), *self._settings(at))
        )

    def slope(self, at: Snapshot) -> float:
        """The derivative of the energy by the alchemical parameter."""
        return _lambdaSlope(self.force, at.positions.tobytes(), at.box.tobytes(), *self._settings(at))

    def _settings(self, at: Snapshot) -> tuple[float, float, float, bool]:
        coupling = at.parameters.get(self.force.getAlchemicalParameter(), 1.0)
        return coupling, self.alpha, self.dielectric, self.has_periodic_exclusions


class ReciprocalSum:
    """`values` are charges times the root of the Coulomb constant, or LJ-PME's c. Without a grid it is converged."""

    def __init__(self, term: str, values: Reals, alpha: float, grid: Integers | None, source: Any) -> None:
        self.term, self._values, self._alpha, self._grid = term, values, alpha, grid
        self._parameter = source.getAlchemicalParameter()
        self._scaled = list(map(source.getAlchemicalParticle, range(source.getNumAlchemicalParticles())))
        self._influence = b"", np.zeros(0)

    def shares(self, at: Snapshot) -> Reals:
        everyone = np.ones(len(at.positions), dtype=bool)
        return self._values_at(at) * self._with_own(at, everyone) / 2

    def across(self, at: Snapshot, sides: Sides) -> Reals:
        return self._values_at(at) * self._potential(at, sides == 1, sides == 2)

    def slope(self, at: Snapshot) -> float:
        return float(self._values[self._scaled] @ self._with_own(at, self._scaled)[self._scaled])

    def _with_own(self, at: Snapshot, targets: Any) -> Reals:
        """The derivative of the whole energy by each target's value."""
        own = -self._alpha / math.sqrt(math.pi) if self.term == "elec" else self._alpha**6 / 12
        return self._potential(at, targets, slice(None)) + 2 * own * self._values_at(at)

    def _values_at(self, at: Snapshot) -> Reals:
        values = self._values.copy()
        values[self._scaled] *= at.parameters.get(self._parameter, 1.0)
        return values

    def _potential(self, at: Snapshot, targets: Any, sources: Any) -> Reals:
        values, fractions = self._values_at(at), at.positions @ np.linalg.inv(at.box)
        grid, order = mesh.converged_mesh(at.box, self._alpha) if self._grid is None else (self._grid, _OPENMM_ORDER)
        if self._influence[0] != at.box.tobytes():
            function = mesh.coulomb_influence if self.term == "elec" else mesh.dispersion_influence
            self._influence = at.box.tobytes(), function(at.box, self._alpha, grid, order, as_openmm=True)
        potential, charges = np.zeros(len(values)), values[sources]
        potential[targets] = mesh.mesh_potential(
            fractions[targets], fractions[sources], charges, self._influence[1], grid, order
        )
        if self.term == "elec":
            # That of the uniform background, which neutralises the sources.
            potential -= math.pi * charges.sum() / (np.diag(at.box).prod() * self._alpha**2)
        return potential


def lennard_jones_parts(force: CharmmLennardJonesForce, box: Reals, is_converged: bool) -> list[Any]:
    if force.getLJMethod() != force.PME:
        return [DirectSum("vdw", force)]
    cutoff, beta, *sizes = plain([force.getCutoffDistance(), *force.getPMEParameters()])
    if not beta:
        tolerance = force.getEwaldErrorTolerance()
        beta = ewald_coefficient(tolerance, cutoff)
        sizes = [max(math.ceil(beta * side / (3 * tolerance**0.2)), 6) for side in np.diag(box)]
    beta, grid = (BETA_TIMES_CUTOFF / cutoff, None) if is_converged else (beta, np.array(sizes))
    values = mesh_coefficients(*particles_of(force).T)
    return [DirectSum("vdw", force, beta), ReciprocalSum("vdw", values, beta, grid, force)]


def coulomb_parts(source: openmm.NonbondedForce, context: openmm.Context | None, parameter: str = "") -> list[Any]:
    """Without its exceptions. The mesh is that of the Context, or else a converged one.

    With a parameter, each offset is the whole charge of an alchemical particle.
    """
    force, method, charges = CharmmCoulombForce(), source.getNonbondedMethod(), particles_of(source)[:, 0]
    force.setAlchemicalParameter(parameter)
    for index in range(source.getNumParticleParameterOffsets() if parameter else 0):
        _, atom, charges[atom], *_ = source.getParticleParameterOffset(index)
        force.addAlchemicalParticle(atom)
    force.setName(source.getName())
    force.addParticles(charges)
    force.addExclusions(terms_of(source).atoms)
    force.setNonbondedMethod(min(method, source.CutoffPeriodic))
    force.setCutoffDistance(cutoff := source.getCutoffDistance()._value)
    if method <= source.CutoffPeriodic:
        dielectric = source.getReactionFieldDielectric() * (method != source.NoCutoff)
        return [DirectSum("elec", force, dielectric=dielectric)] * source.getIncludeDirectSpace()
    alpha, grid = ALPHA_TIMES_CUTOFF / cutoff, None
    if context is not None and method == source.Ewald:
        alpha = ewald_coefficient(source.getEwaldErrorTolerance(), cutoff)
    elif context is not None:
        alpha, *sizes = source.getPMEParametersInContext(context)
        grid = np.array(sizes)
    direct = DirectSum("elec", force, alpha, has_periodic_exclusions=exceptions_are_periodic(source))
    values = math.sqrt(CharmmDihedralForce.CoulombConstantOpenMM) * charges
    return [direct] * source.getIncludeDirectSpace() + [ReciprocalSum("elec", values, alpha, grid, force)]
