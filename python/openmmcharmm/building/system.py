"""The System of a Model."""

import logging
import math

import numpy as np
import openmm

from openmmcharmm.building import constraints
from openmmcharmm.building.bonded import bonded_forces
from openmmcharmm.building.constraint_angles import constraint_angles
from openmmcharmm.building.drude import NBTHOLE, drude_forces, nbthole_force
from openmmcharmm.building.nonbonded import nonbonded_forces
from openmmcharmm.building.pairs import pair_forces, with_pairs_on_dihedrals
from openmmcharmm.building.topology import box_vectors
from openmmcharmm.errors import InputError
from openmmcharmm.forces import CharmmLennardJonesForce
from openmmcharmm.model import Model, Terms


def build_system(
    model: Model,
    rigid: constraints.Rigid | None = None,
    keep_rigid_terms: bool = False,
    with_coulomb: bool = True,
    by_term: bool = False,
) -> openmm.System:
    """`with_coulomb` concerns only the pairs that are not excluded. With `by_term`, none is merged for speed."""
    logging.getLogger(__name__).info("Building a System of %s atoms", f"{len(model.positions):,}")
    system = openmm.System()
    for mass in model.atoms.masses.tolist():
        system.addParticle(mass)
    if model.box is not None:
        _require_room_for_cutoff(model, float(np.diag(model.box).min()))
        system.setDefaultPeriodicBoxVectors(*(box_vectors(model) or []))
    _add_lone_pairs(system, model)
    lengths = {}
    if rigid is not None:
        lengths = constraints.distances(model, rigid)
        for pair, distance in lengths.items():
            system.addConstraint(*pair, distance)
        model = model if keep_rigid_terms else constraints.without(model, rigid)

    model = with_pairs_on_dihedrals(model)
    # Most 1-4 pairs of the Drude model are on no dihedral, and exceptions are faster than a custom force.
    has_exceptions = len(model.drudes) > 0 and model.nonbonded.elec == "pme" and not by_term
    pairs = [(name, force) for name, force in pair_forces(model) if not (has_exceptions and name.startswith("elec"))]
    bonded = [*bonded_forces(model), *drude_forces(model), *pairs]
    for _, force in bonded:
        force.setUsesPeriodicBoundaryConditions(model.box is not None)
    nonbonded = list(nonbonded_forces(model, with_coulomb, has_exceptions))
    if (nbthole := nbthole_force(model)) is not None:
        nonbonded.append((NBTHOLE, nbthole))
    for name, force in [*bonded, *nonbonded]:
        force.setName(name)
        system.addForce(force)
    for _, force in nonbonded:
        # This is where an alchemical factory, say, would not look for the Lennard-Jones terms.
        if isinstance(force, CharmmLennardJonesForce):
            force.setReplacesStandardForces(True)
    if lengths:
        angles = Terms(model.angles.atoms, model.angles.values[:, 1:2])
        if repeated := constraint_angles(model.atoms.masses, np.array(list(lengths)), angles):
            system.addForce(repeated)
    return system


def _require_room_for_cutoff(model: Model, width: float) -> None:
    cutoff = model.nonbonded.longest_cutoff
    if 2 * cutoff > width * (1 + 1e-12):
        raise InputError(
            f"the cutoff, {10 * cutoff:g} Å, is more than half the width of the cell, {10 * width:g} Å. OpenMM counts "
            "only the nearest image of each atom, so it needs a larger cell or a shorter cutoff to run this system. "
            "Its energies can still be computed and compared."
        )


def lone_pair_site(hosts: list[int], values: list[float]) -> openmm.LocalCoordinatesSite:
    """From a row of a Model's lone_pairs or collinear_pairs."""
    if len(hosts) == 2:
        distance, scale = values
        return openmm.LocalCoordinatesSite(
            hosts, [1 + scale, -scale], [1.0, -1.0], [0.0, 0.0], openmm.Vec3(distance, 0, 0)
        )
    distance, theta, phi = values
    # x runs from the first host to the second, or to the middle of the other two. The third lies towards +y.
    x_weights = [-1.0, 1.0, 0.0] if distance > 0 else [-1.0, 0.5, 0.5]
    direction = openmm.Vec3(math.cos(theta), math.sin(theta) * math.cos(phi), -math.sin(theta) * math.sin(phi))
    return openmm.LocalCoordinatesSite(hosts, [1.0, 0.0, 0.0], x_weights, [0.0, -1.0, 1.0], abs(distance) * direction)


def _add_lone_pairs(system: openmm.System, model: Model) -> None:
    sites = {}
    for (site, *hosts), values in [*model.lone_pairs.rows(), *model.collinear_pairs.rows()]:
        sites[site] = lone_pair_site(hosts, values)
    for (site, *hosts), (weight,) in model.average_sites.rows():
        sites[site] = openmm.ThreeParticleAverageSite(*hosts, 1 - 2 * weight, weight, weight)
    centres: dict[int, dict[int, float]] = {}
    for (site, host), (weight,) in model.centre_sites.rows():
        centres.setdefault(site, {})[host] = weight
    for site, weights in centres.items():
        # A frame takes two particles, though this one has no axes.
        hosts, shares = ([*values, *values][: max(len(weights), 2)] for values in (weights, weights.values()))
        no_axis, origin = [0.0] * len(hosts), [share / sum(shares) for share in shares]
        sites[site] = openmm.LocalCoordinatesSite(hosts, origin, no_axis, no_axis, openmm.Vec3(0, 0, 0))
    for site, rule in sites.items():
        system.setParticleMass(site, 0.0)
        system.setVirtualSite(site, rule)
