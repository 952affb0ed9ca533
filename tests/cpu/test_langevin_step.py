"""The plugin's step for LangevinMiddleIntegrator is OpenMM's, with noise of its own."""

import copy
from functools import cache

import numpy as np
import openmm
import pytest
from openmm import app
from scipy import stats

import backends
from backends import REFERENCE, system_with
from openmmcharmm import CharmmAngleForce, convertSystem
from openmmcharmm.commands import samples

BOLTZMANN = 0.00831446261815324


def on_threads(count):
    return backends.Backend("", "CPU", 0, {"Threads": str(count)})


def langevin(temperature, friction, seed=7):
    integrator = openmm.LangevinMiddleIntegrator(temperature, friction, 0.002)
    integrator.setRandomNumberSeed(seed)
    integrator.setConstraintTolerance(1e-9)
    return integrator


def state_of(context):
    state = context.getState(getPositions=True, getVelocities=True)
    return np.array([state.getPositions(asNumpy=True)._value, state.getVelocities(asNumpy=True)._value])


@cache
def villin(constraints):
    """With 200 waters, a fixed one, a virtual site, and a constraint between two distant atoms."""
    model = samples.villin()
    model.delete([residue for residue in model.topology.residues() if residue.name == "HOH"][200:])
    system = samples.charmm36(model.topology).createSystem(model.topology, constraints=constraints)
    positions = np.array(model.positions._value)
    for index in reversed(range(system.getNumForces())):
        if "Nonbonded" in type(system.getForce(index)).__name__:
            system.removeForce(index)
    for atom in range(len(positions) - 3, len(positions)):
        system.setParticleMass(atom, 0)
    system.addConstraint(582, 4, np.linalg.norm(positions[582] - positions[4]))
    system.setVirtualSite(system.addParticle(0), openmm.TwoParticleAverageSite(0, 700, 0.3, 0.7))
    return convertSystem(system), np.vstack([positions, np.zeros(3)])


@pytest.mark.parametrize("constraints", [app.HBonds, app.AllBonds], ids=str)
def test_without_noise_it_follows_the_reference_platform(constraints):
    system, positions = villin(constraints)
    states = []
    for backend in (REFERENCE, on_threads(3)):
        context = backend.context(system, positions, langevin(0, 20))
        context.applyConstraints(1e-9)
        context.setVelocities(np.random.default_rng(0).normal(0, 0.3, positions.shape))
        context.getIntegrator().step(4)
        context.getIntegrator().setStepSize(0.001)
        context.getIntegrator().step(4)
        assert (context.getStepCount(), context.getTime()._value) == (8, pytest.approx(0.012))
        states.append(state_of(context))
    assert states[1][0] == pytest.approx(states[0][0], abs=1e-6)
    assert states[1][1] == pytest.approx(states[0][1], abs=2e-4)


def free_particles(count):
    system = system_with(count, CharmmAngleForce())
    for atom in range(count):
        system.setParticleMass(atom, 1 + atom % 7)
    return system, np.zeros((count, 3))


@pytest.mark.parametrize("width", backends.WIDTHS, ids=lambda backend: backend.label)
def test_the_noise_is_normal_and_independent(width):
    """With this much friction, each step's velocities are the noise alone."""
    width.skip_if_absent()
    context = width.context(*free_particles(4000), langevin(300, 1e5))
    samples = []
    for _ in range(60):
        context.getIntegrator().step(1)
        samples.append(state_of(context)[1] * np.sqrt((1 + np.arange(4000) % 7) / (BOLTZMANN * 300))[:, None])
    noise = np.reshape(samples, (60, -1))
    error = noise.size**-0.5
    assert stats.kstest(noise.ravel(), "norm").pvalue > 1e-3
    assert noise.var() == pytest.approx(1, abs=4 * 2**0.5 * error)
    assert np.mean(noise**4) == pytest.approx(3, abs=4 * 96**0.5 * error)
    # Between any two steps, and any two components of any two atoms. Squares would show a shared radius.
    for values in (noise, (noise**2 - 1) / 2**0.5):
        correlations = np.fft.irfft2(np.abs(np.fft.rfft2(values)) ** 2).ravel()[1:] / noise.size
        assert np.abs(correlations).max() < 6 * error


def test_a_seed_and_a_checkpoint_repeat_a_run_on_any_number_of_threads():
    def run(threads, seed):
        context = on_threads(threads).context(*free_particles(9000), langevin(300, 1, seed))
        context.getIntegrator().step(3)
        checkpoint = context.createCheckpoint()
        context.getIntegrator().step(5)
        first = state_of(context)
        context.loadCheckpoint(checkpoint)
        context.getIntegrator().step(5)
        assert np.array_equal(state_of(context), first)
        return first

    assert np.array_equal(run(1, 7), run(45, 7))
    assert not np.array_equal(run(1, 7), run(1, 8))


def test_the_switch_and_a_system_without_a_plugin_force_get_openmms_step(monkeypatch):
    def run(system):
        context = on_threads(1).context(system, np.zeros((10, 3)), langevin(300, 1))
        context.getIntegrator().step(2)
        return state_of(context)

    ours = free_particles(10)[0]
    stock = copy.copy(ours)
    stock.removeForce(0)
    expected = run(stock)
    assert not np.array_equal(run(ours), expected)
    monkeypatch.setenv("OPENMM_CHARMM_KERNELS", "openmm")
    assert np.array_equal(run(ours), expected)


def test_whole_steps_of_villin_on_far_more_threads_than_cores():
    model = samples.villin()
    system = convertSystem(samples.production_system(model.topology), vfswitch=True)

    def run(threads):
        context = on_threads(threads).context(system, model.positions, langevin(300, 1))
        context.getIntegrator().step(12)
        return state_of(context)

    many = run(64)
    assert np.array_equal(many, run(64))
    assert many[0] == pytest.approx(run(1)[0], abs=1e-5)
