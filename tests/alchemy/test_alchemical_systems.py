"""createAlchemicalSystem() against Systems that are built without the solute, and against openmmtools."""

import copy
import subprocess
import sys
from pathlib import Path

import numpy as np
import openmm
import pytest
from openmm import app

from backends import REFERENCE, assert_close, evaluate, on_reference, system_with
from charmm_sample import Sample
from mixtures import BOX, METHODS, SOLUTE, mixture, with_method
from openmmcharmm import (
    CharmmDihedralForce,
    CharmmFiles,
    convertSystem,
    createAlchemicalSystem,
    toStandardForces,
)

pytestmark = pytest.mark.filterwarnings("error::openmmcharmm.ConversionWarning")


def at(context, sterics, electrostatics):
    context.setParameter("lambda_sterics", sterics)
    context.setParameter("lambda_electrostatics", electrostatics)
    return evaluate(context)


def uncharged_solute(prepare, lennard_jones, **options):
    """In vacuum, with all that stays on at lambda 0."""
    system, positions = mixture(solvent=False, **options)
    system = toStandardForces(prepare(system))
    for index, force in reversed(list(enumerate(system.getForces()))):
        if isinstance(force, openmm.NonbondedForce):
            force = copy.copy(force)
            force.setUseDispersionCorrection(False)
            for atom in SOLUTE:
                _, sigma, epsilon = force.getParticleParameters(atom)
                force.setParticleParameters(atom, 0, sigma, epsilon * lennard_jones)
            for exception in range(force.getNumExceptions()):
                i, j, _, sigma, epsilon = force.getExceptionParameters(exception)
                force.setExceptionParameters(exception, i, j, 0, sigma, epsilon * lennard_jones)
            system.removeForce(index)
            system.addForce(force)
        elif isinstance(force, openmm.CustomVolumeForce) or ("Custom" in type(force).__name__ and not lennard_jones):
            system.removeForce(index)
        elif isinstance(force, openmm.CustomNonbondedForce):
            force.setUseLongRangeCorrection(False)
    return on_reference(system, positions)


@pytest.mark.parametrize("annihilate", [False, True])
@pytest.mark.parametrize(
    ("prepare", "options"),
    [
        *((lambda system, name=name: with_method(system, name), {}) for name in METHODS),
        (copy.copy, {"nbfix": False}),
        (copy.copy, {"nbfix": False, "switchDistance": 0.7}),
        (copy.copy, {"nbfix": False, "method": app.CutoffPeriodic}),
        (copy.copy, {"method": app.NoCutoff}),
        (lambda system: convertSystem(system, vfswitch=True), {"switchDistance": 0.7}),
    ],
    ids=[*METHODS, "unconverted", "switched", "reaction field", "no cutoff", "vfswitch"],
)
def test_the_two_ends(prepare, options, annihilate):
    system, positions = mixture(**options)
    system = prepare(system)
    context = REFERENCE.context(createAlchemicalSystem(system, range(5), annihilateSterics=annihilate), positions)
    assert_close(evaluate(context), on_reference(system, positions), 1e-8)
    rest = on_reference(prepare(mixture(solute=False, **options)[0]), positions[6:])
    alone = uncharged_solute(prepare, not annihilate, **options)
    assert_close(at(context, 0, 0), (rest[0] + alone[0], np.concatenate([alone[1], rest[1]])), 1e-8)


@pytest.mark.parametrize("annihilate", [False, True])
def test_every_platform_with_overlapping_atoms(backend, annihilate):
    system, positions = mixture()
    alchemical = createAlchemicalSystem(
        with_method(system, METHODS[1 + annihilate]), SOLUTE, annihilateSterics=annihilate
    )
    context = backend.context(alchemical, positions)
    standard = REFERENCE.context(toStandardForces(alchemical), positions)
    # OpenMM's GPU forces keep their parameters as floats.
    tolerance = max(backend.tolerance, 1e-6 * (backend is not REFERENCE))
    for lambdas in [(1, 1), (1, 0.4), (0.6, 0.1)]:
        assert_close(at(context, *lambdas), at(standard, *lambdas), tolerance)
    positions[12:14] += positions[1] - positions[12] + 1e-3
    for one in (context, standard):
        one.setPositions(positions)
    for sterics in (0.7, 0.05, 0):
        assert_close(found := at(context, sterics, 0), at(standard, sterics, 0), tolerance)
        assert abs(found[0]) < 1000


