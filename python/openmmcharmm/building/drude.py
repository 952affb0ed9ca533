"""The Drude model on OpenMM's own forces."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import openmm

from openmmcharmm.forces import CharmmDihedralForce
from openmmcharmm.model import Model, Terms
from openmmcharmm.model.units import plain

NBTHOLE = "NBTHOLE"
"""The name of that force."""

_CONSTANT = CharmmDihedralForce.CoulombConstantOpenMM
_LEAST_CHARGE = 1e-9
_SLACK = 1e18
"""A polarisability times this leaves no spring."""


def drude_forces(model: Model) -> Iterator[tuple[str, Any]]:
    if len(model.drudes):
        yield "drude", _drude_force(model)
    if len(model.drudes) and model.nonbonded.drude_wall is not None:
        k, start, power = model.nonbonded.drude_wall
        wall = openmm.CustomBondForce(f"{k!r}*max(r-{start!r},0)^{power!r}")
        for core, drude in model.drudes.atoms.tolist():
            wall.addBond(core, drude)
        yield "bond", wall


def _drude_force(model: Model) -> openmm.DrudeForce:
    """DrudeForce takes its springs from the charge and the polarisability, so each gets the one that gives its k."""
    force, scale = openmm.DrudeForce(), math.sqrt(model.nonbonded.coulomb_constant / _CONSTANT)
    anisotropies = {atoms[0]: (atoms[2:], values) for atoms, values in model.anisotropies.rows()}
    added = {}
    for (core, drude), (k, _) in model.drudes.rows():
        axes, (k11, k22, k33) = anisotropies.get(core, ([-1, -1, -1], [0.0, 0.0, 0.0]))
        charge = scale * float(model.atoms.charges[drude]) or _LEAST_CHARGE
        along = _CONSTANT * charge**2 / (2 * (k + k33 + np.array([k11, k22, 0])))
        alpha = float(along.mean())
        added[core] = force.addParticle(drude, core, *axes, charge, alpha, along[0] / alpha, along[1] / alpha), alpha
    for (first, _, second, _), (screening,) in model.thole_pairs.rows():
        (i, alpha_i), (j, alpha_j) = added[first], added[second]
        force.addScreenedPair(i, j, screening * (alpha_i * alpha_j) ** (1 / 6))
    return force


def copy_of_drude_force(
    source: openmm.DrudeForce, keeps_pair: Callable[[int], bool], has_springs: bool = True
) -> openmm.DrudeForce:
    """With those of its screened pairs whose index is kept."""
    force, slack = openmm.DrudeForce(), 1 if has_springs else _SLACK
    force.setName(source.getName())
    force.setForceGroup(source.getForceGroup())
    force.setUsesPeriodicBoundaryConditions(source.usesPeriodicBoundaryConditions())
    for index in range(source.getNumParticles()):
        *start, alpha, first, second = plain(source.getParticleParameters(index))
        force.addParticle(*start, slack * alpha, first, second)
    for index in filter(keeps_pair, range(source.getNumScreenedPairs())):
        i, j, thole = plain(source.getScreenedPairParameters(index))
        force.addScreenedPair(i, j, thole * slack ** (1 / 3))
    return force


def springs_and_screening(force: openmm.DrudeForce) -> dict[str, openmm.DrudeForce]:
    """The two parts of its energy, by the terms in which CHARMM counts them."""
    return {
        "bond": copy_of_drude_force(force, lambda _: False),
        "elec": copy_of_drude_force(force, lambda _: True, False),
    }


def nbthole_force(model: Model) -> openmm.CustomHbondForce | None:
    """A donor and an acceptor are each a core and its Drude particle, so all four terms have the cutoff of the cores.

    The rarer of two types is the donor. A type that is paired with itself is both, and each way counts half.
    """
    if model.nbthole is None or not model.nonbonded.nbthole_cutoff:
        return None
    types = model.atoms.lj_types[model.drudes.atoms[:, 0]]
    counts = np.bincount(types, minlength=len(model.nbthole))
    ranks = np.argsort(np.argsort(counts, kind="stable"))
    table = model.nbthole * (ranks[:, None] <= ranks) * np.outer(counts, counts).astype(bool)
    if not table.any():
        return None
    force = openmm.CustomHbondForce(_nbthole_expression(model.nonbonded.coulomb_constant))
    force.addTabulatedFunction("thole", openmm.Discrete2DFunction(*table.shape, table.T.ravel()))
    force.setNonbondedMethod(force.CutoffNonPeriodic if model.box is None else force.CutoffPeriodic)
    force.setCutoffDistance(model.nonbonded.nbthole_cutoff)
    values = np.column_stack([model.atoms.charges[model.drudes.atoms], model.drudes.values[:, 1] ** (-1 / 6), types])
    dipoles = Terms(model.drudes.atoms, values)
    for name in ("core", "drude", "inverseRadius", "type"):
        force.addPerDonorParameter(f"{name}1")
        force.addPerAcceptorParameter(f"{name}2")
    donors = {atoms[0]: force.addDonor(*atoms, -1, row) for atoms, row in dipoles[table.any(axis=1)[types]].rows()}
    acceptors = {
        atoms[0]: force.addAcceptor(*atoms, -1, row) for atoms, row in dipoles[table.any(axis=0)[types]].rows()
    }
    excluded = np.concatenate([model.thole_pairs.atoms[:, [0, 2]], model.thole_pairs.atoms[:, [2, 0]]])
    excluded = excluded[table[tuple(model.atoms.lj_types[excluded].T)] != 0]
    for first, second in [*excluded.tolist(), *((core, core) for core in donors if core in acceptors)]:
        force.addExclusion(donors[first], acceptors[second])
    return force


def _nbthole_expression(constant: float) -> str:
    """The CPU platform's NbtholeKernel knows the force by this text."""
    pairs = [
        (f"{a}1*{b}2", f"r{i}{j}")
        for i, a in enumerate(("core", "drude"), 1)
        for j, b in enumerate(("core", "drude"), 1)
    ]
    terms = "+".join(f"{product}*(1/{r}+a/2)*exp(-a*{r})" for product, r in pairs)
    distances = ";".join(f"{r}=distance(d{r[1]},a{r[2]})" for _, r in pairs)
    share = "select(a,select(type1-type2,1,0.5),0)"
    return f"{-constant!r}*{share}*({terms});a=thole(type1,type2)*inverseRadius1*inverseRadius2;{distances}"
