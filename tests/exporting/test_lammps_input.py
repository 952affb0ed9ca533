"""What is written for LAMMPS, against live LAMMPS and read back."""

import json
from pathlib import Path

import numpy as np
import openmm
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openmm import app

import charmm_sample
import commands
import lammps_sample
from backends import assert_close, on_reference
from openmmcharmm import CharmmFiles, InputError, LammpsFiles, convertSystem, writeLammpsFiles
from openmmcharmm.commands import samples
from openmmcharmm.model.units import KCAL

pytestmark = pytest.mark.filterwarnings("ignore::openmmcharmm.InputWarning")


def exported(folder, *arguments):
    status, output, errors = commands.run("export", *arguments, "--to", "lammps", "-o", folder, "--check", "--json")
    assert status == 0, errors + output
    return json.loads(output)


def sample_files(folder, **changed):
    sample = charmm_sample.Sample(**changed)
    sample.tables["IMPROPERS"]["CK X X OK"] = [(120, 0, 0)]
    sample.tables["DIHEDRALS"]["X CT CK X"] = [(0.6, 1, 35.5)]
    return sample.write(folder)


@pytest.mark.parametrize(
    "options",
    [
        "--vdw vfswitch --elec pme --box 30 31 32 80 95 100",
        "--vdw vswitch --elec pme --box 30",
        "--vdw vfswitch --elec fshift",
        "--vdw vswitch --elec switch --box 30",
    ],
)
def test_lammps_agrees_with_nbfix_cmap_a_series_and_a_broken_phase(tmp_path, lammps_folder, options):
    result = exported(tmp_path / "out", *sample_files(tmp_path), *options.split())
    assert len(result["check"]) == 6 and all(row["agrees"] and row["lammps"] for row in result["check"])
    assert commands.energies(tmp_path / "out" / "in.lammps")["total"] == pytest.approx(
        result["terms"]["total"], abs=1e-7
    )


@settings(max_examples=12)
@given(
    seed=st.integers(0, 1000),
    styles=st.sampled_from(
        [
            {"pair": "lj/charmm/coul/charmm 8 10", "weighted": False, "extra": "special_bonds lj/coul 0 0 1"},
            {"pair": "lj/charmmfsw/coul/charmmfsh 8 10", "dihedral": "charmmfsw", "cmap": True},
            {"pair": "lj/charmm/coul/charmm/implicit 8 10", "boundary": "s s s"},
            {
                "pair": "lj/cut/coul/cut 9",
                "weighted": False,
                "dihedral": "opls",
                "improper": "cvff",
                "extra": "special_bonds amber",
            },
        ]
    ),
)
def test_the_round_trip_of_random_molecules(tmp_path_factory, seed, styles):
    folder = tmp_path_factory.mktemp("trip")
    script = lammps_sample.Sample(seed=seed, **styles).write(folder)
    status, _, errors = commands.run("export", script, "--to", "lammps", "-o", folder / "out")
    assert status == 0, errors
    first, second = LammpsFiles(script), LammpsFiles(folder / "out" / "in.lammps")
    assert_close(*(on_reference(files.createSystem(), files.positions) for files in (second, first)), 1e-9)


@pytest.mark.parametrize(("name", "constraints"), [("charmm36", None), ("charmm36", app.HBonds), ("amber14", None)])
def test_any_system_with_its_topology(tmp_path, lammps_folder, name, constraints):
    """ForceField leaves out the dihedrals of no height, so many 1-4 pairs have none."""
    model = samples.villin()
    model.delete([residue for residue in model.topology.residues() if residue.index > 60])
    if name == "amber14":
        system = app.ForceField("amber14-all.xml", "amber14/tip3p.xml").createSystem(model.topology, rigidWater=False)
    else:
        options = {"constraints": constraints, "rigidWater": bool(constraints), "ewaldErrorTolerance": 1e-6}
        system = samples.charmm36(model.topology).createSystem(
            model.topology, app.PME, 1.2, switchDistance=1.0, **options
        )
        system = convertSystem(system, vfswitch=True)
    script = writeLammpsFiles(system, model.topology, model.positions, tmp_path)[0]
    files, expected = LammpsFiles(script), on_reference(system, model.positions)
    read_back = files.createSystem(shake=bool(constraints), ewaldErrorTolerance=1e-6)
    assert read_back.getNumConstraints() == system.getNumConstraints()
    assert_close(on_reference(read_back, files.positions), expected, 1e-6)
    with lammps_sample.live(script) as lmp:
        assert lmp.get_thermo("pe") * KCAL == pytest.approx(expected[0], abs=5 if constraints else 0.2)


@pytest.mark.parametrize("log", ["charmm-ligand/step1_pdbreader.out", "lammps-peptide/in.peptide"])
def test_real_cases(cases, tmp_path, lammps_folder, log):
    options = ["--vdw", "vfswitch", "--elec", "fshift"] * log.startswith("charmm")
    assert all(row["agrees"] for row in exported(tmp_path, cases / log, *options)["check"])


def test_what_lammps_cannot_hold_is_refused_and_nothing_is_written(tmp_path):
    files, out = sample_files(tmp_path), tmp_path / "out"
    for options, message in [
        ("--vdw vswitch --elec shift", "no pair style for vdw vswitch with elec shift"),
        ("--vdw truncate --elec truncate", "can only scale all 1-4 pairs alike"),
        ("--constraints allbonds", "fix shake cannot hold"),
    ]:
        assert message in commands.refusal("export", *files, "--to", "lammps", "-o", out, *options.split())
    loaded = CharmmFiles(*files, box=[3] * 3)
    system = loaded.createSystem()
    system.addForce(openmm.CustomExternalForce("x"))
    with pytest.raises(InputError, match="nothing for CustomExternalForce"):
        writeLammpsFiles(system, loaded.topology, loaded.positions, out)
    assert "has no sign" in commands.refusal(
        "export", *charmm_sample.Sample().write(tmp_path), "--to", "lammps", "-o", out
    )
    assert not out.exists()


def test_a_name_stays_within_its_comment(tmp_path):
    files = CharmmFiles(*sample_files(tmp_path), box=[3] * 3)
    next(files.topology.atoms()).name = "a\nshell ls &"
    texts = [
        Path(path).read_text()
        for path in writeLammpsFiles(files.createSystem(), files.topology, files.positions, tmp_path)
    ]
    assert "a_shell_ls__\n" in texts[1] and "shell" not in texts[0]
    assert np.isfinite(commands.energies(tmp_path / "in.lammps")["total"])
