"""The plugin's CPU kernel for NonbondedForce does all that OpenMM's does, and only where it should."""

import copy
import gc
import itertools

import numpy as np
import openmm
import pytest
from openmm import app

import backends
from backends import CPU, REFERENCE, assert_close, evaluate, on_reference, system_with
from openmmcharmm import CharmmAngleForce, convertSystem, toStandardForces
from openmmcharmm.wrapping.libraries import count_pme_kernels
from salt import ALPHA, BOX, CUTOFF, DIRECT, LENNARD_JONES, RECIPROCAL, TILTED, salt

GROUPS = [set(chosen) for n in (1, 2, 3) for chosen in itertools.combinations([DIRECT, RECIPROCAL, LENNARD_JONES], n)]


def assert_like_reference(fluid, context=None, reference=None):
    context = context or CPU.context(fluid.system, fluid.positions)
    reference = reference or REFERENCE.context(fluid.system, fluid.positions)
    for groups in GROUPS:
        expected = evaluate(reference, groups)
        assert_close(evaluate(context, groups), expected, 2e-5)
        forces_alone = context.getState(getForces=True, groups=groups).getForces(asNumpy=True)._value
        energy_alone = context.getState(getEnergy=True, groups=groups).getPotentialEnergy()._value
        assert_close((energy_alone, forces_alone), expected, 2e-5)


def is_ours(system):
    gc.collect()
    before, _context = count_pme_kernels(), CPU.context(system)
    return count_pme_kernels() > before


@pytest.mark.parametrize("width", backends.WIDTHS, ids=lambda backend: backend.label)
@pytest.mark.parametrize("form", range(5))
def test_every_form_in_every_choice_of_groups(width, form):
    width.skip_if_absent()
    fluid = salt(form=form, lennard_jones_first=form % 2)
    assert_like_reference(fluid, width.context(fluid.system, fluid.positions))


def give_own_lennard_jones(fluid):
    for i in range(0, fluid.system.getNumParticles(), 2):
        fluid.coulomb.setParticleParameters(i, fluid.coulomb.getParticleParameters(i)[0], 0.15 + 1e-4 * i, 0.4)


def switch_own_lennard_jones(fluid):
    give_own_lennard_jones(fluid)
    fluid.coulomb.setUseSwitchingFunction(True)
    fluid.coulomb.setSwitchingDistance(0.6)


EDITS = {
    "its own Lennard-Jones": give_own_lennard_jones,
    "its own, switched": switch_own_lennard_jones,
    "no direct space": lambda fluid: fluid.coulomb.setIncludeDirectSpace(False),
    "periodic exceptions": lambda fluid: fluid.coulomb.setExceptionsUsePeriodicBoundaryConditions(True),
    "another cutoff": lambda fluid: fluid.lennard_jones.setCutoffDistance(1.1),
    "other exclusions": lambda fluid: fluid.lennard_jones.addExclusion(0, 8),
    "no box for Lennard-Jones": lambda fluid: fluid.lennard_jones.setNonbondedMethod(1),
    "a tolerance of 1e-7": lambda fluid: fluid.coulomb.setPMEParameters(3.93 / CUTOFF, 40, 40, 40),
    "a sharp split": lambda fluid: fluid.coulomb.setPMEParameters(4.99 / CUTOFF, 40, 40, 40),
    "twice Coulomb": lambda fluid: fluid.system.addForce(copy.deepcopy(fluid.coulomb)),
    "twice Lennard-Jones": lambda fluid: fluid.system.addForce(copy.deepcopy(fluid.lennard_jones)),
}


@pytest.mark.parametrize("edit", EDITS)
def test_settings(edit):
    fluid = salt()
    EDITS[edit](fluid)
    assert is_ours(fluid.system)
    context, reference = (backend.context(fluid.system, fluid.positions) for backend in (CPU, REFERENCE))
    for groups in (-1, {DIRECT, LENNARD_JONES}, {DIRECT}):
        assert_close(evaluate(context, groups), evaluate(reference, groups), 2e-5)


