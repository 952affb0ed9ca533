"""What CharmmFiles and export give for running."""

import math
import os
from pathlib import Path

import numpy as np
import openmm
import pytest
from openmm import app, unit

import charmm_oracle as oracle
import commands
from backends import REFERENCE, assert_close, evaluate, on_reference
from charmm_sample import ATOMS, Sample
from openmmcharmm import CharmmFiles, InputError, convertSystem, toStandardForces

LONE_PAIRS = """
 3 11 !NUMLP NUMLPH
 3 1 F 0.35 110.0 60.0
 2 5 F 0.64 0.25 0.0
 3 8 F -0.15 0.0 0.0
 15 7 4 3 16 6 5 17 11 12 13
"""


def with_lone_pairs(folder):
    sample = Sample(atoms=[*ATOMS, *[("LP", f"LP{i}", "LP", -0.1 * i, (i, 0, 0)) for i in (1, 2, 3)]])
    sample.tables["NONBONDED"]["LP"] = [(0, 0.0, 0.0)]
    return sample, sample.write(folder, psf=sample.psf(last=LONE_PAIRS))


def placed(backend, system, positions):
    context = backend.context(system, positions)
    context.computeVirtualSites()
    return context


def test_lone_pairs_are_placed_and_excluded_as_their_hosts(tmp_path):
    sample, paths = with_lone_pairs(tmp_path)
    files = CharmmFiles(*paths)
    state = placed(REFERENCE, files.createSystem(), files.positions).getState(getPositions=True)
    x = 10 * state.getPositions(asNumpy=True)._value
    relative = math.dist(x[14], x[6]), oracle.angle(*x[[14, 6, 3]]), oracle.torsion(*x[[14, 6, 3, 2]])
    assert relative == pytest.approx((0.35, math.radians(110), math.radians(60)))
    bond, middle = x[5] - x[4], (x[11] + x[12]) / 2 - x[10]
    assert x[15] == pytest.approx(x[5] + bond * (0.25 + 0.64 / np.linalg.norm(bond)))
    assert x[16] == pytest.approx(x[10] + 0.15 * middle / np.linalg.norm(middle))

    sample.atoms = [(*atom[:4], position) for atom, position in zip(sample.atoms, x, strict=True)]
    expected = oracle.energies(sample, hosts={14: 6, 15: 5, 16: 10})
    assert commands.energies(*paths) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("elec", ["pme", "fshift"])
def test_the_system_runs_on_every_platform(backend, tmp_path, elec):
    files = CharmmFiles(*with_lone_pairs(tmp_path)[1], box=[2.6] * 3)
    system = files.createSystem(constraints=app.HBonds, elec=elec, ewaldErrorTolerance=1e-5)
    context = placed(backend, system, files.positions)
    # OpenMM's own forces keep their parameters as floats, and its platforms choose different PME grids.
    assert_close(evaluate(context), evaluate(placed(REFERENCE, system, files.positions)), 2e-4)
    context.applyConstraints(1e-6)
    start = evaluate(context)[0]
    context.getIntegrator().step(20)
    state = context.getState(getEnergy=True)
    assert (state.getPotentialEnergy() + state.getKineticEnergy())._value == pytest.approx(start, abs=2.0)


def openmms_own(folder, **options):
    """Without the periodic improper, which its reader gets wrong."""
    sample = Sample()
    sample.tables["IMPROPERS"]["NX CT CT HX"] = [(20, 0, 0)]
    psf_path, _, parameters = paths = sample.write(folder)
    psf = app.CharmmPsfFile(psf_path)
    psf.setBox(2.6, 2.6, 2.6)
    return CharmmFiles(*paths), psf, psf.createSystem(app.CharmmParameterSet(parameters), **options)


def constraints_of(system):
    rows = map(system.getConstraintParameters, range(system.getNumConstraints()))
    return {frozenset((i, j)): round(distance._value, 4) for i, j, distance in rows}


@pytest.mark.parametrize("constraints", [None, app.HBonds, app.AllBonds], ids=str)
def test_constraints_masses_and_topology_are_those_of_openmms_reader(tmp_path, constraints):
    options = {"constraints": constraints, "hydrogenMass": 3 * unit.dalton}
    files, psf, theirs = openmms_own(tmp_path, **options)
    ours = files.createSystem(**options)
    assert constraints_of(ours) == constraints_of(theirs)
    masses = [[system.getParticleMass(i)._value for i in range(14)] for system in (ours, theirs)]
    assert masses[0] == pytest.approx(masses[1])
    assert [atom.element for atom in files.topology.atoms()] == [atom.element for atom in psf.topology.atoms()]
    assert [residue.name for residue in files.topology.residues()] == ["PEP", "HOH", "SOD"]
    assert [residue.name for residue in files.topologyAsWritten.residues()] == ["PEP", "TIP3", "SOD"]


@pytest.mark.parametrize("method", [app.NoCutoff, app.PME], ids=str)
@pytest.mark.parametrize("constraints", [None, app.HBonds], ids=str)
def test_a_system_from_openmms_reader_converts(tmp_path, method, constraints):
    distances = {"nonbondedCutoff": 1.2 * unit.nanometer, "switchDistance": 1.0 * unit.nanometer}
    files, _, system = openmms_own(tmp_path, nonbondedMethod=method, constraints=constraints, **distances)
    converted, expected = convertSystem(system), on_reference(system, files.positions)
    names = {type(force).__name__ for force in converted.getForces()}
    assert {"CharmmAngleForce", "CharmmDihedralForce", "CharmmLennardJonesForce"} <= names
    assert not {"HarmonicAngleForce", "PeriodicTorsionForce", "CustomNonbondedForce"} & names
    for other in (converted, toStandardForces(converted)):
        assert_close(on_reference(other, files.positions), expected, 1e-8)


def test_a_small_cell_cannot_be_run(tmp_path):
    with pytest.raises(InputError, match="12 Å, is more than half the width of the cell, 20 Å"):
        CharmmFiles(*Sample().write(tmp_path), box=[20 * unit.angstrom] * 3).createSystem()


@pytest.mark.parametrize("flags", [[], ["--standard-forces"]])
def test_export(tmp_path, flags):
    assert commands.run("export", *Sample().write(tmp_path), "-o", tmp_path / "out", *flags)[0] == 0
    texts = [(tmp_path / "out" / name).read_text() for name in ("system.xml", "state.xml")]
    system, state = map(openmm.XmlSerializer.deserialize, texts)
    context = REFERENCE.context(system)
    context.setState(state)
    assert evaluate(context)[0] / 4.184 == pytest.approx(oracle.energies(Sample())["total"], abs=1e-4)
    assert ("CharmmAngleForce" in texts[0]) == (not flags)
    assert app.PDBFile(str(tmp_path / "out" / "structure.pdb")).topology.getNumAtoms() == 14


def test_a_failed_export_leaves_the_old_files(tmp_path, monkeypatch):
    def fill_the_disk(_, room=iter([True])):  # noqa: B008
        if not next(room, False):
            raise OSError(28, "No space left on device")

    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "system.xml").write_text("old")
    monkeypatch.setattr(os, "fsync", fill_the_disk)
    assert "No space left" in commands.refusal("export", *Sample().write(tmp_path), "-o", tmp_path / "out")
    assert {path.name: Path.read_text(path) for path in (tmp_path / "out").iterdir()} == {"system.xml": "old"}
