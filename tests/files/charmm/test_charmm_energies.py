"""The rules of CHARMM's files, against a separate evaluation of its formulas."""

import math

import numpy as np
import pytest

import charmm_oracle as oracle
import commands
from charmm_sample import Sample
from openmmcharmm import CharmmFiles


def assert_terms(found, expected):
    """The CMAP is a spline through a smooth surface."""
    slack = {"cmap": 1e-4, "total": 1e-4}
    assert found == {name: pytest.approx(value, abs=slack.get(name, 1e-8)) for name, value in expected.items()}


@pytest.mark.parametrize("vdw", ["truncate", "vswitch", "vfswitch", "vshift"])
@pytest.mark.parametrize("elec", ["truncate", "switch", "shift", "fshift", "fswitch"])
@pytest.mark.parametrize(("on", "off"), [(10, 12), (5.5, 7), (2.7, 3.6)], ids=["long", "short", "through-1-4"])
def test_every_cutoff_form(tmp_path, vdw, elec, on, off):
    options = "--vdw", vdw, "--elec", elec, "--switch", on, "--cutoff", off
    assert_terms(commands.energies(*Sample().write(tmp_path), *options), oracle.energies(Sample(), vdw, elec, on, off))


@pytest.mark.parametrize(
    ("words", "settings"),
    [
        ("GEOM", {"geometric": True}),
        ("e14fac 0.4", {"e14fac": 0.4}),
        ("eps 4", {"constant": 332.0716 / 4}),
        ("rdie switch vswitch", {"rdie": True, "elec": "switch", "vdw": "vswitch"}),
        ("shift ctonnb 4 ctofnb 6", {"elec": "shift", "on": 4, "off": 6}),
        ("nbxmod 3", {"nbxmod": 3}),
        ("nbxmod 4", {"nbxmod": 4}),
    ],
)
def test_the_nonbonded_line(tmp_path, words, settings):
    sample = Sample(options=f"{Sample.options} {words}")
    assert_terms(commands.energies(*sample.write(tmp_path)), oracle.energies(sample, **settings))


@pytest.mark.parametrize("lengths", [(30, 30, 30), (11, 12, 25)], ids=["roomy", "below-twice-the-cutoff"])
def test_a_periodic_cell(tmp_path, lengths):
    found = commands.energies(*Sample().write(tmp_path), "--elec", "fshift", "--box", *lengths)
    assert_terms(found, oracle.energies(Sample(), box=np.diag(lengths)))


@pytest.mark.parametrize("order", "<>")
def test_namd_binary_coordinates_in_a_turned_cell(tmp_path, order):
    sample, box = Sample(), np.array([[13.0, 2, -1], [-3, 14, 2], [4, 1, 26]])
    split = sample.positions + np.random.default_rng(0).integers(-1, 2, (14, 3)) @ box
    coor = np.array(14, f"{order}i4").tobytes() + split.astype(f"{order}f8").tobytes()
    xsc = f"# NAMD extended system\n#$LABELS step a_x a_y a_z\n0 {' '.join(map(str, box.ravel()))} 0 0 0\n"
    found = commands.energies(*sample.write(tmp_path, crd=coor, xsc=xsc), "--elec", "fshift")
    assert_terms(found, oracle.energies(sample, box=box))


@pytest.mark.parametrize("seed", range(12))
def test_no_pair_is_missed_in_a_tilted_cell(tmp_path, seed):
    rng = np.random.default_rng(seed)
    box = (np.eye(3) + np.tril(rng.choice([-0.49, 0.2, 0.49], (3, 3)), -1)) * rng.uniform(13, 19, 3)
    files = CharmmFiles(*Sample().write(tmp_path), box=box / 10)
    found = files.computeEnergies(elec="fshift", nonbondedCutoff=1.4)
    assert_terms(
        {term: energy._value / 4.184 for term, energy in found.items()}, oracle.energies(Sample(), off=14, box=box)
    )


