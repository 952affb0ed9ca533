"""createSoluteTemperingSystem() against stock Systems whose parameters are scaled by hand."""

import copy
from functools import cache

import numpy as np
import openmm
import pytest
from openmm import app, unit

from backends import CPU, REFERENCE, assert_close, evaluate, on_reference
from mixtures import METHODS, SOLUTE, mixture, with_method
from openmmcharmm import (
    CharmmDihedralForce,
    EnergyAnalysis,
    createAlchemicalSystem,
    createSoluteTemperingSystem,
    getEnergyParts,
    getKernels,
    toStandardForces,
)
from openmmcharmm.commands import samples
from openmmcharmm.model.units import plain

LOOP = range(100, 290)


@cache
def villin(name):
    model = samples.villin(solvated=False)
    force_field = app.ForceField("amber14-all.xml") if name == "amber14" else samples.charmm36(model.topology)
    return force_field.createSystem(model.topology, app.CutoffNonPeriodic, 1.2), model.positions, model.topology


def by_hand(system, atoms, s, bonds=None):
    system = copy.deepcopy(system)
    f = np.where(np.isin(np.arange(system.getNumParticles()), atoms), s, 1)
    for force in system.getForces():
        if isinstance(force, openmm.NonbondedForce):
            for i in range(len(f)):
                force.setParticleParameters(i, *(plain(force.getParticleParameters(i)) * f[i] ** np.array([1, 0, 2])))
            for index in range(force.getNumExceptions()):
                i, j, q, sigma, epsilon = plain(force.getExceptionParameters(index))
                force.setExceptionParameters(index, i, j, q * f[i] * f[j], sigma, epsilon * f[i] * f[j])
        elif isinstance(force, openmm.CustomNonbondedForce):
            force.setEnergyFunction("f1*f2*({});{}".format(*force.getEnergyFunction().partition(";")[::2]))
            force.addPerParticleParameter("f")
            for i in range(len(f)):
                force.setParticleParameters(i, [*force.getParticleParameters(i), f[i]])
        elif isinstance(force, openmm.CustomBondForce):
            for index in range(force.getNumBonds()):
                i, j, (sigma, epsilon) = force.getBondParameters(index)
                force.setBondParameters(index, i, j, [sigma, epsilon * f[i] * f[j]])
        elif isinstance(force, openmm.PeriodicTorsionForce):
            for index in range(force.getNumTorsions()):
                *ends, n, phase, k = force.getTorsionParameters(index)
                if bonds is None or all(frozenset(ends[m : m + 2]) in bonds for m in range(3)):
                    force.setTorsionParameters(index, *ends, n, phase, k * f[ends[0]] * f[ends[3]])
        elif isinstance(force, openmm.CMAPTorsionForce):
            for index in range(force.getNumTorsions()):
                kind, *ends = force.getTorsionParameters(index)
                size, values = plain(force.getMapParameters(kind))
                force.setTorsionParameters(index, force.addMap(size, np.array(values) * f[ends[0]] * f[ends[7]]), *ends)
    return system


def at(backend, system, positions, s):
    context = backend.context(system, positions)
    context.setParameter("solute_scale", s)
    return context


@pytest.mark.parametrize("name", ["charmm36", "amber14"])
@pytest.mark.parametrize("s", [1, 0.7, 1.1])
def test_a_loop_of_villin(name, s):
    system, positions, topology = villin(name)
    bonds = {frozenset(atom.index for atom in bond) for bond in topology.bonds()}
    tempered = createSoluteTemperingSystem(system, LOOP)
    expected = on_reference(by_hand(system, LOOP, s, bonds), positions)
    for one in (copy.deepcopy(tempered), toStandardForces(tempered)):
        assert_close(evaluate(at(REFERENCE, one, positions, s)), expected, 1e-8)
    terms = EnergyAnalysis(tempered, "Reference").compute(positions, parameters={"solute_scale": s}).terms
    assert terms["total"]._value == pytest.approx(expected[0], rel=1e-9) and not terms["other"]._value
    torsions = getEnergyParts(at(REFERENCE, tempered, positions, s))["dihedral"] / unit.kilojoule_per_mole
    assert torsions == pytest.approx(terms["dihedral"]._value + terms["improper"]._value * (name == "amber14"))


