"""EnergyAnalysis against stock OpenMM with atoms switched off, and against live LAMMPS."""

import copy
import io

import numpy as np
import openmm
import pytest
from openmm import app

import lammps_sample
from backends import CPU, REFERENCE, on_reference
from charmm_sample import Sample
from drude_files import DrudeSystem
from mixtures import METHODS, SOLUTE, mixture
from openmmcharmm import (
    CharmmFiles,
    CharmmLennardJonesForce,
    EnergyAnalysis,
    EnergyReporter,
    InputWarning,
    LammpsFiles,
    convertSystem,
    createAlchemicalSystem,
    toStandardForces,
)
from openmmcharmm.commands import samples
from openmmcharmm.model.units import KCAL, plain

# Both are charged, and they divide a molecule.
FIRST, SECOND = [0, 1, *range(20, 41)], [2, 3, 4, 5, 6, 7, *range(60, 111)]


def bare(energies):
    return {name: energy._value for name, energy in energies.items()}


def sums(shares):
    return {name: values._value.sum() for name, values in shares.items()}


def with_only(system, atoms, keeps):
    """Stock forces in which these atoms have just their charges, or just their wells."""
    system, atoms = copy.deepcopy(system), set(atoms)
    mask = np.array([keeps == "elec", 1, keeps == "vdw"])
    for force in system.getForces():
        force.setForceGroup(int(isinstance(force, openmm.NonbondedForce)))
        for i in range(force.getNumParticles()) if force.getForceGroup() else []:
            force.setParticleParameters(
                i, *(plain(force.getParticleParameters(i)) * mask * [i in atoms, 1, i in atoms])
            )
        for index in range(force.getNumExceptions()) if force.getForceGroup() else []:
            i, j, *values = plain(force.getExceptionParameters(index))
            force.setExceptionParameters(index, i, j, *(values * mask * [{i, j} <= atoms, 1, {i, j} <= atoms]))
    return system


@pytest.mark.parametrize("method", ["NoCutoff", "CutoffNonPeriodic", "CutoffPeriodic", "PME", "LJPME"])
@pytest.mark.parametrize("form", [lambda system: system, convertSystem], ids=["stock", "converted"])
def test_between_is_both_less_each(method, form):
    system, positions = mixture(nbfix=False, method=getattr(app, method))
    frame = EnergyAnalysis(form(system)).compute(positions)
    found = bare(frame.between(FIRST, SECOND))
    for term in found:
        both, *each = (
            on_reference(with_only(system, one, term), positions, {1})[0] for one in (FIRST + SECOND, FIRST, SECOND)
        )
        assert found[term] == pytest.approx(both - sum(each), abs=1e-6)
    by_atom = bare(frame.perAtom(partners=SECOND))
    assert {term: values[FIRST].sum() for term, values in by_atom.items()} == pytest.approx(found)
    assert bare(frame.between(SECOND, FIRST)) == pytest.approx(found) and not by_atom["elec"][SECOND].any()


@pytest.mark.parametrize("method", [*METHODS, "PME"])
@pytest.mark.parametrize("is_alchemical", [False, True])
def test_nbfix_and_every_switch(method, is_alchemical):
    system, positions = mixture()
    system = convertSystem(system)
    force = next(force for force in system.getForces() if isinstance(force, CharmmLennardJonesForce))
    force.setLJMethod(getattr(force, method))
    force.setSwitchingDistance(0.8)
    force.setUseDispersionCorrection(not is_alchemical)
    parameters = {"lambda_sterics": 0.6, "lambda_electrostatics": 0.3} if is_alchemical else {}
    system = createAlchemicalSystem(system, SOLUTE, annihilateSterics=True) if is_alchemical else system
    context = REFERENCE.context(system, positions)
    for item in parameters.items():
        context.setParameter(*item)
    state = context.getState(getPositions=True, getEnergy=True, getParameters=True)
    frame = EnergyAnalysis(system, "Reference").compute(state)
    assert frame.terms["total"]._value == pytest.approx(state.getPotentialEnergy()._value, rel=1e-9)
    assert sums(frame.perAtom()) == pytest.approx(bare(frame.terms), abs=1e-6) and not frame.terms["other"]._value
    if not is_alchemical:
        off, types, energies = (
            force.addAtomType(0.1, 0),
            list(map(force.getParticleParameters, range(len(positions)))),
            [],
        )
        for atoms in (range(len(positions)), SOLUTE, range(6, len(positions))):
            for index, kind in enumerate(types):
                force.setParticleParameters(index, kind if index in atoms else off)
            force.setForceGroup(9)
            energies.append(on_reference(system, positions, {9})[0])
        found = frame.between(SOLUTE, range(6, len(positions)))["vdw"]._value
        assert found == pytest.approx(energies[0] - energies[1] - energies[2], abs=1e-6)


