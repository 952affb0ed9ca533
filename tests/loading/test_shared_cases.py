"""Real inputs, against what CHARMM, NAMD and LAMMPS printed for them."""

import json
from pathlib import Path

import pytest

from openmmcharmm.commands import cli

EXPECTED = Path(__file__).parents[3] / "shared" / "cases" / "expected.json"
CASES = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {"all": None}


@pytest.mark.parametrize("name", CASES)
def test_case(cases, name, monkeypatch, capsys):
    monkeypatch.chdir(cases / name)
    assert cli.main([*CASES[name]["arguments"], "--platform", "Reference", "--json"]) == 0
    terms = json.loads(capsys.readouterr().out)["terms"]
    expected = {key: pytest.approx(value, abs=tolerance) for key, (value, tolerance) in CASES[name]["expected"].items()}
    assert {key: sum(terms[term] for term in key.split("+")) for key in expected} == expected


def test_rhodopsin_agrees_with_the_log_that_ships_with_lammps(lammps_folder, capsys):
    bench = lammps_folder / "share" / "lammps" / "bench"
    log = next(bench.glob("log.*.rhodo.fixed.g++.1"))
    assert cli.main(["compare", str(log), str(bench / "in.rhodo"), "--json"]) == 0
    rows = {row["label"]: row for row in json.loads(capsys.readouterr().out)["rows"]}
    assert all(abs(rows[name]["difference"]) < 1e-4 for name in ("E_bond", "E_angle", "E_dihed", "E_impro", "E_vdwl"))
    assert rows["E_coul+E_long"]["allowed"] < 1e-3 * abs(rows["E_coul+E_long"]["theirs"])