def test_offsets_and_updates():
    fluid = salt(lennard_jones_first=True)
    force = fluid.coulomb
    force.addGlobalParameter("a", 0.0)
    force.addGlobalParameter("b", 0.5)
    force.addParticleParameterOffset("a", 3, 0.4, 0.1, 2.0)
    force.addParticleParameterOffset("a", 12, 0.0, 0.1, 3.0)
    force.addParticleParameterOffset("b", 3, -1.0, 0.0, 0.0)
    force.addExceptionParameterOffset("b", 0, 0.7, 0.05, 1.0)
    contexts = [backend.context(fluid.system, fluid.positions) for backend in (CPU, REFERENCE)]
    for name, value in (("b", 0.5), ("a", 1.0), ("b", -0.3), ("a", 0.0)):
        for context in contexts:
            context.setParameter(name, value)
        assert_like_reference(fluid, *contexts)

    before = evaluate(contexts[0])
    give_own_lennard_jones(fluid)
    force.setParticleParameters(1, 1.5, 0.2, 0.0)
    force.setExceptionParameters(2, 2, 3, -0.5, 0.2, 1.0)
    force.setParticleParameterOffset(2, "b", 3, 2.0, 0.0, 0.0)
    fluid.lennard_jones.setTypePairParameters(0, 0, 0, 0.2, 1.0)
    assert_close(evaluate(contexts[0]), before, 1e-6)
    for context, changed in itertools.product(contexts, (force, fluid.lennard_jones)):
        changed.updateParametersInContext(context)
    fresh = REFERENCE.context(fluid.system, fluid.positions)
    fresh.setParameter("b", -0.3)
    assert_like_reference(fluid, contexts[0], fresh)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda force: force.addParticle(0, 1, 0), "number of particles"),
        (lambda force: force.setExceptionParameters(0, 0, 1, 1.0, 1.0, 0.0), "non-excluded exceptions"),
        (lambda force: force.addParticleParameterOffset("a", 0, 1.0, 0.0, 0.0), "parameter of a parameter offset"),
    ],
)
def test_an_update_that_needs_a_new_context_is_refused(edit, message):
    fluid = salt()
    fluid.coulomb.addGlobalParameter("a", 0.0)
    context = CPU.context(fluid.system, fluid.positions)
    before = evaluate(context)
    edit(fluid.coulomb)
    with pytest.raises(openmm.OpenMMException, match=message):
        fluid.coulomb.updateParametersInContext(context)
    assert_close(evaluate(context), before, 1e-6)


UPDATES = {
    "an offset is added": lambda force: force.addParticleParameterOffset("a", 9, 0.3, 0.0, 0.0),
    "an offset moves": lambda force: force.setParticleParameterOffset(0, "a", 5, 0.5, 0.0, 0.0),
    "an offset is added to an exception": lambda force: force.addExceptionParameterOffset("a", 2, 0.4, 0.0, 0.0),
    "an exclusion moves": lambda force: force.setExceptionParameters(0, 0, 9, 0.0, 1.0, 0.0),
    "an exclusion is added": lambda force: force.addException(0, 9, 0.0, 1.0, 0.0),
    "an exception moves": lambda force: force.setExceptionParameters(2, 2, 11, 0.3, 0.2, 0.1),
    "an exception becomes zero": lambda force: force.setExceptionParameters(2, 2, 3, 0.0, 0.2, 0.0),
}


@pytest.mark.parametrize("update", UPDATES)
def test_an_update_does_what_it_does_on_openmms_cpu_kernel(update, monkeypatch):
    fluid = salt()
    fluid.coulomb.addGlobalParameter("a", 0.7)
    fluid.coulomb.addParticleParameterOffset("a", 3, 0.5, 0.0, 0.0)
    ours = CPU.context(fluid.system, fluid.positions)
    monkeypatch.setenv("OPENMM_CHARMM_KERNELS", "openmm")
    theirs = CPU.context(fluid.system, fluid.positions)
    UPDATES[update](fluid.coulomb)
    for context in (ours, theirs):
        evaluate(context)
        fluid.coulomb.updateParametersInContext(context)
    assert_close(evaluate(ours), evaluate(theirs), 5e-5)


def test_pme_parameters_and_too_small_a_box():
    fluid = salt()
    context = CPU.context(fluid.system, fluid.positions)
    assert list(fluid.coulomb.getPMEParametersInContext(context)) == [ALPHA, 24, 24, 24]
    context.setPeriodicBoxVectors(*(1.7 * np.eye(3)))
    with pytest.raises(openmm.OpenMMException, match="less than twice the nonbonded cutoff"):
        evaluate(context)


def test_an_atom_on_a_face_of_a_tilted_box():
    fluid = salt(TILTED)
    fluid.positions[0] = [-1e-12, -1e-12, -1e-12]
    expected = on_reference(fluid.system, fluid.positions, {RECIPROCAL})
    assert_close(evaluate(CPU.context(fluid.system, fluid.positions), {RECIPROCAL}), expected, 2e-5)


