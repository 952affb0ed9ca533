"""getLambdaDerivatives()."""

import weakref
from collections.abc import Callable
from typing import Any

import numpy as np
import openmm
from openmm import unit

from openmmcharmm.alchemy.solute import ELECTROSTATICS, STERICS
from openmmcharmm.analysis import nonbonded
from openmmcharmm.analysis.naming import default_parameters
from openmmcharmm.analysis.parts import Snapshot
from openmmcharmm.editing.copying import copy_of
from openmmcharmm.editing.editors import rows
from openmmcharmm.editing.late_edits import forces_of
from openmmcharmm.editing.term_arrays import particles_of
from openmmcharmm.forces import CharmmCoulombForce, CharmmLennardJonesForce
from openmmcharmm.model.units import attach, plain

_NAMES = STERICS, ELECTROSTATICS
_STEP = 1e-5
_CACHE: "weakref.WeakKeyDictionary[openmm.Context, dict[Any, tuple[Any, Any]]]" = weakref.WeakKeyDictionary()
"""What takes long to make, for each Context, each with the values that it was made from."""


def getLambdaDerivatives(context: openmm.Context) -> dict[str, unit.Quantity]:
    """Return dU/dλ for `lambda_sterics` and `lambda_electrostatics`, for thermodynamic integration.

    They count every force that has the parameter, with reciprocal space and the dispersion correction. They are
    computed in double precision from the Context's positions and its System, so the Context is unchanged.
    """
    state, system = context.getState(getPositions=True, getParameters=True), context.getSystem()
    box = state.getPeriodicBoxVectors(asNumpy=True)._value
    at = Snapshot(state.getPositions(asNumpy=True)._value, box, dict(state.getParameters()))
    if not at.parameters.keys() & set(_NAMES):
        raise ValueError(f"the Context has no parameter {' or '.join(_NAMES)}; createAlchemicalSystem() adds them")
    slopes, others = dict.fromkeys(_NAMES, 0.0), []
    for index, force in enumerate(forces_of(system)):
        if names := [name for name in _NAMES if name in default_parameters([force])]:
            parts = _analytic_parts(context, index, force, names[0]) if len(names) == 1 else None
            others += [force] * (parts is None)
            slopes[names[0]] += sum(part.slope(at) for part in parts or [])
    if others:
        signature = [openmm.XmlSerializer.serialize(force) for force in others]
        probe = _kept(context, "probe", signature, lambda: _probe(others, len(at.positions), box))
        for name, slope in _central_differences(probe, at).items():
            slopes[name] += slope
    return {name: attach(slope, "energy") for name, slope in slopes.items()}


def _kept(context: openmm.Context, key: Any, signature: Any, make: Callable[[], Any]) -> Any:
    store = _CACHE.setdefault(context, {})
    if key not in store or store[key][0] != signature:
        store[key] = signature, make()
    return store[key][1]


def _analytic_parts(context: openmm.Context, index: int, force: Any, name: str) -> list[Any] | None:
    if isinstance(force, CharmmLennardJonesForce):
        return nonbonded.lennard_jones_parts(
            force, np.array(plain(context.getSystem().getDefaultPeriodicBoxVectors())), False
        )
    if isinstance(force, CharmmCoulombForce):
        return [nonbonded.DirectSum("elec", force)]
    if not isinstance(force, openmm.NonbondedForce) or force.getNumExceptionParameterOffsets():
        return None
    particles, offsets = (
        particles_of(force),
        rows(force.getParticleParameterOffset, force.getNumParticleParameterOffsets()),
    )
    is_whole = all(
        used == name and not (particles[atom, 0] or sigma or epsilon) for used, atom, _, sigma, epsilon in offsets
    )
    if not is_whole or len({row[1] for row in offsets}) < len(offsets) or force.getNonbondedMethod() == force.Ewald:
        return None
    signature = (
        particles.tobytes(),
        offsets,
        force.getNumExceptions(),
        force.getNonbondedMethod(),
        force.getCutoffDistance(),
        force.getPMEParameters(),
        force.getEwaldErrorTolerance(),
    )
    return _kept(context, index, signature, lambda: nonbonded.coulomb_parts(force, context, name))


def _probe(forces: list[Any], count: int, box: Any) -> openmm.Context:
    system = openmm.System()
    system.setDefaultPeriodicBoxVectors(*box)
    for _ in range(count):
        system.addParticle(1.0)
    for force in forces:
        system.addForce(copy_of(force))
    return openmm.Context(system, openmm.VerletIntegrator(0.001), openmm.Platform.getPlatformByName("Reference"))


def _central_differences(probe: openmm.Context, at: Snapshot) -> dict[str, float]:
    """They are exact for the solute's 1-4 pairs, which are linear, and for anything quadratic."""
    probe.setPeriodicBoxVectors(*at.box)
    probe.setPositions(at.positions)
    names, slopes = list(probe.getParameters()), {}
    for name in names:
        probe.setParameter(name, at.parameters[name])
    for name in (name for name in _NAMES if name in names):
        energies = []
        for step in (_STEP, -_STEP):
            probe.setParameter(name, at.parameters[name] + step)
            energies.append(probe.getState(getEnergy=True).getPotentialEnergy()._value)
        probe.setParameter(name, at.parameters[name])
        slopes[name] = (energies[0] - energies[1]) / (2 * _STEP)
    return slopes
