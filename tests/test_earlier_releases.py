"""Module paths and pickles of earlier releases go on working."""

import gzip
import importlib
import pickle
from operator import attrgetter
from pathlib import Path

import pytest

import openmmcharmm
from backends import on_reference


@pytest.mark.parametrize(
    "path",
    [
        "samples.villin",
        "timing.step_time",
        "cli.main",
        "wells.mix",
        "model.Model",
        "energies.term_energies",
        "conversion.probing.evaluate",
        "conversion.editing.rows",
        "conversion.skeleton.Skeleton",
        "analysis.ledger.Ledger",
        "comparing.replay.Habits",
        "files.charmm.charmm_log.CharmmLog",
        "files.lammps.pair_styles.PairStyle",
    ],
)
def test_former_module_paths(path):
    module, name = path.rsplit(".", 1)
    assert getattr(importlib.import_module(f"openmmcharmm.{module}"), name) is getattr(
        attrgetter(module)(openmmcharmm), name
    )


def unpickled(name):
    return pickle.loads(gzip.decompress((Path(__file__).parent / f"formats/pickles/{name}.pickle.gz").read_bytes()))


@pytest.mark.parametrize("program", ["CHARMM", "NAMD"])
def test_files_pickled_by_the_first_release_compare(program):
    files = unpickled("0.1.0-with-logs")[program]
    for one in (files, pickle.loads(pickle.dumps(files))):
        result = one.compare()
        assert (result.program, result.agrees, len(result.rows) >= 6) == (program, True, True)
    assert not files.compare(vdw="truncate", nonbondedCutoff=0.4).agrees


def test_pickles_of_the_first_release():
    stored = unpickled("0.1.0")
    for program, energy in stored["energies"].items():
        files = stored[program]
        # The stored Ewald sum is itself converged only so far.
        assert files.computeEnergies()["total"]._value == pytest.approx(
            energy, rel=1e-9, abs=1e-6 * (program == "lammps")
        )
        assert files.topology.getNumAtoms() == 14
    for system in (stored["system"], stored["charmm"].createSystem()):
        energy = on_reference(system, stored["charmm"].positions)[0]
        assert energy == pytest.approx(stored["energies"]["charmm"], rel=1e-9)
    assert type(stored["force"]) is openmmcharmm.CharmmAngleForce and stored["force"].getNumAngles() == 24
    assert type(stored["error"]) is openmmcharmm.InputError


def test_pickles_of_the_second_release():
    stored = unpickled("365fe8e")
    for name, energy in stored["energies"].items():
        assert stored[name].computeEnergies()["total"]._value == pytest.approx(energy, rel=1e-9)
        assert stored[name].createSystem().getNumParticles() == len(stored[name].positions)
    assert stored["CHARMM"].compare().agrees and stored["NAMD"].compare().agrees and stored["comparison"].agrees
