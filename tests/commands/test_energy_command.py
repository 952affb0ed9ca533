"""`energy` over trajectories, between selections and by residue."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from openmm import app

import commands
from openmmcharmm import CharmmFiles

INPUTS = Path(__file__).parents[2] / "examples" / "inputs"
FILES, BETWEEN = ["butane.psf", "butane.crd", "butane.prm"], ["--between", "bynu 1:4", "sele .not. bynu 1:4 end"]
SCALES = (1, 1.02, 0.97)


@pytest.fixture(autouse=True)
def trajectories(tmp_path, monkeypatch):
    """The second frame has its atoms in different cells."""
    monkeypatch.chdir(shutil.copytree(INPUTS, tmp_path / "inputs"))
    files = CharmmFiles(*FILES, box=[3.0] * 3)
    with Path("run.dcd").open("wb") as stream:
        for writer in (
            app.DCDFile(stream, files.topology, 0.002, 10, 10),
            app.XTCFile("run.xtc", files.topology, 0.002),
        ):
            for scale in SCALES:
                positions = files.positions._value * scale
                positions[::2] += 3 * scale * (scale > 1)
                writer.writeModel(positions * files.positions.unit, periodicBoxVectors=scale * files.boxVectors)


def result(*arguments):
    status, output, errors = commands.run("energy", *arguments, "--json")
    assert status == 0, errors
    return json.loads(output)


def test_every_frame_is_what_it_is_alone():
    found = result("butane.psf", "run.dcd", "butane.prm", *BETWEEN, "--csv", "all.csv")
    for frame, scale in zip(found["frames"], SCALES, strict=True):
        files = CharmmFiles(*FILES, box=[3.0 * scale] * 3)
        files._model.positions[:] *= scale
        expected = {term: energy._value / 4.184 for term, energy in files.computeEnergies().items()}
        assert frame["terms"] == pytest.approx(expected, abs=1e-3)
    table = np.loadtxt("all.csv", delimiter=",", skiprows=1)
    assert table[:, 1].tolist() == [10, 20, 30] and found["terms"] == found["frames"][0]["terms"]
    assert found["mean"]["between"][0]["elec"] == pytest.approx(table[:, -1].mean())
    assert found["deviation"]["terms"]["bond"] == pytest.approx(table[:, 2].std())
    assert "3 frames" in commands.run("energy", *FILES, "run.dcd")[1]


def test_an_exported_system_with_an_xtc_file():
    pytest.importorskip("mdtraj")
    commands.run("export", *FILES, "--box", 30, "--ewald-tolerance", 1e-6, "-o", "out")
    expected = result(*FILES, "run.xtc", "--box", 30, *BETWEEN)
    found = result("out/system.xml", "out/structure.pdb", "run.xtc", *BETWEEN)
    for ours, theirs in zip(found["frames"], expected["frames"], strict=True):
        assert ours["terms"] == pytest.approx(theirs["terms"] | {"other": 0}, abs=1e-3)
        assert ours["between"][0]["elec"] == pytest.approx(theirs["between"][0]["elec"], abs=1e-3)
    with_state = commands.energies(*Path("out").iterdir())
    assert with_state == pytest.approx(commands.energies(*FILES, "--box", 30) | {"other": 0}, abs=1e-3)
    Path("run.xtc").write_bytes(b"no trajectory")
    assert "run.xtc: MDTraj cannot read frame 1" in commands.refusal("energy", *Path("out").iterdir(), "run.xtc")


def test_residues_add_up_and_are_drawn():
    pytest.importorskip("matplotlib")
    script = Path("in.butane")
    script.write_text(
        script.read_text().replace("\nrun", "\ngroup one molecule 1\ngroup rest subtract all one\nrun", 1)
    )
    found = result(script, "--between", "one", "rest", "--by-residue", "--plot", "residues.png")
    for side in (1, 2):
        total = sum(row["vdw"] for row in found["residues"] if row["selection"] == side)
        assert total == pytest.approx(found["between"][0]["vdw"]) and total < 0
    assert "selection" in commands.run("energy", *FILES, "run.dcd", *BETWEEN, "--by-residue")[1]
    result(*FILES, "run.dcd", "--plot", "frames.png")
    assert all(Path(name).read_bytes().startswith(b"\x89PNG") for name in ("residues.png", "frames.png"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*FILES, "--between", "all", "bynu 3"], "overlap: atom 3 is in both"),
        ([*FILES, "--between", "segid NONE", "all"], "'segid NONE' has no atoms"),
        ([*FILES, "--between", "protein", "all"], "'PROTEIN', which is not supported"),
        ([*FILES, "--by-residue"], "needs one --between"),
        ([*FILES, "--plot", "x.png"], "needs a trajectory"),
        ([*FILES, "run.dcd", "run.xtc"], "more than one trajectory"),
        (["in.butane", "run.dcd"], "it has 14 atoms"),
        (["in.butane", "--between", "all", "ligand"], "there is no group ligand"),
    ],
)
def test_refusals(arguments, message):
    assert message in commands.refusal("energy", *arguments)
