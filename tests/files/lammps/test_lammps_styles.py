"""Energies and forces of random systems in every style, against live LAMMPS."""

import numpy as np
import pytest

import commands
from backends import assert_close, evaluate, on_reference
from bonded_peers import live_lammps
from lammps_sample import Sample, live
from openmmcharmm import LammpsFiles

pytestmark = [
    pytest.mark.usefixtures("lammps_folder"),
    pytest.mark.filterwarnings("ignore:.*1-4 weights of"),
]

CUT = {"pair": "lj/cut/coul/cut 9", "weighted": False}
FSH = {"pair": "lj/charmmfsw/coul/charmmfsh 8 10", "dihedral": "charmmfsw"}
SAMPLES = {
    "charmm": Sample(),
    "charmm-own-coulomb-cutoff": Sample("lj/charmm/coul/long 7 9 11"),
    "charmm-switched": Sample("lj/charmm/coul/charmm 8 10"),
    "charmm-four-cutoffs": Sample("lj/charmm/coul/charmm 2.8 3.4 7 9"),
    "implicit": Sample("lj/charmm/coul/charmm/implicit 8 10"),
    "fsw-long": Sample("lj/charmmfsw/coul/long 8 10", dihedral="charmmfsw"),
    "fsw-fsh": Sample(**FSH),
    "fsw-fsh-short": Sample("lj/charmmfsw/coul/charmmfsh 2.8 3.4 3.2", dihedral="charmmfsw"),
    "fsw-with-plain-dihedrals": Sample(FSH["pair"]),
    "fsw-special": Sample(**FSH, weighted=False, extra="special_bonds lj 0 0.1 0.6 coul 0.2 0.3 1"),
    "charmm-special": Sample(weighted=False, extra="special_bonds amber"),
    "charmm-ignores-shift": Sample(extra="pair_modify shift yes mix geometric"),
    "charmm-ignores-tail": Sample(extra="pair_modify tail yes mix sixthpower"),
    "pairs-in-script": Sample(
        extra="pair_coeff 1 2* 0.3 2.1\npair_coeff 2 4 0.1 2.2 0.4 2.5\nangle_coeff 2*3 9 99 0 0"
    ),
    "lj": Sample("lj/cut 9", weighted=False, atom_style="molecular", extra="special_bonds lj 0 0 1"),
    "amber": Sample("lj/cut/coul/long 9 10", weighted=False, extra="special_bonds amber\npair_modify mix arithmetic"),
    "two-cutoffs": Sample("lj/cut/coul/cut 7 11", weighted=False, extra="special_bonds lj/coul 0 0.2 0.5"),
    "shift": Sample(**CUT, extra="pair_modify shift yes\nspecial_bonds amber"),
    "sixthpower": Sample(**CUT, extra="pair_modify mix sixthpower"),
    "harmonic-cvff": Sample(**CUT, angle="harmonic", dihedral="harmonic", improper="cvff"),
    "fourier": Sample(**CUT, dihedral="fourier"),
    "opls": Sample(**CUT, dihedral="opls"),
    "multi-harmonic": Sample(**CUT, dihedral="multi/harmonic"),
    "hybrid": Sample(angle="hybrid charmm harmonic", dihedral="hybrid opls charmm", improper="hybrid cvff harmonic"),
    "suffixes": Sample("lj/charmm/coul/long/omp 8 10", angle="charmm/omp", dihedral="charmm/omp"),
    "cmap": Sample(**CUT, cmap=True),
    "dielectric": Sample(extra="dielectric 2.5"),
    "metal": Sample(**FSH, units="metal"),
    "labels": Sample(labels=True, extra="pair_coeff atom1 atom3 0.2 2.0\nbond_coeff bond2 100 1.3"),
    "open-boundaries": Sample(**CUT, boundary="s s s"),
    "slab": Sample(**CUT, boundary="p p f"),
    "cutoff-beyond-half-the-cell": Sample("lj/cut/coul/cut 15", weighted=False),
    "replicate": Sample(**CUT, extra="replicate 2 1 2"),
    "set-charge": Sample(**CUT, extra="set type 2*3 charge 0.1"),
}
# Here LAMMPS's force is far from the gradient of its own energy.
NOT_GRADIENTS = ["charmm-switched", "charmm-four-cutoffs", "implicit", "fsw-fsh-short"]
COLUMNS = {
    "ebond": "bond",
    "eangle": "angle urey_bradley",
    "edihed": "dihedral",
    "eimp": "improper",
    "evdwl": "vdw vdw14",
    "ecoul elong": "elec elec14",
    "pe": "total",
}


def run_lammps(script, sample):
    """Energies by the keys of COLUMNS, and forces, in OpenMM's units."""
    factor = 96.48533212331 if sample.units == "metal" else 4.184
    with live(script, *["-pk", "omp", "1"] * ("omp" in sample.pair)) as lmp:
        energies = {names: factor * sum(map(lmp.get_thermo, names.split())) for names in COLUMNS}
        return energies, 10 * factor * live_lammps.forces_by_id(lmp)


