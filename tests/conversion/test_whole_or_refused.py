"""A converted System does all that the original did: its constraints, its containers, and all of a force switch."""

import copy
import io
import pickle

import numpy as np
import openmm
import pytest
from openmm import XmlSerializer, app

from backends import CPU, REFERENCE, assert_close, evaluate, on_reference, system_with
from openmmcharmm import CharmmFiles, LammpsFiles, convertSystem, createAlchemicalSystem, getKernels, toStandardForces
from openmmcharmm.wrapping import libraries
from script_steps import INPUTS, butanes, find

pytestmark = pytest.mark.filterwarnings("ignore")


def rod(count=20):
    """Too long for OpenMM's solver without the angles. With 30 atoms, it diverges for some seeds even with them."""
    angles = openmm.HarmonicAngleForce()
    system = system_with(count, angles)
    for i in range(1, count):
        system.addConstraint(i - 1, i, 0.125)
        if i > 1:
            angles.addAngle(i - 2, i - 1, i, np.pi, 400)
    return system, np.arange(count)[:, None] * [0.125, 0, 0]


def seeded_langevin(step):
    integrator = openmm.LangevinMiddleIntegrator(300, 1, step)
    integrator.setRandomNumberSeed(1)
    return integrator


@pytest.mark.parametrize("make", [openmm.VerletIntegrator, seeded_langevin])
def test_constraints_meet_their_tolerance(backend, make):
    """A GPU's floats set a limit of their own, which the original meets too."""
    (system, positions), errors = rod(), []
    for one in (system, convertSystem(system)):
        integrator = make(0.002)
        integrator.setConstraintTolerance(1e-8)
        context = backend.context(one, positions, integrator)
        context.setVelocitiesToTemperature(300, 1)
        integrator.step(40)
        found = context.getState(getPositions=True).getPositions(asNumpy=True)._value
        errors.append(abs(np.linalg.norm(np.diff(found, axis=0), axis=1) / 0.125 - 1).max())
    assert errors[1] < 2 * max(errors[0], 1e-8)


def count_angles(system):
    return [force.getNumAngles() for force in find(system, openmm.HarmonicAngleForce)]


def test_the_solvers_angles_are_there_once_and_only_where_needed(tmp_path):
    converted = convertSystem(rod()[0])
    assert [count_angles(one) for one in (converted, convertSystem(converted), toStandardForces(converted))] == [
        [18]
    ] * 3
    files = CharmmFiles(*INPUTS.glob("butane.[pc]*"))
    for constraints, expected in ((None, 0), (app.HBonds, 0), (app.AllBonds, 24), (app.HAngles, 16)):
        for mass in (None, 4.0):
            assert sum(count_angles(files.createSystem(constraints=constraints, hydrogenMass=mass))) == expected
        assert sum(count_angles(convertSystem(butanes(tmp_path, False, constraints=constraints)[1]))) == 8 * expected


def in_container(
    system, kind, classes=(openmm.NonbondedForce, openmm.CustomNonbondedForce, openmm.PeriodicTorsionForce)
):
    indices = [index for index, force in enumerate(system.getForces()) if isinstance(force, classes)]
    if kind is openmm.ATMForce:
        container = openmm.ATMForce("0.3*u0+0.7*u1")
        for index in range(system.getNumParticles()):
            container.addParticle(openmm.Vec3(0.05 * (index < 14), 0, 0))
    else:
        container = openmm.CustomCVForce("+".join(f"{0.5 + index}*v{index}" for index in indices))
    for index in reversed(indices):
        force = copy.copy(system.getForce(index))
        container.addForce(force) if kind is openmm.ATMForce else container.addCollectiveVariable(f"v{index}", force)
        system.removeForce(index)
    container.setForceGroup(9)
    system.addForce(container)
    return system


every_container = pytest.mark.parametrize("kind", [openmm.ATMForce, openmm.CustomCVForce])


