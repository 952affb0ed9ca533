"""Converted Systems among the code that edits, reads and runs them."""

import copy
import pickle
import warnings

import numpy as np
import openmm
import parmed
import pytest
from openmm import XmlSerializer, app

from backends import REFERENCE, assert_close, on_reference, system_with
from openmmcharmm import CharmmDihedralForce, CharmmFiles, ConversionWarning, convertSystem, toStandardForces
from script_steps import INPUTS, butanes, find, force_switch, long_range_correction, scale_14_charges

pytestmark = pytest.mark.filterwarnings("ignore")


def alchemical_factory(system):
    alchemy = pytest.importorskip("openmmtools.alchemy")
    alchemy.AbsoluteAlchemicalFactory().create_alchemical_system(system, alchemy.AlchemicalRegion(range(14)))


def halve_epsilon(system):
    (force,) = find(system, openmm.NonbondedForce)
    charge, sigma, epsilon = force.getParticleParameters(0)
    force.setParticleParameters(0, charge, sigma, epsilon / 2)


def remove_nonbonded_force(system):
    system.removeForce([type(force) for force in system.getForces()].index(openmm.NonbondedForce))


@pytest.mark.parametrize("nbfix", [False, True])
@pytest.mark.parametrize(
    "edit", [force_switch, scale_14_charges, halve_epsilon, remove_nonbonded_force, alchemical_factory]
)
def test_an_edit_that_assumes_the_old_forces_warns_at_the_users_line(edit, nbfix, tmp_path):
    converted = convertSystem(butanes(tmp_path, nbfix)[1])
    with pytest.warns(ConversionWarning, match="convertSystem.. last") as said:
        edit(XmlSerializer.deserialize(XmlSerializer.serialize(converted)))
    assert {item.filename for item in said if item.category is ConversionWarning} == {edit.__code__.co_filename}


COPIERS = {
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "clone": XmlSerializer.clone,
    "pickle": lambda system: pickle.loads(pickle.dumps(system)),
    "plain class": lambda system: XmlSerializer.deserializeSystem(XmlSerializer.serialize(system)),
}


@pytest.mark.parametrize("how", COPIERS)
def test_the_watch_survives_a_copy(how, tmp_path):
    system = COPIERS[how](convertSystem(butanes(tmp_path, nbfix=True)[1]))
    with pytest.warns(ConversionWarning, match="If it was meant to"):
        halve_epsilon(system)
    assert type(system).__name__ == "System"


def test_a_watched_force_is_openmms_own_in_every_other_way(tmp_path):
    converted = convertSystem(butanes(tmp_path, nbfix=True)[1])
    (force,) = find(converted, openmm.NonbondedForce)
    assert type(force) is openmm.NonbondedForce
    for duplicate in (copy.deepcopy(force), pickle.loads(pickle.dumps(force))):
        duplicate.setCutoffDistance(0.9)
        assert (duplicate.getCutoffDistance()._value, force.getCutoffDistance()._value) == (0.9, 1.2)
    force.setNonbondedMethod(method=force.Ewald)
    assert find(converted, openmm.NonbondedForce)[0].getNonbondedMethod() == force.Ewald


def test_other_late_edits_warn(tmp_path):
    system = butanes(tmp_path, nbfix=True)[1]
    with pytest.warns(ConversionWarning, match="setUseDispersionCorrection"):
        long_range_correction(convertSystem(system))
    with pytest.warns(ConversionWarning, match="Force is added"):
        alchemical_factory(convertSystem(system, movePairs=False))
    with pytest.warns(ConversionWarning, match="Lennard-Jones terms and 1-4 pairs"):
        halve_epsilon(CharmmFiles(*INPUTS.glob("butane.[pc]*"), box=[3, 3, 3]).createSystem())


def test_a_search_that_finds_nothing_warns_if_its_trace_is_missing(tmp_path):
    system = butanes(tmp_path, nbfix=True)[1]
    find(system, openmm.CustomNonbondedForce)[0].setUseLongRangeCorrection(False)
    converted = convertSystem(system)
    assert find(converted, openmm.CustomNonbondedForce) == []
    with pytest.warns(ConversionWarning, match="a guess.*the switch is lost"):
        REFERENCE.context(converted)
    converted = convertSystem(system, vfswitch=True, switchDistance=1)
    assert find(converted, openmm.PeriodicTorsionForce) == []
    with pytest.warns(ConversionWarning, match="group 20, which is empty"):
        REFERENCE.context(converted, integrator=openmm.AMDForceGroupIntegrator(0.001, 20, 10, 100))
    (converted := convertSystem(system)).getForces()
    with warnings.catch_warnings(), pytest.raises(openmm.OpenMMException, match="a guess"):
        warnings.simplefilter("error")
        REFERENCE.context(converted)