@pytest.mark.parametrize("name", SAMPLES)
def test_against_lammps(tmp_path, name):
    sample = SAMPLES[name]
    sample.seed = list(SAMPLES).index(name) % 5
    script = sample.write(tmp_path)
    expected, forces = run_lammps(script, sample)
    files = LammpsFiles(script)
    terms = {term: energy._value for term, energy in files.computeEnergies().items()}
    # Even without tables, LAMMPS has a polynomial for the error function.
    slack = {"ecoul elong": 2e-3, "pe": 2e-3} if "long" in sample.pair else {}
    for columns, names in COLUMNS.items():
        ours = sum(terms[term] for term in names.split())
        assert ours == pytest.approx(expected[columns], rel=1e-9, abs=slack.get(columns, 1e-7)), columns

    if name not in (*NOT_GRADIENTS, "cutoff-beyond-half-the-cell"):
        ours = on_reference(files.createSystem(ewaldErrorTolerance=1e-6), files.positions)[1]
        tolerance = 1e-6 if "long" in sample.pair or "fsw" in sample.pair else 1e-8
        assert np.linalg.norm(ours - forces) < tolerance * np.linalg.norm(forces)


@pytest.mark.parametrize("name", NOT_GRADIENTS)
def test_forces_are_the_gradient_where_those_of_lammps_are_not(tmp_path, name):
    files = LammpsFiles(SAMPLES[name].write(tmp_path))
    system, x = files.createSystem(), files.positions._value
    step = np.random.default_rng(0).normal(0, 1e-7, x.shape)
    change = on_reference(system, x + step)[0] - on_reference(system, x - step)[0]
    assert change == pytest.approx(-2 * (on_reference(system, x)[1] * step).sum(), rel=1e-6)


def test_different_cutoffs_run_on_every_platform(backend, tmp_path):
    files = LammpsFiles(SAMPLES["two-cutoffs"].write(tmp_path))
    system = files.createSystem()
    # OpenMM's own forces keep their parameters as floats.
    tolerance = max(backend.tolerance, 1e-6)
    assert_close(evaluate(backend.context(system, files.positions)), on_reference(system, files.positions), tolerance)


def test_the_tail_correction(tmp_path):
    """OpenMM counts N (N + 1) / 2 pairs, and LAMMPS N^2 / 2."""
    theirs, ours = [], []
    for answer in ("yes", "no"):
        sample = Sample(**CUT, extra=f"replicate 2 2 2\npair_modify tail {answer}")
        theirs.append(run_lammps(sample.write(tmp_path), sample)[0]["pe"])
        ours.append(LammpsFiles(sample.write(tmp_path)).computeEnergies()["total"]._value)
    assert ours[0] - ours[1] == pytest.approx(theirs[0] - theirs[1], rel=2 / (8 * 84))


@pytest.mark.parametrize(
    ("kspace", "thermo"),
    [("ewald 1e-5", "thermo_style multi"), ("pppm 1e-4", "thermo_style yaml"), ("pppm 1e-6", "thermo_modify norm yes")],
)
def test_compare_with_a_live_log(tmp_path, kspace, thermo):
    def change(text):
        return text.replace("ewald 1e-10", kspace).replace("run 0", f"{thermo}\nrun 0")

    script = Sample(cmap=True).write(tmp_path, script=change)
    with live(script):
        pass
    status, output, _ = commands.run("compare", tmp_path / "log.lammps", script)
    assert status == 0, output
    Sample(cmap=True, extra="dihedral_coeff 1 0.5 3 0 0.0").write(tmp_path, script=change)
    assert commands.run("compare", tmp_path / "log.lammps", script)[0] == 1


def test_pair_ij_coefficients_and_velocities(tmp_path):
    table = "".join(f"{i} {j} 0.{i}{j} 2.{j} 0.0{j} 2.{i}\n" for i in range(1, 5) for j in range(i, 5))

    def change(text):
        return f"{text[: text.index('Pair Coeffs')]}PairIJ Coeffs\n\n{table}\n{text[text.index('Atoms #') :]}"

    files = LammpsFiles(script := Sample(**FSH).write(tmp_path, data=change))
    with live(script) as lmp:
        assert files.computeEnergies()["total"]._value == pytest.approx(4.184 * lmp.get_thermo("pe"), rel=1e-9)
        order = np.argsort(lmp.numpy.extract_atom("id")[:84])
        assert files.velocities._value == pytest.approx(100 * lmp.numpy.extract_atom("v")[order])


@pytest.mark.parametrize("columns", ["x y z ix iy iz", "xu yu zu", "xs ys zs"])
def test_read_dump_replaces_positions_and_cell(tmp_path, columns):
    move = "change_box all x scale 1.03 remap\ndisplace_atoms all random 0.1 0.1 0.1 5\nreset_timestep 40\n"
    dump = f"write_dump all custom moved.dump id type {columns} modify format float %.15g"
    with live(Sample(**CUT, extra=move + dump).write(tmp_path)) as lmp:
        expected = lmp.get_thermo("pe")
    script = Sample(**CUT, extra="read_dump moved.dump 40 x y z box yes replace yes").write(tmp_path)
    assert commands.energies(script)["total"] == pytest.approx(expected, rel=1e-9)


def test_a_data_file_alone_as_lammps_writes_it(tmp_path):
    with live(Sample(**FSH, extra="write_data again.data\nwrite_restart state.restart").write(tmp_path)) as lmp:
        expected = lmp.get_thermo("pe")
    found = commands.energies(tmp_path / "again.data", "--pair-style", FSH["pair"])
    # write_data gives coefficients only six digits.
    assert found["total"] == pytest.approx(expected, rel=2e-5)
    assert "--pair-style" in commands.refusal("energy", tmp_path / "again.data")
    assert "lmp -restart2data" in commands.refusal("energy", tmp_path / "state.restart")