def test_a_barostat_a_checkpoint_and_reinitialize():
    fluid = salt()
    barostat, integrator = openmm.MonteCarloBarostat(2000, 300, 2), openmm.LangevinMiddleIntegrator(300, 50, 0.0005)
    # Unseeded, one of the energies can end near zero, where a relative error means nothing.
    for random in (barostat, integrator):
        random.setRandomNumberSeed(1)
    fluid.system.addForce(barostat)
    context = CPU.context(fluid.system, fluid.positions, integrator)
    context.getIntegrator().step(60)
    checkpoint, state = context.createCheckpoint(), context.getState(getPositions=True)
    assert state.getPeriodicBoxVolume()._value != pytest.approx(np.linalg.det(BOX))
    reference = REFERENCE.context(fluid.system)
    reference.setState(state)
    assert_like_reference(fluid, context, reference)
    context.getIntegrator().step(30)
    context.loadCheckpoint(checkpoint)
    assert_like_reference(fluid, context, reference)
    context.reinitialize(preserveState=True)
    assert_like_reference(fluid, context, reference)


@pytest.mark.parametrize("kind", ["CustomCVForce", "ATMForce"])
def test_inside_a_container(kind):
    fluid = salt()
    parts = [copy.deepcopy(force) for force in (fluid.coulomb, fluid.lennard_jones)]
    if kind == "ATMForce":
        container = openmm.ATMForce("0.3*u0 + 0.7*u1")
        for i in range(len(fluid.positions)):
            container.addParticle(openmm.Vec3(0.02 * (i == 4), 0, 0))
        for part in parts:
            container.addForce(part)
    else:
        container = openmm.CustomCVForce("2*coulomb - vdw")
        for name, part in zip(("coulomb", "vdw"), parts, strict=True):
            container.addCollectiveVariable(name, part)
    system = system_with(len(fluid.positions), container, box=BOX)
    assert_close(evaluate(CPU.context(system, fluid.positions)), on_reference(system, fluid.positions), 2e-5)


def test_a_system_without_a_plugin_force_runs_openmms_kernel():
    fluid = salt()
    fluid.system.removeForce(1)
    assert not is_ours(fluid.system)
    fluid.system.addForce(CharmmAngleForce())
    assert is_ours(fluid.system)


@pytest.mark.parametrize("method", ["NoCutoff", "CutoffNonPeriodic", "CutoffPeriodic", "Ewald"])
def test_other_methods_go_to_openmms_kernel_and_keep_their_own_periodicity(method):
    fluid = salt()
    fluid.coulomb.setNonbondedMethod(getattr(fluid.coulomb, method))
    assert not is_ours(fluid.system)
    groups = {DIRECT, LENNARD_JONES}
    expected = on_reference(fluid.system, fluid.positions, groups)
    assert_close(evaluate(CPU.context(fluid.system, fluid.positions), groups), expected, 2e-5)


def test_the_switch(monkeypatch):
    fluid = salt()
    monkeypatch.setenv("OPENMM_CHARMM_KERNELS", "openmm")
    assert not is_ours(fluid.system)
    assert_close(
        evaluate(CPU.context(fluid.system, fluid.positions)), on_reference(fluid.system, fluid.positions), 2e-5
    )
    monkeypatch.setenv("OPENMM_CHARMM_KERNELS", "off")
    with pytest.raises(openmm.OpenMMException, match="must be 'plugin' or 'openmm'"):
        CPU.context(fluid.system)


def test_converted_rigid_water_has_nothing_to_move_but_gains():
    water, force_field = app.Modeller(app.Topology(), []), app.ForceField("tip4pew.xml")
    water.addSolvent(force_field, model="tip4pew", boxSize=openmm.Vec3(2, 2, 2))
    stock = force_field.createSystem(water.topology, app.PME, 0.9)
    for index in reversed(range(stock.getNumForces())):
        if not isinstance(stock.getForce(index), openmm.NonbondedForce):
            stock.removeForce(index)
    stock.getForce(0).setPMEParameters(ALPHA, 20, 20, 20)
    stock.getForce(0).setReciprocalSpaceForceGroup(RECIPROCAL)
    converted = convertSystem(stock)
    assert is_ours(converted) and not is_ours(stock)
    assert toStandardForces(converted).getNumForces() == 1
    context = CPU.context(converted, water.positions)
    assert_close(evaluate(context, {0}), on_reference(stock, water.positions, {0}), 2e-5)