def test_pme_is_a_converged_ewald_sum(tmp_path):
    sample, side, alpha = Sample(), 16.0, 0.55
    x, q = sample.positions, np.array([atom[3] for atom in sample.atoms])
    waves = np.mgrid[-12:13, -12:13, -12:13].reshape(3, -1).T / side
    waves = waves[waves.any(axis=1)]
    squares, factors = (waves**2).sum(axis=1), np.abs(np.exp(2j * np.pi * waves @ x.T) @ q) ** 2
    smooth = (factors * np.exp(-squares * (np.pi / alpha) ** 2) / squares).sum() / (2 * np.pi * side**3)
    r = np.linalg.norm(x[:, None] - x, axis=2)
    within = sum(q[i] * q[j] * math.erf(alpha * r[i, j]) / r[i, j] for i in range(14) for j in range(i))
    background = np.pi * q.sum() ** 2 / (2 * side**3 * alpha**2)
    images = 332.0716 * (smooth - within - alpha / np.sqrt(np.pi) * q @ q - background)
    alone = oracle.energies(sample, elec="truncate")
    assert commands.energies(*sample.write(tmp_path), "--box", side)["elec"] == pytest.approx(
        alone["elec"] + images, abs=2e-5
    )


@pytest.mark.parametrize("flags", ["CMAP", "EXT CMAP", "CMAP XPLOR", "NAMD CMAP"])
@pytest.mark.parametrize("coordinates", [Sample().crd(extended=True), Sample().pdb()], ids=["crd-ext", "pdb"])
def test_every_layout(tmp_path, flags, coordinates):
    files = Sample().write(tmp_path, psf=Sample().psf(flags), crd=coordinates)
    assert_terms(commands.energies(*files[::-1]), oracle.energies(Sample()))


def test_parameters_need_no_mass_lines(tmp_path):
    files = Sample().write(tmp_path, prm=Sample().parameters().replace(Sample().masses(), ""))
    assert_terms(commands.energies(*files), oracle.energies(Sample()))


def test_the_exclusions_of_the_psf(tmp_path):
    excluded = [(0, 3), (6, 13)]
    found = commands.energies(*Sample().write(tmp_path, psf=Sample().psf(exclusions=excluded)))
    assert_terms(found, oracle.energies(Sample(), excluded=excluded))


PATCH = "BONDS\nNX CT 300 1.5\nDIHEDRALS\nCT NX CK CT 0.9 3 10\nX NX CT X 0.7 2 0\nNBFIX\nOK SOD -0.2 3.0\nEND\n"


def patched():
    sample = Sample()
    sample.tables["BONDS"]["CT NX"] = [(300, 1.5)]
    sample.tables["DIHEDRALS"] |= {"CT CK NX CT": [(0.9, 3, 10)], "X CT NX X": [(0.7, 2, 0)]}
    sample.tables["NBFIX"]["SOD OK"] = [(-0.2, 3.0)]
    return oracle.energies(sample)


@pytest.mark.parametrize(
    "stream",
    [
        PATCH,
        f"* title\n*\nread rtf card append\n36 1\nRESI X 0\nBOND A B\nEND\nread para card flex append\n{PATCH}RETURN\n",
        f"RESI X 0\nATOM A CT 0\nBOND A B\nIMPR A B C D\nEND\n{PATCH}",
        f"set new 1\nif @new eq 0 then\nreturn\nelse\nread param card\n{PATCH}endif\n",
    ],
    ids=["parameters", "stream", "without-read-para", "conditional"],
)
def test_a_later_file_overrides_an_earlier_one(tmp_path, stream):
    assert_terms(commands.energies(*Sample().write(tmp_path, str=stream)), patched())


@pytest.mark.parametrize(
    "listing",
    [
        "toppar/sample.prm\ntoppar/sample.str\n",
        "open read card unit 20 name toppar/sample.prm\nread para card unit 20 flex\nstream toppar/sample.str\n",
    ],
)
def test_a_list_of_files(tmp_path, listing):
    (tmp_path / "toppar").mkdir()
    (tmp_path / "toppar.str").write_text(listing)
    psf, crd, *_ = Sample().write(tmp_path / "toppar", str=PATCH)
    assert_terms(commands.energies(psf, crd, tmp_path / "toppar.str"), patched())
