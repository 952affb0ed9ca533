"""The terms in GROMACS, with its nonbonded kernels turned off and a time step too short to move anything."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np

from bonded_peers.in_openmm import merged_pairs
from bonded_peers.terms import BondedTerms, Reals

_SETTINGS = "dt = 1e-9\nnstcalcenergy = 10000\nnstlist = 10000\nverlet-buffer-tolerance = -1\ncomm-mode = none\n"


def _gmx(folder: Path | None, arguments: str) -> str:
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    environment |= {"GMX_NO_NONBONDED": "1", "GMX_MAXBACKUP": "-1", "GMX_DD_SINGLE_RANK": "0"}
    command = ["gmx", *arguments.split()]
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise SystemExit(result.stderr)
    return result.stdout


def simd_level() -> str:
    return re.findall(r"SIMD instructions:\s*(\S+)", _gmx(None, "--version"))[0]


def prepare(terms: BondedTerms, folder: Path) -> None:
    (folder / "topol.top").write_text(_topology(terms))
    positions = terms.positions - terms.positions.min(axis=0) + 2
    *points, box = ("".join(f"{x:15.9f}" for x in row) for row in (*positions, positions.max(axis=0) + 2))
    (folder / "conf.g96").write_text("\n".join(["TITLE\nterms\nEND\nPOSITIONRED", *points, "END\nBOX", box, "END\n"]))
    for name, more in (("forces", "nstfout = 1\n"), ("timing", "nsteps = 110\n")):
        (folder / f"{name}.mdp").write_text(_SETTINGS + more)
        _gmx(folder, f"grompp -f {name}.mdp -c conf.g96 -o {name}.tpr -maxwarn 9")


def forces(folder: Path) -> Reals:
    _gmx(folder, "mdrun -deffnm forces -ntmpi 1 -ntomp 1 -noconfout")
    rows = re.findall(r"f\[\s*\d+\]=\{(.*)\}", _gmx(folder, "dump -f forces.trr"))
    return np.loadtxt(rows, delimiter=",")


def seconds_per_step(folder: Path, threads: int) -> float:
    _gmx(folder, f"mdrun -deffnm timing -ntmpi 1 -ntomp {threads} -pin off -resetstep 10 -noconfout")
    calls, seconds = re.findall(r"^ Force +\d+ +\d+ +(\d+) +(\S+)", (folder / "timing.log").read_text(), re.M)[0]
    return float(seconds) / int(calls)


def _topology(terms: BondedTerms) -> str:
    """Pairs that have their atoms' own charges take GROMACS's fast path."""
    sections: dict[str, list[tuple[object, ...]]] = {
        "defaults": [(1, 2, "no", 1, 1)],
        "atomtypes": [("X", 12, 0, "A", 0, 0)],
        "moleculetype": [("all", 0)],
        "atoms": [(i, "X", 1, "X", "X", i, charge) for i, charge in enumerate(terms.charges.tolist(), 1)],
        "pairs": [],
        "angles": [],
        "dihedrals": [],
        "system": [("terms",)],
        "molecules": [("all", 1)],
    }
    for (i, l), (charge_product, sigma, epsilon) in merged_pairs(terms).items():
        is_whole = abs(charge_product - terms.charges[i] * terms.charges[l]) < 1e-9
        sections["pairs"].append((i + 1, l + 1, *([1] if is_whole else [2, 1, 1, charge_product]), sigma, epsilon))
    for *atoms, t in (terms.angles + np.array([1, 1, 1, 0])).tolist():
        k, theta0, k_ub, r_ub = terms.angle_types[t]
        sections["angles"].append((*atoms, 5, np.degrees(theta0), 2 * k, r_ub, 2 * k_ub))
    for *atoms, t in (terms.dihedrals + np.array([1, 1, 1, 1, 0])).tolist():
        k, n, phase, _ = terms.dihedral_types[t]
        sections["dihedrals"].append((*atoms, 9, np.degrees(phase), k, int(n)))
    return "".join(
        f"[ {name} ]\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows) for name, rows in sections.items()
    )