def test_cmap_on_every_platform(backend):
    system, positions, _ = villin("charmm36")
    tempered = createSoluteTemperingSystem(system, LOOP)
    expected = evaluate(at(REFERENCE, tempered, positions, 0.7))
    # OpenMM keeps a GPU's tables as floats in every precision, so this has the bound of single precision.
    assert_close(evaluate(at(backend, tempered, positions, 0.7)), expected, max(backend.tolerance, CPU.tolerance))


@pytest.mark.parametrize(("nbfix", "method"), [(True, app.PME), (False, app.PME), (False, app.LJPME)], ids=str)
def test_part_of_a_charged_molecule_under_pme(backend, nbfix, method):
    system, positions = mixture(nbfix, method, switchDistance=None if method is app.LJPME else 0.7)
    for force in system.getForces():
        if isinstance(force, openmm.NonbondedForce):
            force.setLJPMEParameters(3.0, 12, 12, 12)
    context = backend.context(createSoluteTemperingSystem(system, [2, 3, 4]), positions)
    for s in (1, 0.6):
        context.setParameter("solute_scale", s)
        # The lone pair comes too. OpenMM integrates a switched or custom correction only to 1e-5.
        assert_close(
            evaluate(context), on_reference(by_hand(system, [2, 3, 4, 5], s), positions), max(backend.tolerance, 1e-6)
        )
    assert backend.platform != "CPU" or getKernels(context)["NonbondedForce"] == "plugin"


@pytest.mark.parametrize("method", [*METHODS, "PME"])
def test_every_switch_and_the_way_back(method):
    system, positions = mixture()
    system = with_method(system, method)
    tempered = createSoluteTemperingSystem(system, SOLUTE)
    assert_close(on_reference(tempered, positions), on_reference(system, positions), 1e-9)
    expected = evaluate(at(REFERENCE, toStandardForces(tempered), positions, 0.6))
    for backend in (REFERENCE, CPU):
        assert_close(evaluate(at(backend, tempered, positions, 0.6)), expected, backend.tolerance)


def test_the_derivative_of_a_squared_scale(backend):
    system, positions = mixture()
    system = createSoluteTemperingSystem(system, SOLUTE)
    force = next(
        one for one in system.getForces() if isinstance(one, CharmmDihedralForce) and one.getScalePower(0) == 2
    )
    force.addEnergyParameterDerivative("solute_scale")
    force.setForceGroup(5)
    state = at(backend, system, positions, 0.6).getState(getEnergy=True, getParameterDerivatives=True, groups={5})
    assert state.getEnergyParameterDerivatives()["solute_scale"] == pytest.approx(
        2 * state.getPotentialEnergy()._value / 0.6, rel=1e-5
    )


def test_restraints_stay_and_the_unknown_is_refused():
    system, positions = mixture()
    spring, torsion = openmm.CustomBondForce("5*r^2"), openmm.CustomTorsionForce("theta^2")
    spring.addBond(0, 20)
    torsion.addTorsion(0, 1, 2, 3)
    for force in (spring, torsion):
        force.setForceGroup(4)
        system.addForce(force)
    tempered = createSoluteTemperingSystem(system, SOLUTE)
    assert_close(evaluate(at(REFERENCE, tempered, positions, 0.5), {4}), on_reference(system, positions, {4}), 1e-12)
    for earlier, message in (
        (tempered, "solute_scale already"),
        (createAlchemicalSystem(mixture()[0], SOLUTE), "already"),
    ):
        with pytest.raises(ValueError, match=message):
            createSoluteTemperingSystem(earlier, SOLUTE)
    system.addForce(openmm.GBSAOBCForce())
    with pytest.raises(ValueError, match="GBSAOBCForce cannot be scaled"):
        createSoluteTemperingSystem(system, SOLUTE)
