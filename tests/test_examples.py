import math
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import commands
from lammps_sample import live

EXAMPLES = Path(__file__).parents[1] / "examples"


def run_example(name, folder, *launcher, arguments=()):
    # OpenMM would otherwise pick OpenCL, which takes long to compile for a processor.
    environment = os.environ | {"OPENMM_DEFAULT_PLATFORM": "CPU"}
    command = [*launcher, sys.executable, EXAMPLES / f"{name}.py", *arguments]
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", timeout=600)
    assert result.returncode == 0, result.stderr
    return result.stdout


def named_values(output):
    return {name: float(value) for name, value, *_ in map(str.split, output.splitlines())}


def test_by_hand(tmp_path):
    parts = named_values(run_example("by_hand", tmp_path))
    assert parts["dihedral"] == pytest.approx(0.15 * (1 + 7 / math.hypot(7, 12)), abs=1e-5)
    assert parts["elec14"] == pytest.approx(332.0716 * 0.0729 / math.hypot(2.6, 0.7, 1.2), abs=1e-5)


def test_speed_up_charmm36(tmp_path):
    last = run_example("speed_up_charmm36", tmp_path).splitlines()[-1].split(",")
    assert last[0] == "10" and -130_000 < float(last[1]) < -110_000


def test_lammps_system(tmp_path):
    step, _, temperature = map(float, run_example("lammps_system", tmp_path).splitlines()[-1].split(","))
    assert step == 50 and 100 < temperature < 500


def test_ljpme_bilayer(tmp_path):
    found = named_values(run_example("ljpme_bilayer", tmp_path))
    assert abs(found["ljpme@1.0"] - found["ljpme@1.2"]) < 0.05 * (found["vfswitch@1.2"] - found["ljpme@1.2"])


def test_drude_water(tmp_path):
    assert named_values(run_example("drude_water", tmp_path))["dipole"] == pytest.approx(2.46, abs=0.08)


def test_protein_and_ligand(tmp_path):
    pytest.importorskip("matplotlib")
    assert -20 < min(named_values(run_example("protein_and_ligand", tmp_path)).values()) < -0.5
    assert (tmp_path / "residues.png").exists() and "fix rigid all shake" in (tmp_path / "lammps/in.lammps").read_text()


def test_torsion_scan(tmp_path):
    pytest.importorskip("matplotlib")
    barriers = named_values(run_example("torsion_scan", tmp_path))
    assert barriers["dihedral"] == pytest.approx(2 * 0.15 + 8 * 2 * 0.195, abs=0.05)
    assert (tmp_path / "torsion_scan.png").read_bytes().startswith(b"\x89PNG")


def test_solute_tempering_on_two_ranks_stops_and_goes_on(tmp_path):
    netcdf, stored = pytest.importorskip("netCDF4"), []
    for count in (1, 2):
        launcher = Path(sys.prefix, "bin", "mpiexec"), "-n", "2"
        output = run_example("solute_tempering", tmp_path, *launcher, arguments=["--exchanges", str(count)])
        with netcdf.Dataset(tmp_path / "tempering.nc") as data:
            stored.append(np.array(data["energies"][:]))
    assert output.count("of swaps accepted") == 3 and "2 exchanges" in output and (stored[1][:2] == stored[0]).all()
    # Each replica's energy is a parabola in s, on which the solute's pull on the water grows.
    s = np.geomspace(300, 700, 4) ** -0.5 * 300**0.5
    for energies in stored[1][-1]:
        fit = np.polyfit(s, energies, 2)
        assert np.polyval(fit, s) == pytest.approx(energies, abs=0.02) and fit[1] < -10
    assert (tmp_path / "tempering.png").read_bytes().startswith(b"\x89PNG")


def test_hydration_free_energy(tmp_path):
    """A long run gives -4.2 kcal/mol, and this one is good to about 1. Either leg alone is beyond 10."""
    pytest.importorskip("pymbar")
    output = run_example("hydration_free_energy", tmp_path, arguments=["--picoseconds", "2"])
    found = dict(re.findall(r"methanol, (\w+): (\S+) ± ", output))
    assert found.keys() == {"MBAR", "TI"} and all(-8.5 < float(value) < -0.5 for value in found.values())
    assert (tmp_path / "overlap.png").read_bytes().startswith(b"\x89PNG")


def test_the_inputs_are_one_molecule_in_two_formats_and_valid_lammps(tmp_path, lammps_folder):
    for path in (EXAMPLES / "inputs").iterdir():
        (tmp_path / path.name).write_text(path.read_text().replace("replicate", "#").replace("run ", "run 0 #"))
    with live(tmp_path / "in.butane") as lmp:
        expected = [lmp.get_thermo(name) for name in ("edihed", "evdwl")]
    terms = commands.energies(*tmp_path.glob("butane.[pc]*"), "--box", 8, 4.8, 4.4, "--elec", "fshift")
    assert [terms["dihedral"], terms["vdw"] + terms["vdw14"]] == pytest.approx(expected, abs=1e-7)
