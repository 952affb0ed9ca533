from functools import cache

import numpy as np
import openmm
import parmed
import pytest
from openmm import XmlSerializer, app

import molecules
from backends import assert_close, on_reference
from bonded_peers import in_openmm
from openmmcharmm import CharmmAngleForce, CharmmDihedralForce, convertSystem, toStandardForces
from openmmcharmm.commands import samples
from openmmcharmm.editing.editors import rows

pytestmark = pytest.mark.filterwarnings("ignore")


@cache
def villin():
    return samples.villin(solvated=False)


@cache
def force_field(name):
    return samples.charmm36(villin().topology) if name == "charmm36" else app.ForceField("amber14-all.xml")


def from_force_field(name):
    return lambda _, **options: force_field(name).createSystem(villin().topology, **options)


def amber_structure():
    structure = parmed.openmm.load_topology(villin().topology, from_force_field("amber14")(None), villin().positions)
    structure.box = None
    return structure


def from_amber(folder, **options):
    amber_structure().save(str(folder / "villin.prmtop"))
    return app.AmberPrmtopFile(str(folder / "villin.prmtop")).createSystem(**options)


def from_gromacs(rule):
    def make(folder, **options):
        structure = amber_structure()
        structure.combining_rule = rule
        structure.save(str(folder / "villin.top"))
        return app.GromacsTopFile(str(folder / "villin.top")).createSystem(**options)

    return make


def count_exceptions(system):
    force = next(force for force in system.getForces() if isinstance(force, openmm.NonbondedForce))
    return sum(
        bool(q or epsilon) for _, _, q, _, epsilon in rows(force.getExceptionParameters, force.getNumExceptions())
    )


def check_both_ways(system, positions, **options):
    xml = XmlSerializer.serialize(system)
    converted = convertSystem(system, **options)
    converted_xml = XmlSerializer.serialize(converted)
    restored = toStandardForces(converted)
    assert (XmlSerializer.serialize(system), XmlSerializer.serialize(converted)) == (xml, converted_xml)
    assert 'type="Charmm' not in XmlSerializer.serialize(restored)
    expected = on_reference(system, positions)
    assert_close(on_reference(converted, positions), expected, 1e-8)
    assert_close(on_reference(restored, positions), expected, 1e-8)
    return converted


@pytest.mark.parametrize("constraints", [None, app.HBonds])
@pytest.mark.parametrize(
    "make",
    [
        from_force_field("charmm36"),
        from_force_field("amber14"),
        from_amber,
        from_gromacs("lorentz"),
        from_gromacs("geometric"),
    ],
    ids=["charmm36", "amber14", "prmtop", "gromacs", "gromacs-geometric"],
)
def test_a_protein_from_each_reader(make, constraints, tmp_path):
    system = make(tmp_path, constraints=constraints)
    converted = check_both_ways(system, villin().positions)
    classes = {type(force) for force in converted.getForces()}
    assert {CharmmAngleForce, CharmmDihedralForce} <= classes
    assert not {openmm.HarmonicAngleForce, openmm.PeriodicTorsionForce} & classes
    assert count_exceptions(converted) < count_exceptions(system) / 3


def test_springs_and_the_separate_lennard_jones_pairs_move():
    system = from_force_field("charmm36")(None)
    forces = {force.getName(): force for force in convertSystem(system).getForces()}
    assert forces["HarmonicBondForce"].getNumBonds() == villin().topology.getNumBonds()
    assert forces["LennardJones14"].getNumBonds() < count_exceptions(system) / 3


def test_pairs_can_be_left_alone():
    system = from_force_field("amber14")(None)
    assert count_exceptions(check_both_ways(system, villin().positions, movePairs=False)) == count_exceptions(system)


