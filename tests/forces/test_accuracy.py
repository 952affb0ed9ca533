"""The bonded forces against LAMMPS, OpenMM's own forces and finite differences."""

from dataclasses import replace

import numpy as np
import openmm
import pytest

import backends
import molecules
from backends import assert_close, evaluate, on_reference, system_with
from bonded_peers import in_lammps, in_openmm
from openmmcharmm import CharmmAngleForce, CharmmDihedralForce, getEnergyParts
from openmmcharmm.model.bondgraph import paths

LAMMPS_STYLES = {
    "plain": ("lj/charmm/coul/charmm 2.9 3.5", "charmm", CharmmDihedralForce.CoulombConstantLAMMPS),
    "switched": ("lj/charmmfsw/coul/long 2.9 3.5", "charmmfsw", CharmmDihedralForce.CoulombConstantCHARMM),
    "force-shift": ("lj/charmmfsw/coul/charmmfsh 2.9 3.5 3.3", "charmmfsw", CharmmDihedralForce.CoulombConstantCHARMM),
    "implicit": ("lj/charmm/coul/charmm/implicit 2.9 3.5", "charmm", CharmmDihedralForce.CoulombConstantLAMMPS),
}


@pytest.fixture(scope="module")
def terms():
    return molecules.random_terms().wrapped()


def lammps_result(terms, method, folder):
    lmp = in_lammps.load(terms, folder, *LAMMPS_STYLES[method][:2])
    return in_lammps.energy(lmp), in_lammps.forces(lmp)


@pytest.mark.usefixtures("lammps_folder")
def test_every_method_agrees_with_lammps(backend, terms, tmp_path):
    system = in_openmm.system_of(terms, [])
    for group, (method, (_, _, constant)) in enumerate(LAMMPS_STYLES.items()):
        angles, dihedrals = molecules.plugin_forces(terms, method)
        dihedrals.setCoulombConstant(constant)
        for force in (angles, dihedrals):
            force.setUsesPeriodicBoundaryConditions(True)
            force.setForceGroup(group)
            system.addForce(force)
    context = backend.context(system, terms.positions)
    for group, method in enumerate(LAMMPS_STYLES):
        energy, forces = lammps_result(terms, method, tmp_path)
        if method == "implicit":
            # LAMMPS's implicit Coulomb force is half of its energy's gradient.
            forces = 2 * forces - lammps_result(replace(terms, charges=0 * terms.charges), method, tmp_path)[1]
        assert_close(evaluate(context, {group}), (energy, forces), backend.tolerance)


@pytest.mark.usefixtures("lammps_folder")
def test_the_parts_are_those_of_lammps(terms, tmp_path):
    angles, dihedrals = molecules.plugin_forces(terms)
    dihedrals.setCoulombConstant(dihedrals.CoulombConstantLAMMPS)
    context = backends.CPU.context(in_openmm.system_of(terms, [angles, dihedrals]), terms.positions)
    angle, spring, *others = (energy._value for energy in getEnergyParts(context).values())
    lmp = in_lammps.load(terms, tmp_path)
    expected = [in_lammps.energy(lmp, name) for name in ("eangle", "edihed", "evdwl", "ecoul")]
    assert [angle + spring, *others] == pytest.approx(expected, rel=1e-9)
    unsprung = in_lammps.load(replace(terms, angle_types=terms.angle_types * [1, 1, 0, 0]), tmp_path)
    assert angle == pytest.approx(in_lammps.energy(unsprung, "eangle"), rel=1e-9)


def test_shift_agrees_with_its_formula(backend):
    terms = molecules.random_terms(1)
    custom = in_openmm.custom_forces(terms)
    shifted = f"q/r*(1-(r/{molecules.COULOMB_CUTOFF})^2)^2"
    custom[3].setEnergyFunction(custom[3].getEnergyFunction().replace("q/r", shifted))
    context = backend.context(molecules.plugin_system(terms, "shift"), terms.positions)
    assert_close(
        evaluate(context), on_reference(in_openmm.system_of(terms, custom), terms.positions), backend.tolerance
    )