def test_the_terms_are_those_of_energy_on_every_platform(backend, tmp_path):
    files = CharmmFiles(*Sample().write(tmp_path), box=[3.0] * 3)
    system, expected = files.createSystem(rigidWater=False), bare(files.computeEnergies()) | {"other": 0}
    frame = EnergyAnalysis(system, backend.platform, converged=True).compute(files.positions)
    tolerance = 1e-7 if backend is REFERENCE else 2e-4
    assert bare(frame.terms) == pytest.approx(expected, rel=tolerance, abs=1e-4)
    assert sums(frame.perAtom()) == pytest.approx(expected, rel=1e-7, abs=1e-4)


@pytest.mark.parametrize("name", ["charmm36", "amber14", "standard"])
def test_villin_with_restraints(name):
    model = samples.villin(solvated=False)
    force_field = app.ForceField("amber14-all.xml") if name == "amber14" else samples.charmm36(model.topology)
    system = force_field.createSystem(model.topology, app.NoCutoff)
    system = toStandardForces(convertSystem(system)) if name == "standard" else system
    restraint = openmm.CustomExternalForce("k*periodicdistance(x,y,z,0,0,z0)^2")
    restraint.addGlobalParameter("k", 2)
    restraint.addPerParticleParameter("z0")
    restraint.addParticle(3, [0.5])
    system.addForce(restraint)
    before = openmm.XmlSerializer.serialize(system)
    frame = EnergyAnalysis(system, "Reference").compute(model.positions)
    terms = bare(frame.terms)
    assert terms["total"] == pytest.approx(on_reference(system, model.positions)[0], rel=1e-10)
    assert {term for term in terms if not terms[term]} == ({"urey_bradley", "cmap"} if name == "amber14" else set())
    shares = frame.perAtom()
    assert sums(shares) == pytest.approx(terms, rel=1e-9) and np.flatnonzero(shares["other"]._value).tolist() == [3]
    assert openmm.XmlSerializer.serialize(system) == before


def test_drude(tmp_path):
    sample = DrudeSystem(25.0)
    sample.add_alcohol(np.array([3.0, 3, 3]))
    sample.add_ion("SODD", np.array([7.5, 3.5, 5.2]))
    sample.add_ion("CLAD", np.array([10.2, 2.5, 6.2]))
    files = CharmmFiles(*sample.write(tmp_path, "ODW ODW 1.5\nCD ODW 0.9"), box=[2.5] * 3)
    frame = EnergyAnalysis(files.createSystem(), "Reference", converged=True).compute(files.positions)
    expected = pytest.approx(bare(files.computeEnergies()) | {"other": 0}, abs=1e-3)
    assert bare(frame.terms) == expected and sums(frame.perAtom()) == expected