def test_what_cannot_move_exactly_stays():
    terms = molecules.random_terms()
    angles, springs, torsions, pairs, _ = in_openmm.stock_forces(terms)
    pairs.addGlobalParameter("lambda", 0.5)
    pairs.addExceptionParameterOffset("lambda", 0, 0.3, 0.0, 0.1)
    pairs.addException(0, 119, 0.2, 0.3, 0.1)
    unknown = openmm.CustomBondForce("r^2")
    unknown.addBond(*terms.dihedrals[0, [0, 3]].tolist())
    for index in range(torsions.getNumTorsions()):
        *atoms, n, phase, k = torsions.getTorsionParameters(index)
        torsions.setTorsionParameters(index, *atoms, n or 101, phase, k)
    angles.setForceGroup(2)
    torsions.setForceGroup(5)
    system = in_openmm.system_of(terms, [angles, springs, torsions, pairs, unknown])
    converted = check_both_ways(system, terms.positions)
    groups = {force.getName(): force.getForceGroup() for force in converted.getForces()}
    kept = {"PeriodicTorsionForce": 5, "NonbondedForce": 0, "CustomBondForce": 0}
    assert groups == {"CharmmAngleForce": 2, "UreyBradley": 0, "CharmmDihedralForce": 5, "Pairs14": 0, **kept}
    assert count_exceptions(converted) >= 2
    for group in (0, 2, 5):
        for other in (converted, toStandardForces(converted)):
            expected = on_reference(system, terms.positions, {group})
            assert_close(on_reference(other, terms.positions, {group}), expected, 1e-8)


@pytest.mark.parametrize("method", molecules.METHODS)
def test_every_method_goes_back(method):
    terms = molecules.random_terms().wrapped()
    system = molecules.plugin_system(terms, method)
    assert_close(on_reference(toStandardForces(system), terms.positions), on_reference(system, terms.positions), 1e-8)


def test_the_nbfix_table_moves_with_its_switch_and_correction():
    system = from_force_field("charmm36")(
        None, nonbondedMethod=app.CutoffPeriodic, switchDistance=0.8, useDispersionCorrection=True
    )
    converted = convertSystem(system)
    assert not any(isinstance(force, openmm.CustomNonbondedForce) for force in converted.getForces())
    expected = on_reference(system, villin().positions)
    for other in (converted, toStandardForces(converted)):
        energy, forces = on_reference(other, villin().positions)
        assert energy == pytest.approx(expected[0], rel=1e-6)
        assert_close((expected[0], forces), expected, 1e-8)


@pytest.mark.parametrize("name", ["charmm36", "amber14"])
def test_vfswitch_reaches_every_pair(name):
    """With every pair inside the switching distance, each one gains its constant and nothing else changes."""
    system = from_force_field(name)(None, nonbondedMethod=app.CutoffNonPeriodic, nonbondedCutoff=6.0)
    expected = 0.0
    for force in system.getForces():
        if isinstance(force, openmm.NonbondedForce):
            _, sigma, epsilon = np.array(rows(force.getParticleParameters, force.getNumParticles())).T
            b = 4 * np.sqrt(np.outer(epsilon, epsilon)) * (np.add.outer(sigma, sigma) / 2) ** 6
            for i, j, _, sigma, epsilon in rows(force.getExceptionParameters, force.getNumExceptions()):
                b[i, j] = b[j, i] = 4 * epsilon * sigma**6
            expected += np.triu(b, 1).sum()
        elif isinstance(force, openmm.CustomNonbondedForce):
            size, _, values = force.getTabulatedFunction(1).getFunctionParameters()
            types = np.ravel(rows(force.getParticleParameters, force.getNumParticles())).astype(int)
            b = np.reshape(values, (size, size))[types][:, types]
            for i, j in rows(force.getExclusionParticles, force.getNumExclusions()):
                b[i, j] = b[j, i] = 0
            expected += np.triu(b, 1).sum()
        elif isinstance(force, openmm.CustomBondForce):
            expected += sum(4 * e * s**6 for _, _, (s, e) in rows(force.getBondParameters, force.getNumBonds()))
    before = on_reference(system, villin().positions)
    for move_pairs in (True, False):
        after = on_reference(
            convertSystem(system, movePairs=move_pairs, vfswitch=True, switchDistance=5.0), villin().positions
        )
        assert after[0] - before[0] == pytest.approx(expected / 30**3, rel=1e-5)
        assert np.allclose(after[1], before[1], rtol=0, atol=1e-7)


def test_vfswitch_asks_for_a_distance():
    with pytest.raises(ValueError, match="switchDistance"):
        convertSystem(from_force_field("amber14")(None, nonbondedMethod=app.CutoffNonPeriodic), vfswitch=True)
