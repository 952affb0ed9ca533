"""The Drude model, against its formulas, OpenMM's own reader and finite differences."""

import itertools

import numpy as np
import openmm
import pytest
from openmm import app

import commands
from backends import CPU, REFERENCE, assert_close, evaluate
from charmm_sample import charmm_log, namd_log
from drude_files import DrudeSystem
from openmmcharmm import CharmmFiles, convertSystem, createAlchemicalSystem, getKernels, toStandardForces

WATER = np.array([[0, 0, 0], [0.9572, 0, 0], [-0.24, 0.9266, 0]])
SOLUTE, CONSTANT = range(11), 332.0716


def mixture(with_solute=True, with_rest=True):
    system = DrudeSystem(25.0)
    if with_solute:
        system.add_alcohol(np.array([3.0, 3, 3]))
    if with_rest:
        system.add_ion("SODD", np.array([7.5, 3.5, 5.2]))
        system.add_ion("CLAD", np.array([10.2, 2.5, 6.2]))
        # The cores of the last are just within the ion's 5 Å.
        for place in ([7.6, 5.6, 6.5], [3, 7, 4], [24, 3, 1], [7.5, 3.5, 10.19]):
            system.add_water(WATER + place)
    return system


def placed(backend, system, files, integrator=None):
    context = backend.context(system, files.positions, integrator)
    context.computeVirtualSites()
    return context


def screened(sample, i, j, a, charges):
    """The part of the four Coulomb terms of two dipoles that Thole's screening takes away."""
    pairs = itertools.product((0, 1), repeat=2)
    terms = [(charges(m, n), np.linalg.norm(sample.positions[i + m] - sample.positions[j + n])) for m, n in pairs]
    return sum(CONSTANT * product * (1 + a * r / 2) * np.exp(-a * r) / r for product, r in terms)


@pytest.mark.parametrize("more", ["", "ODW ODW 1.5\nCD ODW 0.9"], ids=["ions", "a type with itself, and bonded"])
def test_nbthole_counts_all_four_terms_where_the_cores_are_within_its_cutoff(tmp_path, more):
    sample = mixture()
    psf, crd, prm = sample.write(tmp_path, more)
    lines = prm.read_text().partition("5000\n")[2].splitlines()
    factors = {frozenset(words[:2]): float(words[2]) for words in map(str.split, lines) if len(words) == 3}
    expected, atoms = 0, sample.atoms
    for i, j in itertools.combinations([i for i, atom in enumerate(atoms) if atom[6]], 2):
        factor, is_excluded = factors.get(frozenset((atoms[i][3], atoms[j][3]))), j in SOLUTE and j - i <= 4
        if factor and not is_excluded and np.linalg.norm(sample.positions[i] - sample.positions[j]) < 5:
            a = factor / (atoms[i][6] * atoms[j][6]) ** (1 / 6)
            expected -= screened(sample, i, j, a, lambda m, n: atoms[i + m][4] * atoms[j + n][4])  # noqa: B023
    with_nbthole = commands.energies(psf, crd, prm)["elec"]
    prm.write_text(prm.read_text().replace("TCUT 5.0", "TCUT 0"))
    assert with_nbthole - commands.energies(psf, crd, prm)["elec"] == pytest.approx(expected, rel=1e-6)
    assert abs(expected) > 1


def test_springs_anisotropy_and_thole_match_openmms_reader(tmp_path):
    """That takes the springs from the rounded charges and has another Coulomb constant, which is 3e-5 in all."""
    psf, crd, prm = mixture(with_rest=False).write(tmp_path)
    prm.write_text(prm.read_text().replace("X DRUD 500 0", "CD DRUD 500 0\nODW DRUD 500 0"))
    files = CharmmFiles(psf, crd, prm)
    theirs = app.CharmmPsfFile(str(psf)).createSystem(app.CharmmParameterSet(str(prm)), rigidWater=False)
    found = [evaluate(placed(REFERENCE, one, files)) for one in (files.createSystem(app.NoCutoff), theirs)]
    assert_close(*found, 1e-4)


def test_the_spring_has_the_bonds_own_constant_and_a_log_gives_the_soft_wall(tmp_path):
    sample = DrudeSystem(25.0)
    sample.add_ion("CLAD", np.zeros(3))
    sample.positions[1] = np.array([0.3, 0, 0])
    files = sample.write(tmp_path)
    files[2].write_text(files[2].read_text().replace("DRUD 500", "DRUD 620"))
    terms = commands.energies(*files)
    assert terms["bond"] == pytest.approx(620 * 0.3**2, rel=1e-12)
    walls = (
        "QUARTIC RESTRAINT IS ACTIVE",
        "MAXIMUM BOND LENGTH BEFORE RESTRAINT IS 0.2",
        "BOND RESTRAINT CONSTANT IS 40000",
    )
    for log in (
        charmm_log(terms, before=" CHARMM> DrudeHardWall L_WALL 0.2\n CHARMM> hype hord 4 khyp 40000 rhyp 0.2"),
        namd_log(terms, "CUTOFF 12", "DRUDE MODEL DUAL THERMOSTAT IS ACTIVE", *(f"DRUDE {line}" for line in walls)),
    ):
        (tmp_path / "run.log").write_text(log)
        assert commands.energies(*files, tmp_path / "run.log")["bond"] == pytest.approx(terms["bond"] + 40000 * 0.1**4)