@pytest.mark.parametrize("backend", backends.WIDTHS, ids=lambda backend: backend.label, indirect=True)
@pytest.mark.parametrize("periodic", [False, True])
def test_threads_keep_their_accuracy_3000_nm_from_the_origin(backend, periodic):
    terms = molecules.random_terms(2).tiled(60)
    terms = terms.wrapped() if periodic else terms
    system = molecules.plugin_system(terms)
    context = backend.context(system, terms.positions + np.array([3000, -3000, 3000]))
    expected = on_reference(in_openmm.system_of(terms, in_openmm.custom_forces(terms)), terms.positions)
    assert_close(evaluate(context), expected, backend.tolerance)
    assert_close((expected[0], context.getState(getForces=True).getForces(asNumpy=True)._value), expected, 2e-5)


def test_a_linear_group_keeps_its_restoring_force(backend):
    force = CharmmAngleForce()
    force.addAngle(0, 1, 2, force.addAngleType(90.0, np.pi))
    context = backend.context(system_with(3, force))
    bend = 1e-3
    context.setPositions([[-0.147, 0, 0], [0, 0, 0], [0.118 * np.cos(bend), 0.118 * np.sin(bend), 0]])
    energy, forces = evaluate(context)
    assert energy == pytest.approx(90 * bend**2, rel=1e-4)
    assert forces[[0, 2], 1] == pytest.approx(-2 * 90 * bend / np.array([0.147, 0.118]), rel=1e-4)


@pytest.mark.parametrize("phase", [0.0, 0.3])
def test_collinear_and_coincident_atoms_give_finite_forces(backend, phase):
    angles, dihedrals = CharmmAngleForce(), CharmmDihedralForce()
    angles.addAngle(0, 1, 2, angles.addAngleType(90.0, 2.0, 50.0, 0.2))
    dihedrals.addDihedral(0, 1, 2, 3, dihedrals.addDihedralType(3.0, 2, phase))
    dihedrals.setForceGroup(1)
    context = backend.context(system_with(4, angles, dihedrals))
    for first in (-0.125, 0.25, 0.0, 0.125):
        context.setPositions([[first, 0, 0], [0, 0, 0], [0.125, 0, 0], [0.2, 0.1, 0]])
        assert np.isfinite(evaluate(context)[1]).all()
        energy, forces = evaluate(context, {1})
        assert energy == pytest.approx(3.0) and not forces.any()


@pytest.mark.parametrize("method", molecules.METHODS)
def test_forces_are_the_gradient_of_the_energy(terms, method):
    context = backends.REFERENCE.context(molecules.plugin_system(terms, method), terms.positions)
    forces = evaluate(context)[1]
    step = 1e-7 * np.random.default_rng(0).normal(size=forces.shape)
    energies = []
    for sign in (1, -1):
        context.setPositions(terms.positions + sign * step)
        energies.append(evaluate(context)[0])
    assert (energies[1] - energies[0]) / 2 == pytest.approx(np.sum(forces * step), rel=1e-6)


def test_nve_conserves_energy(backend):
    chain = [(i, i + 1) for i in range(19)]
    angles, dihedrals, bonds = CharmmAngleForce(), CharmmDihedralForce(), openmm.HarmonicBondForce()
    triples, quads = paths(chain)
    angles.addAngles(triples, angles.addAngleType(250.0, 1.95, 4000.0, 0.25))
    dihedrals.addDihedrals(quads, dihedrals.addDihedralType(2.0, 3, 0.4, 1.0), 0.02, 0.3, 0.1)
    for i, j in chain:
        bonds.addBond(i, j, 0.15, 1e5)
    zigzag = [[0.124 * i, 0.084 * (i % 2), 0] for i in range(20)]
    context = backend.context(system_with(20, angles, dihedrals, bonds), zigzag, openmm.VerletIntegrator(0.0002))
    context.setVelocitiesToTemperature(300, 1)
    totals = []
    for _ in range(10):
        context.getIntegrator().step(100)
        state = context.getState(getEnergy=True)
        totals.append((state.getKineticEnergy() + state.getPotentialEnergy())._value)
    assert np.ptp(totals) < 2e-3 * state.getKineticEnergy()._value