@pytest.mark.parametrize("method", METHODS)
def test_the_force_is_the_gradient_in_between(method):
    system, positions = mixture()
    context = REFERENCE.context(createAlchemicalSystem(with_method(system, method), SOLUTE), positions)
    forces, step = at(context, 0.4, 0.3)[1], np.zeros_like(positions)
    step[:3] = 1e-6 * np.random.default_rng(0).normal(size=(3, 3))
    energies = []
    for sign in (1, -1):
        context.setPositions(positions + sign * step)
        energies.append(evaluate(context)[0])
    assert (energies[1] - energies[0]) / 2 == pytest.approx(np.sum(forces * step), rel=1e-5)


@pytest.mark.parametrize(("method", "sterics"), [(app.NoCutoff, 0.35), (app.PME, 1.0)], ids=str)
def test_the_path_is_that_of_openmmtools(method, sterics):
    """Without PME its factory scales the solute's own charges differently, so they are off there."""
    alchemy = pytest.importorskip("openmmtools.alchemy")
    system, positions = mixture(nbfix=False, method=method, useDispersionCorrection=False)
    # The factory refuses a lone pair.
    system = system_with(len(positions), *map(copy.copy, system.getForces()), box=BOX)
    theirs = alchemy.AbsoluteAlchemicalFactory().create_alchemical_system(system, alchemy.AlchemicalRegion(SOLUTE))
    ours = createAlchemicalSystem(system, SOLUTE)
    state = alchemy.AlchemicalState.from_system(ours)
    assert (state.lambda_sterics, state.lambda_electrostatics) == (1, 1)
    state.lambda_sterics, state.lambda_electrostatics = sterics, 0.6 * (method == app.PME)
    state.apply_to_system(ours)
    expected = at(REFERENCE.context(theirs, positions), state.lambda_sterics, state.lambda_electrostatics)
    assert_close(on_reference(ours, positions), expected, 1e-8)


def test_replica_exchange_on_two_ranks(tmp_path):
    multistate = pytest.importorskip("openmmtools.multistate")
    system, positions = mixture()
    alchemical = createAlchemicalSystem(with_method(system, "ForceSwitch"), SOLUTE)
    (tmp_path / "system.xml").write_text(openmm.XmlSerializer.serialize(alchemical))
    np.save(tmp_path / "positions.npy", positions)
    script = Path(__file__).with_name("exchange.py")
    subprocess.run(
        [Path(sys.prefix, "bin", "mpiexec"), "-n", "2", sys.executable, script, "CPU"], cwd=tmp_path, check=True
    )
    reporter = multistate.MultiStateReporter(str(tmp_path / "exchange.nc"), open_mode="r")
    for state, stored in zip(reporter.read_sampler_states(2), reporter.read_energies(2)[0], strict=True):
        context = REFERENCE.context(alchemical, state.positions)
        expected = [at(context, *window)[0] for window in [(1, 1), (1, 0), (0.5, 0), (0, 0)]]
        assert np.array(stored) * 0.00831446262 * 300 == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("elec", ["fshift", "fswitch", "switch", "shift", "switch rdie"])