@pytest.mark.parametrize(
    ("hosts", "rule", "weights"),
    [
        ([0], "F 0 0 0", [1]),
        ([0, 8], "F 0 0 0", [1, 1]),
        ([0, 6, 8], "T 0 0 0", [11.611, 15.5994, 1.008]),
        ([0, 2, 4, 9], "F 0 0 0", [1] * 4),
    ],
)
def test_lone_pairs_on_one_host_or_at_a_centre(tmp_path, hosts, rule, weights):
    sample = mixture(with_rest=False)
    sample.lone_pairs.append(([sample.add("X", "LP", 0.0, np.zeros(3)), *hosts], rule))
    files = CharmmFiles(*sample.write(tmp_path))
    x = placed(REFERENCE, files.createSystem(), files).getState(getPositions=True).getPositions(asNumpy=True)._value
    assert x[-1] == pytest.approx(np.average(x[hosts], axis=0, weights=weights))


def test_every_platform_and_finite_differences(tmp_path, backend):
    files = CharmmFiles(*mixture().write(tmp_path, "CD ODW 0.9\nODW ODW 1.5"), box=[2.5] * 3)
    system = files.createSystem(ewaldErrorTolerance=1e-6, rigidWater=False)
    reference = placed(REFERENCE, system, files)
    energy, forces = evaluate(reference)
    assert energy == pytest.approx(files.computeEnergies()["total"]._value, abs=0.02)
    assert_close(
        evaluate(placed(backend, system, files)),
        (energy, forces),
        max(5 * backend.tolerance, 1e-4 * (backend is not REFERENCE)),
    )
    assert backend.platform != "CPU" or getKernels(placed(backend, system, files))["NBTHOLE"] == "plugin"
    step, sums = 1e-7 * np.random.default_rng(0).normal(size=forces.shape), []
    step[[system.isVirtualSite(i) for i in range(len(step))]] = 0
    for sign in (-1, 1):
        reference.setPositions(files.positions._value + sign * step)
        reference.computeVirtualSites()
        sums.append(evaluate(reference)[0])
    assert (sums[0] - sums[1]) / 2 == pytest.approx(np.sum(forces * step), rel=1e-4)


def test_dynamics_with_constraints_and_heavy_hydrogens(tmp_path):
    files = CharmmFiles(*mixture().write(tmp_path), box=[2.5] * 3)
    system = files.createSystem(constraints=app.HBonds, hydrogenMass=3)
    masses = [system.getParticleMass(i)._value for i in range(13)]
    assert masses[6:9] == pytest.approx([15.5994 - 1.992, 0.4, 3]) and system.getNumConstraints() == 1 + 4 * 3
    assert not any(isinstance(force, openmm.CustomNonbondedForce) for force in system.getForces())
    assert [atom.element for atom in files.topology.atoms()][:2] == [app.element.carbon, None]
    integrator = openmm.DrudeLangevinIntegrator(300, 5, 1, 20, 0.0005)
    integrator.setMaxDrudeDistance(0.02)
    context = placed(CPU, system, files, integrator)
    openmm.LocalEnergyMinimizer.minimize(context, maxIterations=20)
    integrator.step(500)
    assert integrator.computeDrudeTemperature()._value < 50


def test_a_polarisable_solute_is_exact_at_both_ends(tmp_path):
    def loaded(**parts):
        files = CharmmFiles(*mixture(**parts).write(tmp_path, "CD ODW 0.9"), box=[2.5] * 3)
        return files.createSystem(), files

    system, files = loaded()
    alchemical = createAlchemicalSystem(system, [0, 2, 4, 6, 8])
    contexts = [placed(REFERENCE, one, files) for one in (alchemical, toStandardForces(convertSystem(alchemical)))]
    sample = mixture(with_rest=False)
    psf, crd, prm = sample.write(tmp_path)
    own = CharmmFiles(psf, crd, prm, box=[2.5] * 3).computeEnergies()
    off = evaluate(placed(REFERENCE, *loaded(with_solute=False)))[0]
    off += (own["total"] - own["elec"] - own["elec14"])._value
    for context in contexts:
        assert_close(evaluate(context), evaluate(placed(REFERENCE, system, files)), 1e-9)
        for name in ("lambda_sterics", "lambda_electrostatics"):
            context.setParameter(name, 0)
        assert evaluate(context)[0] == pytest.approx(off, rel=1e-9)


def test_a_psf_without_its_alphas_is_refused(tmp_path):
    psf, crd, prm = mixture().write(tmp_path)
    psf.write_text(psf.read_text().replace(" 0 -1.00000000 1.1000", " 0"))
    assert "needs its alpha" in commands.refusal("energy", psf, crd, prm)


def test_a_charmm_gui_drude_folder(tmp_path):
    psf, crd, prm = mixture().write(tmp_path)
    expected = commands.energies(psf, crd, prm, "--elec", "fshift", "--vdw", "vfswitch")
    (folder := tmp_path / "download" / "toppar_drude").mkdir(parents=True)
    prm.rename(folder / "toppar_drude_master.str")
    for path in (psf, crd):
        path.rename(folder.with_name(f"step2_drude{path.suffix}"))
    assert commands.energies(folder.parent) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("lists_pairs", [False, True])
def test_a_run_whose_pair_list_lacks_nbthole(tmp_path, lists_pairs):
    psf, crd, prm = mixture().write(tmp_path)
    (without := tmp_path / "without.prm").write_text(prm.read_text().replace("TCUT 5.0", "TCUT 0"))
    energies = commands.energies(psf, crd, without, "--vdw", "vfswitch")
    (log := tmp_path / "run.out").write_text(
        charmm_log(energies, before=" 4 SPECIFIC THOLE SHIELDING PAIRS FOUND" * lists_pairs)
    )
    result = CharmmFiles(psf, crd, prm, log).compare()
    assert result.agrees == any("NBTHOLE is left out" in note for note in result.notes) == (not lists_pairs)
