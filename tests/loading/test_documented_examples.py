"""The examples in the manuals of LAMMPS and DASH, through our equivalents."""

import math

import numpy as np
import pytest
from openmm import unit

import charmm_oracle as oracle
import commands
from backends import on_reference, system_with
from openmmcharmm import DashAngles, InputError

X = np.array([[1.0, 1.1, 0.2], [0, 0, 0], [0.1, -0.2, 1.5], [-1.2, 0.7, 2.1]])
THETA, R13, PHI, R14 = oracle.angle(*X[:3]), math.dist(X[0], X[2]), oracle.torsion(*X), math.dist(X[0], X[3])
ATOMS = "".join(f"{i} 1 1 0.3 {x} {y} {z}\n" for i, (x, y, z) in enumerate(X, 1))
DATA = f"""Four atoms

4 atoms\n3 bonds\n1 angles\n1 dihedrals\n1 atom types\n1 bond types\n1 angle types\n2 dihedral types

Masses\n\n1 12.011\n\nAtoms\n\n{ATOMS}
Bonds\n\n1 1 1 2\n2 1 2 3\n3 1 3 4\n\nAngles\n\n1 1 1 2 3\n\nDihedrals\n\n1 {{}} 1 2 3 4
"""


def lammps_energies(folder, lines, dihedral_type=1):
    (folder / "data").write_text(DATA.format(dihedral_type))
    (folder / "in").write_text(f"units real\natom_style full\nboundary s s s\nread_data data\n{lines}\n")
    return commands.energies(folder / "in")


@pytest.mark.parametrize("suffix", ["", "/omp", "/intel", "/kk", "/gpu", "/opt"])
def test_lammps_angles(tmp_path, suffix):
    bending = 300 * (THETA - math.radians(107)) ** 2
    terms = lammps_energies(tmp_path, f"angle_style charmm{suffix}\nangle_coeff 1 300.0 107.0 50.0 3.0")
    assert (terms["angle"], terms["urey_bradley"]) == pytest.approx((bending, 50 * (R13 - 3) ** 2))
    terms = lammps_energies(tmp_path, f"angle_style harmonic{suffix}\nangle_coeff 1 300.0 107.0")
    assert terms["total"] == pytest.approx(bending)


@pytest.mark.parametrize("style", ["charmm", "charmmfsw"])
@pytest.mark.parametrize(
    ("number", "k", "n", "d", "weight"), [(1, 0.2, 1, 180, 1.0), (2, 1.8, 1, 0, 1.0), (1, 3.1, 2, 180, 0.5)]
)
def test_lammps_dihedrals(tmp_path, style, number, k, n, d, weight):
    is_switched = style == "charmmfsw"
    pair = f"pair_style lj/{style}/coul/charmm{'fsh' * is_switched} 8 10\npair_coeff 1 1 0.1 3.5 0.05 2.5"
    lines = f"{pair}\ndihedral_style {style}\ndihedral_coeff {number} {k} {n} {d} {weight}"
    terms = lammps_energies(tmp_path, lines, number)
    well = 0.2 * ((2.5 / R14) ** 12 - (2.5 / R14) ** 6 - is_switched * (2.5**12 / 80**6 - 2.5**6 / 80**3))
    coulomb = 0.09 / R14 * (332.0716 * (1 - R14 / 10) ** 2 if is_switched else 332.06371)
    expected = k * (1 + math.cos(n * PHI - math.radians(d))), weight * well, weight * coulomb
    assert (terms["dihedral"], terms["vdw14"], terms["elec14"]) == pytest.approx(expected, rel=1e-10)


def dash_energy(angles):
    return on_reference(system_with(4, angles.createForce()), X / 10)[0]


@pytest.mark.parametrize(
    ("energy", "length", "kilojoules", "r"),
    [
        (unit.kilocalorie_per_mole, unit.angstrom, 4.184, math.dist(X[1], X[3])),
        (2 * unit.kilojoule_per_mole, 0.3 * unit.nanometer, 2, math.dist(X[1], X[3]) / 3),
    ],
)
def test_dash(energy, length, kilojoules, r):
    angles = DashAngles(energy, length)
    angles.setAngleTypeCoefs(k=100.0, theta0=2 * math.pi / 3, type=0)
    angles.createAngle(0, 1, 2, type=0)
    angles.createAngle(1, 2, 3, type=1, rub=1.0, k=80.0, theta0=math.pi * 100 / 180, kub=10.0)
    first, spring = 50 * (THETA - 2 * math.pi / 3) ** 2, 5 * (r - 1) ** 2
    second = 40 * (oracle.angle(*X[1:]) - math.radians(100)) ** 2
    assert dash_energy(angles) == pytest.approx(kilojoules * (first + second + spring))

    angles.setAngleTypeCoefs(type=1, kub=0)
    angles.createAngle(2, 1, 0, type=0, k=200.0)
    angles.createAngle(3, 2, 1, type=1)
    assert dash_energy(angles) == pytest.approx(kilojoules * (3 * first + 2 * second))


@pytest.mark.parametrize(
    ("atoms", "given", "message"),
    [
        ((2, 3, 3), {"k": 1, "theta0": 2}, "repeats an atom"),
        ((0, 1, 2), {"type": 4}, "0, 1 and 2 has no k or theta0, nor has its type 4"),
        ((0, 1, 2), {"k": 1, "theta0": 2, "kub": 3}, "has no rub"),
        ((0, 1, 2), {"k": 1, "theta0": 109.5}, "0, 1 and 2: .*theta0"),
    ],
)
def test_dash_faults(atoms, given, message):
    angles = DashAngles(unit.kilocalorie_per_mole, unit.angstrom)
    with pytest.raises(InputError, match=message):
        angles.createAngle(*atoms, **given)
        angles.createForce()
