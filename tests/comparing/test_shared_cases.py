"""Real inputs, against what CHARMM, NAMD and LAMMPS printed for them."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import commands
from openmmcharmm import CharmmFiles
from openmmcharmm.commands import cli

SHARED = Path(__file__).parents[3] / "shared"
LISTS = (
    "cases/expected.json",
    "cases/runs.json",
    "cases/drude.json",
    "faults/charmm/expected.json",
    "faults/lammps/expected.json",
)
CASES = {
    f"{Path(listing).parent.name}/{name}": ((SHARED / listing).parent / case.get("folder", name), case)
    for listing in LISTS
    if (SHARED / listing).exists()
    for name, case in json.loads((SHARED / listing).read_text()).items()
}


@pytest.mark.parametrize("name", CASES or ["all"])
def test_case(cases, name, monkeypatch):
    folder, case = CASES[name]
    monkeypatch.chdir(folder if folder.is_dir() else folder.parent)
    status, output, errors = commands.run(*case["arguments"], "--platform", "Reference", "--json")
    assert status == case.get("status", 0) or (status == 2 and case.get("may_refuse")), errors
    if status != 2:
        result = json.loads(output)
        expected = {key: pytest.approx(value, abs=tolerance) for key, (value, tolerance) in case["expected"].items()}
        assert {key: sum(result["terms"][term] for term in key.split("+")) for key in expected} == expected
        assert len(result.get("frames", [])) >= case.get("frames", 0)


@pytest.mark.filterwarnings("ignore::openmmcharmm.InputWarning")
@pytest.mark.parametrize(
    ("log", "bonded", "nonbonded"),
    [
        ("charmm-gui-fixed/step3_pbcsetup.out", 0.001, 0.001),
        ("namd-tiny/tiny.log", 0.001, 0.002),
        ("namd-old-cmap/run/equil.log", 0.001, 0.002),
        ("namd-ubiquitin/2-3-energies/ubq_wb_eq0.log", 0.001, 0.02),
    ],
)
def test_a_log_alone_agrees_and_an_error_in_any_term_would_not(cases, log, bonded, nonbonded):
    for row in CharmmFiles(cases / log).compare().rows:
        error = nonbonded if row.terms[0] in ("vdw", "elec") else bonded
        assert row.agrees and not any(replace(row, ours=row.ours + sign * error).agrees for sign in (1, -1))


@pytest.mark.filterwarnings("ignore::openmmcharmm.InputWarning")
def test_a_gpu_run_with_overlapping_atoms_agrees(cases):
    result = CharmmFiles(cases / "namd-nanotubes/equilibration/equilibrationNpzT.log", table=1).compare()
    assert result.agrees and all(row.allowed < 2e-5 * max(abs(row.theirs), 10) for row in result.rows)


def test_a_planted_parameter_is_caught_and_the_mesh_error_is_noted(cases, tmp_path):
    folder = shutil.copytree(cases / "charmm-gui-fixed", tmp_path / "moved")
    (tmp_path / "planted.prm").write_text("BONDS\nOT HT 450.01 0.9572\nEND\n")
    status, output, _ = commands.run("compare", folder / "step3_pbcsetup.out", tmp_path / "planted.prm", "--converged")
    assert status == 1 and output.count("DIFFERS") == 1 and "Ewald sum is -0.0" in output


def test_a_charmm_gui_folder_has_its_cell(cases):
    folder = cases / "charmm-gui-fixed"
    files = [*folder.glob("step3*.[pc][sr][fd]"), *sorted(folder.glob("toppar/*")), *folder.glob("bmi/*.prm")]
    expected = commands.energies(*files, "--box", 27)
    for arguments in ([folder], [*files, folder / "openmm/sysinfo.dat"], [*files, folder / "step3_pbcsetup.str"]):
        assert commands.energies(*arguments) == pytest.approx(expected, abs=1e-7)
    assert "600 waters but no cell" in commands.run("energy", *files)[2]


def test_rhodopsin_agrees_with_the_log_that_ships_with_lammps(lammps_folder, capsys):
    bench = lammps_folder / "share" / "lammps" / "bench"
    log = next(bench.glob("log.*.rhodo.fixed.g++.1"))
    assert cli.main(["compare", str(log), str(bench / "in.rhodo"), "--json"]) == 0
    rows = {row["label"]: row for row in json.loads(capsys.readouterr().out)["rows"]}
    assert all(abs(rows[name]["difference"]) < 1e-4 for name in ("E_bond", "E_angle", "E_dihed", "E_impro", "E_vdwl"))
    assert rows["E_coul+E_long"]["allowed"] < 1e-3 * abs(rows["E_coul+E_long"]["theirs"])