@every_container
@pytest.mark.parametrize("nbfix", [False, True])
def test_the_contents_of_a_container_convert_and_get_the_fast_kernel(kind, nbfix, tmp_path):
    _, system, positions = butanes(tmp_path, nbfix, switchDistance=1.0)
    for force in find(system, openmm.CustomNonbondedForce):
        force.setUseLongRangeCorrection(False)
    system = in_container(system, kind, *[openmm.NonbondedForce] * (not nbfix))
    converted = convertSystem(system, report=(report := io.StringIO()))
    assert not any(
        name in XmlSerializer.serialize(converted) for name in ('"CustomNonbondedForce"', '"PeriodicTorsionForce"')
    )
    assert (f"in the {kind.__name__}: Lennard-Jones" in report.getvalue()) == nbfix
    expected, restored = on_reference(system, positions, {9}), toStandardForces(converted)
    assert "harmm" not in XmlSerializer.serialize(restored)
    for other in (converted, restored):
        assert_close(on_reference(other, positions, {9}), expected, 1e-9)
    for choice, count in (("plugin", 2 if kind is openmm.ATMForce else 1), ("openmm", 0)):
        before = libraries.count_pme_kernels()
        context = CPU.context(convertSystem(converted, cpuKernels=choice), positions)
        assert libraries.count_pme_kernels() - before == count
        assert_close(evaluate(context, {9}), expected, 1e-3)
        del context


@every_container
def test_a_converted_container_runs_on_every_platform(kind, backend, tmp_path):
    _, system, positions = butanes(tmp_path, nbfix=True)
    system = in_container(system, kind, (openmm.CustomNonbondedForce, openmm.PeriodicTorsionForce))
    inner_only = system_with(len(positions), copy.copy(system.getForces()[-1]), box=2.5 * np.eye(3))
    found = evaluate(backend.context(convertSystem(inner_only), positions))
    assert_close(found, on_reference(system, positions, {9}), max(backend.tolerance, 1e-6))


@every_container
@pytest.mark.parametrize("nbfix", [False, True])
def test_vfswitch_reaches_into_a_container(kind, nbfix, tmp_path):
    _, system, positions = butanes(tmp_path, nbfix, switchDistance=1.0)
    expected = on_reference(convertSystem(system, vfswitch=True), positions)
    system = in_container(system, kind)
    container = system.getForces()[-1]
    count = 0 if kind is openmm.ATMForce else container.getNumCollectiveVariables()
    container.setEnergyFunction("+".join(map(container.getCollectiveVariableName, range(count))) if count else "u0")
    assert_close(on_reference(convertSystem(system, vfswitch=True), positions), expected, 1e-9)


def with_extra(system, kind, expression):
    count = system.getNumParticles()
    force = kind(2, expression) if kind is openmm.CustomCompoundBondForce else kind(expression)
    force.setName("extra")
    force.addGlobalParameter("k", 0)
    force.addBond([0, 20]) if kind is openmm.CustomCompoundBondForce else None
    force.addBond(0, 20) if kind is openmm.CustomBondForce else None
    for _ in range(count * (kind is openmm.CustomNonbondedForce)):
        force.addParticle()
    system.addForce(force)
    return system


@pytest.mark.parametrize("kind", [openmm.CustomNonbondedForce, openmm.CustomBondForce, openmm.CustomCompoundBondForce])
@pytest.mark.parametrize(
    ("expression", "is_refused"),
    [
        ("k*4*x*(x-1); x=1/(0.5*(1-k)+(r/0.3)^6)", True),
        ("4*x*(x-1); x=(0.3/s)^6; s=0.3*(0.5*(1-k)+(r/0.3)^6)^(1/6)", True),
        ("min(100,1e3*exp(-30*r)-1e-3/r^6)", True),
        ("k*step(r-1)*(r-1)^2", False),
        ("k*138*erfc(3*r)/sqrt(r^2+0.1)-1/r^4", False),
        ("1/(1+(r/0.4)^6)", False),
        ("k/r+0*r^-12", False),
    ],
)
def test_vfswitch_is_whole_or_refused(kind, expression, is_refused, tmp_path):
    definition = "; r=distance(p1,p2)" * (kind is openmm.CustomCompoundBondForce)
    system = with_extra(butanes(tmp_path, nbfix=False, switchDistance=1.0)[1], kind, expression + definition)
    if is_refused:
        with pytest.raises(ValueError, match=f"vfswitch cannot be applied to {kind.__name__} 'extra'"):
            convertSystem(system, vfswitch=True)
    else:
        assert "extra" in [force.getName() for force in convertSystem(system, vfswitch=True).getForces()]


