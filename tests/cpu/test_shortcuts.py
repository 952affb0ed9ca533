"""The CPU kernels take shortcuts for ordinary angles and short cosine series. These tests span their limits."""

from dataclasses import replace

import numpy as np
import openmm
import pytest

import molecules
from backends import assert_close, evaluate, on_reference, system_with
from bonded_peers import in_openmm
from openmmcharmm import CharmmAngleForce, CharmmDihedralForce
from openmmcharmm.model.bondgraph import paths


def tumbled(shapes):
    """The positions of separate groups of atoms, each turned at random."""
    turns = np.linalg.qr(np.random.default_rng(0).normal(size=(len(shapes), 3, 3)))[0]
    return (np.array(shapes) @ (turns * np.linalg.det(turns)[:, None, None])).reshape(-1, 3)


def assert_each_force_close(actual, expected, tolerance):
    assert_close(actual, expected, tolerance)
    assert np.abs(actual[1] - expected[1]).max() <= tolerance * np.abs(expected[1]).max()


@pytest.mark.parametrize("wrapped", [False, True])
def test_ordinary_molecules_with_every_part_scaled(backend, wrapped):
    terms = molecules.random_terms(3, widest=np.radians(140)).tiled(8)
    terms.dihedral_types[:, 1:3] = np.column_stack([[0, 1, 2, 3, 4, 5, 6, 3], np.pi * (np.arange(8) % 2)])
    terms = terms.wrapped() if wrapped else terms
    forces = molecules.plugin_forces(terms)
    names = molecules.scale_every_part(*forces)
    context = backend.context(in_openmm.system_of(terms, forces), terms.positions)
    scales = bending, spring, torsion, lj, coulomb = 0.7, 1.3, -0.4, 0.2, 1.9
    for name, scale in zip(names, scales, strict=True):
        context.setParameter(name, scale)
    scaled = replace(
        terms,
        angle_types=terms.angle_types * [bending, 1, spring, 1],
        dihedral_types=terms.dihedral_types * [torsion, 1, 1, 1],
        epsilon14=terms.epsilon14 * lj,
        charges=terms.charges * np.sqrt(coulomb),
    )
    expected = on_reference(in_openmm.system_of(scaled, in_openmm.custom_forces(scaled)), terms.positions)
    assert_each_force_close(evaluate(context), expected, backend.tolerance)
    # Without derivatives or the energy, the kernels leave out work.
    context = backend.context(molecules.plugin_system(scaled), terms.positions)
    alone = context.getState(getForces=True).getForces(asNumpy=True)._value
    assert_each_force_close((expected[0], alone), expected, backend.tolerance)


def test_angles_a_few_degrees_from_rest_are_accurate_at_every_size(backend):
    thetas = np.radians(np.linspace(10, 170, 1601))
    ours, standard = CharmmAngleForce(), openmm.HarmonicAngleForce()
    for first, theta in zip(range(0, 3 * len(thetas), 3), thetas, strict=True):
        ours.addAngle(first, first + 1, first + 2, ours.addAngleType(200.0, theta + 0.1))
        standard.addAngle(first, first + 1, first + 2, theta + 0.1, 400.0)
    positions = tumbled([[[0.11, 0, 0], [0, 0, 0], [0.15 * np.cos(t), 0.15 * np.sin(t), 0]] for t in thetas])
    actual = evaluate(backend.context(system_with(len(positions), ours), positions))
    expected = on_reference(system_with(len(positions), standard), positions)
    assert_each_force_close(actual, expected, backend.tolerance)


def test_cosine_series_are_accurate_at_every_turn_and_periodicity(backend):
    phis = np.radians(np.linspace(-179.9, 180.1, 721))
    positions = tumbled(
        [[[0.1, 0, -0.04], [0, 0, 0], [0, 0, 0.15], [0.1 * np.cos(p), 0.1 * np.sin(p), 0.2]] for p in phis]
    )
    quads = np.arange(len(positions)).reshape(-1, 4)
    ours, standard = system_with(len(positions)), system_with(len(positions))
    periodicities = [1, 2, 3, 4, 5, 6, 7, 24]
    for group, n in enumerate(periodicities):
        dihedrals, torsions = CharmmDihedralForce(), openmm.PeriodicTorsionForce()
        dihedrals.addDihedrals(quads, dihedrals.addDihedralType(3.0, n, 0.0))
        for quad in quads.tolist():
            torsions.addTorsion(*quad, n, 0.0, 3.0)
        for system, force in ((ours, dihedrals), (standard, torsions)):
            force.setForceGroup(group)
            system.addForce(force)
    context = backend.context(ours, positions)
    for group in range(len(periodicities)):
        expected = on_reference(standard, positions, {group})
        assert_each_force_close(evaluate(context, {group}), expected, backend.tolerance)


def test_bonds_between_tetrahedral_atoms(backend):
    terms = molecules.random_terms()
    positions, bonds = molecules.alkane(np.random.default_rng(0), 40)
    angles, dihedrals = paths(bonds)
    count = len(positions)
    terms = replace(
        terms,
        positions=positions,
        charges=np.resize(terms.charges, count),
        atom_types=np.resize(terms.atom_types, count),
        angles=np.column_stack([angles, np.arange(len(angles)) % 6]),
        dihedrals=np.column_stack([dihedrals, np.arange(len(dihedrals)) % 4]),
        dihedral_types=np.array([[2.0, 3, 0, 1], [1.5, 2, np.pi, 0.5], [-1.0, 6, 0, 0], [0.7, 1, 0, 1]]),
    )
    expected = on_reference(in_openmm.system_of(terms, in_openmm.custom_forces(terms)), positions)
    assert_each_force_close(
        evaluate(backend.context(molecules.plugin_system(terms), positions)), expected, backend.tolerance
    )