@pytest.mark.parametrize("nbfix", [False, True])
def test_harmless_steps_stay_quiet(nbfix, tmp_path):
    topology, system, positions = butanes(tmp_path, nbfix)
    with warnings.catch_warnings():
        warnings.simplefilter("error", ConversionWarning)
        converted = convertSystem(system)
        restraints = openmm.CustomExternalForce("x^2"), openmm.CustomBondForce("r"), openmm.PeriodicTorsionForce()
        for force in (*restraints, openmm.MonteCarloBarostat(1, 300)):
            converted.addForce(force)
        force_switch(toStandardForces(convertSystem(butanes(tmp_path, nbfix=False)[1])))
        scale_14_charges(convertSystem(system, movePairs=False))
        simulation = app.Simulation(topology, converted, openmm.VerletIntegrator(1e-4), openmm.Platform.getPlatform(0))
        simulation.reporters.append(app.StateDataReporter(str(tmp_path / "log"), 1, temperature=True))
        simulation.context.setPositions(positions)
        simulation.step(1)
        REFERENCE.context(converted)


def test_molecules_stay_as_they_were():
    bonds, angles, torsions = openmm.HarmonicBondForce(), openmm.HarmonicAngleForce(), openmm.PeriodicTorsionForce()
    pairs = openmm.CustomBondForce("1e-6/r^12-1e-3/r^6")
    for pair in ((0, 1), (2, 3), (4, 6)):
        bonds.addBond(*pair, 0.15, 1e5)
    angles.addAngle(4, 5, 6, 2.0, 100)
    torsions.addTorsion(0, 1, 2, 3, 1, 0, 10)
    torsions.addTorsion(7, 1, 2, 8, 1, 0, 10)
    pairs.addBond(7, 8)
    system = system_with(9, bonds, angles, torsions, pairs)
    converted = convertSystem(system)
    assert find(converted, CharmmDihedralForce)[0].getNumDihedrals() == 2
    for other in (system, converted, copy.deepcopy(converted), toStandardForces(converted)):
        assert REFERENCE.context(other).getMolecules() == ((0, 1), (2, 3), (4, 6), (5,), (7, 8))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("options", [{}, {"vfswitch": True, "switchDistance": 1.0}], ids=["plain", "vfswitch"])
@pytest.mark.parametrize("angles_first", [False, True])
def test_parmed_reads_every_term_after_the_way_back(options, angles_first, tmp_path):
    topology, system, _ = butanes(tmp_path, nbfix=False)

    def terms(system):
        structure = parmed.openmm.load_topology(topology, system)
        lists = structure.bonds, structure.angles, structure.urey_bradleys, structure.dihedrals, structure.adjusts
        return [len(items) for items in lists], sum(pair.type.chgscale for pair in structure.adjusts)

    expected = terms(system)
    if angles_first:
        system.addForce(copy.copy(system.getForce(0)))
        system.removeForce(0)
    counts, scales = terms(toStandardForces(convertSystem(system, **options)))
    assert counts == expected[0] and all(counts) and scales == pytest.approx(expected[1])


def test_a_force_that_cannot_be_serialized_is_carried_over(tmp_path):
    _, system, positions = butanes(tmp_path, nbfix=False, constraints=app.HBonds)
    site = system.addParticle(0)
    system.setVirtualSite(site, openmm.TwoParticleAverageSite(0, 1, 0.25, 0.75))
    find(system, openmm.NonbondedForce)[0].addParticle(0, 1, 0)
    positions = np.vstack([positions, [0, 0, 0]])
    force = openmm.PythonForce(lambda state: (state.getParameters()["k"], np.ones(positions.shape)), {"k": 7.0})
    force.setForceGroup(9)
    force.setName("mine")
    system.addForce(force)
    expected = on_reference(system, positions), system.getNumConstraints()
    converted = convertSystem(system)
    del system, force
    for other in (converted, toStandardForces(converted)):
        assert_close(on_reference(other, positions), expected[0], 1e-10)
        assert (other.getNumConstraints(), other.getVirtualSite(site).getWeight(1)) == (expected[1], 0.75)
        assert (on_reference(other, positions, {9})[0], other.getForces()[-1].getName()) == (7, "mine")