def test_a_loaded_system_with_cutoff_electrostatics(tmp_path, elec):
    """Its 1-4 pairs are on the dihedrals, or under fswitch in custom forces."""
    sample = Sample()
    sample.options = sample.options.replace("cdiel fshift", elec)
    files = CharmmFiles(*sample.write(tmp_path))
    context = REFERENCE.context(createAlchemicalSystem(files.createSystem(), range(10)), files.positions)
    assert_close(evaluate(context), on_reference(files.createSystem(), files.positions), 1e-10)
    sample.atoms[:10] = [(*atom[:3], 0.0, atom[4]) for atom in sample.atoms[:10]]
    uncharged = CharmmFiles(*sample.write(tmp_path)).createSystem()
    assert_close(at(context, 1, 0), on_reference(uncharged, files.positions), 1e-10)
    apart = np.array(files.positions._value) + 5.0 * (np.arange(14) < 10)[:, None]
    assert_close(at(context, 0, 0), on_reference(uncharged, apart), 1e-10)
    for kind, rows in sample.tables["NONBONDED"].items():
        rows[0] = rows[0] if kind in ("OT", "HT", "SOD") else (0, 0, 1)
    sample.tables["NBFIX"] = {}
    annihilated = createAlchemicalSystem(files.createSystem(), range(10), annihilateSterics=True)
    expected = on_reference(CharmmFiles(*sample.write(tmp_path)).createSystem(), files.positions)
    assert_close(at(REFERENCE.context(annihilated, files.positions), 0, 0), expected, 1e-10)


def test_no_exception_gets_an_offset_which_is_unsafe_on_several_gpus():
    alchemical = createAlchemicalSystem(mixture()[0], SOLUTE, annihilateSterics=True)
    forces = {force.getName(): force for force in alchemical.getForces()}
    assert forces["SolutePairs"].getNumBonds() and not forces["NonbondedForce"].getNumExceptionParameterOffsets()


def test_both_parameters_exist_whatever_the_forces():
    context = REFERENCE.context(createAlchemicalSystem(system_with(2), [1]))
    assert dict(context.getParameters()) == {"lambda_sterics": 1, "lambda_electrostatics": 1}


def test_lambda_sterics_beyond_one_is_refused():
    system, positions = mixture()
    with pytest.raises(openmm.OpenMMException, match="lambda_sterics must be from 0 to 1"):
        at(REFERENCE.context(createAlchemicalSystem(system, SOLUTE), positions), 1.5, 1)


def custom_bond(expression, *atoms):
    force = openmm.CustomBondForce(expression)
    force.addBond(*atoms)
    return force


def scale_pairs(system):
    for force in system.getForces():
        if isinstance(force, CharmmDihedralForce):
            force.setScaleParameter(force.Coulomb14, "heat")


@pytest.mark.parametrize(
    ("atoms", "edit", "message"),
    [
        ([], None, "no atoms"),
        ([0, 0], None, "atom 0 is given twice"),
        ([-1], None, "no atom -1"),
        ([1.5], None, "must be indices"),
        ([True, False], None, "must be indices"),
        ([12], None, "joins atom 12 of the solute to atom 13"),
        ([5], None, "a virtual site or a Drude particle joins atom 5"),
        (SOLUTE, lambda system: system.addConstraint(0, 20, 1.0), "a constraint joins atom 0 .* atom 20"),
        (SOLUTE, lambda system: system.addForce(custom_bond("r^2", 0, 20)), "add restraints .* returned"),
        (SOLUTE, lambda system: system.addForce(custom_bond("1/r^12+1/r", 0, 4)), "cannot be scaled correctly"),
        (SOLUTE, lambda system: system.addForce(openmm.GBSAOBCForce()), "GBSAOBCForce cannot be scaled"),
        (SOLUTE, scale_pairs, "scaled by the parameter heat already"),
    ],
)
def test_what_cannot_be_done_is_refused(atoms, edit, message):
    system = convertSystem(mixture()[0])
    if edit:
        edit(system)
    with pytest.raises((ValueError, TypeError), match=message):
        createAlchemicalSystem(system, atoms)


def test_a_second_solute_is_refused():
    with pytest.raises(ValueError, match="has a parameter lambda_electrostatics already"):
        createAlchemicalSystem(createAlchemicalSystem(mixture()[0], SOLUTE), [12, 13])