@pytest.mark.filterwarnings("ignore::openmmcharmm.InputWarning")
@pytest.mark.parametrize("weighted", [True, False])
def test_against_lammps(tmp_path, lammps_folder, weighted):
    kinds = {"bond": ["bond"], "angle": ["angle", "urey_bradley"], "improper": ["improper"], "fix": ["cmap"]}
    kinds["dihedral pair kspace"] = ["dihedral", "vdw14", "elec14", "vdw", "elec"]
    lines = ["group one molecule 1 2", "group two molecule 3 4 5", "compute gg one group/group two kspace yes"]
    lines += [f"compute e{index} all pe/atom {kind}" for index, kind in enumerate(kinds)]
    lines += ["dump all all custom 1 atoms id " + " ".join(f"c_e{index}" for index in range(len(kinds)))]
    lines += ["dump_modify all sort id format float %.12g", "fix gg all ave/time 1 1 1 c_gg"]
    script = lammps_sample.Sample(extra="\n".join(lines), cmap=True, weighted=weighted).write(tmp_path)
    with lammps_sample.live(script) as lmp:
        group_energy = lmp.extract_compute("gg", 0, 0)
    files = LammpsFiles(script)
    frame = EnergyAnalysis(files.createSystem(), converged=True).compute(files.positions)
    shares = bare(frame.perAtom())
    for terms, theirs in zip(kinds.values(), np.loadtxt(tmp_path / "atoms", skiprows=9).T[1:], strict=True):
        assert sum(shares[term] for term in terms) / KCAL == pytest.approx(theirs, rel=1e-5, abs=1e-4)
    assert sum(bare(frame.between(files.select("one"), files.select("two"))).values()) / KCAL == pytest.approx(
        group_energy, abs=1e-3
    )


def test_what_has_no_known_share_is_named():
    model = samples.villin(solvated=False)
    system = app.ForceField("amber14-all.xml", "implicit/obc2.xml").createSystem(model.topology)
    frame = EnergyAnalysis(system).compute(model.positions)
    assert frame.terms["total"]._value == pytest.approx(on_reference(system, model.positions)[0], rel=1e-4)
    with pytest.warns(InputWarning, match="CustomGBForce is left out"):
        frame.between([0], [50])
    with pytest.warns(InputWarning, match="other and total are left out"):
        assert frame.terms.keys() - frame.perAtom().keys() == {"other", "total"}


def test_bad_arguments():
    system, positions = mixture()
    analysis = EnergyAnalysis(system)
    frame = analysis.compute(positions)
    for call, message in [
        (lambda: frame.between([0, 1], [1]), "atom 1 is in both"),
        (lambda: frame.between([0], [-1]), "no atom -1"),
        (lambda: frame.between([], [1]), "first set has no atoms"),
        (lambda: frame.perAtom(np.ones(len(positions), bool)), "must be indices"),
        (lambda: analysis.compute(positions[1:]), "positions must be"),
        (lambda: analysis.compute(positions, parameters={"k": 1}), "no parameter k"),
        (lambda: analysis.compute(positions, np.eye(3)).between([0], [9]), "two cutoffs"),
    ]:
        with pytest.raises((ValueError, TypeError, openmm.OpenMMException), match=message):
            call()


def test_the_reporter_appends_and_leaves_the_run_as_it_is(tmp_path):
    (system, positions), path, finals = mixture(), tmp_path / "energies.csv", []
    for has_reporter in (False, True):
        platform = openmm.Platform.getPlatformByName("Reference")
        simulation, theirs = (
            app.Simulation(app.Topology(), system, openmm.VerletIntegrator(0.0005), platform),
            io.StringIO(),
        )
        simulation.context.setPositions(positions)
        for append in (False, True):
            simulation.reporters[:] = [app.StateDataReporter(theirs, 2, potentialEnergy=True, append=append)]
            simulation.reporters += (
                [EnergyReporter(path, 2, {"=a": (FIRST, SECOND)}, append=append)] if has_reporter else []
            )
            simulation.step(4)
        finals.append(simulation.context.getState(getPositions=True).getPositions())
    table, heading = np.loadtxt(path, delimiter=","), path.read_text().splitlines()[0]
    assert finals[0] == finals[1] and table[:, 0].tolist() == [2, 4, 6, 8] and '"\'=a elec (kJ/mole)"' in heading
    assert table[:, -3] == pytest.approx(np.loadtxt(io.StringIO(theirs.getvalue())), rel=CPU.tolerance)
    with pytest.raises(ValueError, match="other columns"):
        EnergyReporter(path, 2, append=True)