def test_vfswitch_refuses_the_system_of_openmmtools_factory_and_takes_ours(tmp_path):
    alchemy = pytest.importorskip("openmmtools.alchemy")
    _, system, positions = butanes(tmp_path, nbfix=False, switchDistance=1.0)
    theirs = alchemy.AbsoluteAlchemicalFactory().create_alchemical_system(system, alchemy.AlchemicalRegion(range(14)))
    with pytest.raises(ValueError, match=r"global parameter.*createAlchemicalSystem"):
        convertSystem(theirs, vfswitch=True)
    ours = convertSystem(createAlchemicalSystem(system, range(14)), vfswitch=True)
    assert_close(on_reference(ours, positions), on_reference(convertSystem(system, vfswitch=True), positions), 1e-9)


def test_openmmtools_sees_reciprocal_space_in_a_group_of_its_own(tmp_path):
    alchemy, states = (pytest.importorskip(f"openmmtools.{name}") for name in ("alchemy", "states"))
    _, system, positions = butanes(tmp_path, nbfix=False)
    find(system, openmm.NonbondedForce)[0].setReciprocalSpaceForceGroup(20)
    system, windows = createAlchemicalSystem(system, range(14)), []
    for value in (1.0, 0.0):
        plain = states.ThermodynamicState(system, 300 * openmm.unit.kelvin)
        windows.append(states.CompoundThermodynamicState(plain, [alchemy.AlchemicalState.from_system(system)]))
        windows[-1].lambda_electrostatics = value
    context = REFERENCE.context(windows[0].system, positions)
    found = states.ThermodynamicState.reduced_potential_at_states(context, windows)
    for window, potential in zip(windows, found, strict=True):
        window.apply_to_context(context)
        assert potential == pytest.approx(window.reduced_potential(context), rel=1e-10)


def kernels_of(system, backend=CPU):
    found = getKernels(backend.context(system, integrator=openmm.LangevinMiddleIntegrator(300, 1, 0.001)))
    return {found.get("NonbondedForce") or found["elec"], found["integrator"]}


def test_the_choice_of_kernels_is_saved_and_can_be_asked_for(tmp_path, monkeypatch):
    system = butanes(tmp_path, nbfix=True)[1]
    default, chosen = convertSystem(system), convertSystem(system, cpuKernels="openmm")
    files = CharmmFiles(*INPUTS.glob("butane.[pc]*"), box=[3, 3, 3])
    for one in (default, convertSystem(chosen, cpuKernels="plugin"), files.createSystem()):
        assert kernels_of(one) == {"plugin"}
    kept = pickle.loads(pickle.dumps(chosen)), convertSystem(chosen), createAlchemicalSystem(chosen, range(14))
    for one in (system, chosen, *kept, files.createSystem(cpuKernels="openmm")):
        assert kernels_of(one) == {"openmm"}
    assert kernels_of(default, REFERENCE) == {"openmm"}
    assert getKernels(CPU.context(chosen))["CharmmAngleForce"] == "plugin"
    from_lammps = LammpsFiles(INPUTS / "in.butane").createSystem(cpuKernels="openmm")
    assert 'useOpenMMKernels="0"' not in XmlSerializer.serialize(from_lammps)
    monkeypatch.setenv("OPENMM_CHARMM_KERNELS", "openmm")
    assert kernels_of(default) == {"openmm"}
    with pytest.raises(ValueError, match="cpuKernels must be 'plugin' or 'openmm', not 'fast'"):
        convertSystem(system, cpuKernels="fast")
