"""The terms in GROMACS, with its nonbonded kernels turned off and a time step too short to move anything."""

import re
from pathlib import Path

import numpy as np

from bonded_peers.in_openmm import merged_pairs
from bonded_peers.terms import BondedTerms, Reals
from gromacs import Gromacs, Sections

_SETTINGS = {"dt": 1e-9, "nstcalcenergy": 10000, "nstlist": 10000, "verlet-buffer-tolerance": -1, "comm-mode": "none"}


def prepare(terms: BondedTerms, folder: Path, program: str) -> Gromacs:
    gromacs = Gromacs(folder, program, {"GMX_NO_NONBONDED": "1", "GMX_DD_SINGLE_RANK": "0"})
    positions = terms.positions - terms.positions.min(axis=0) + 2
    gromacs.write(_topology(terms), positions, positions.max(axis=0) + 2)
    gromacs.prepare("timing", _SETTINGS | {"nsteps": 110})
    return gromacs


def forces(gromacs: Gromacs) -> Reals:
    return gromacs.forces(_SETTINGS)


def seconds_per_step(gromacs: Gromacs, threads: int) -> float:
    log = gromacs.run("timing", threads, "-resetstep 10")
    calls, seconds = re.findall(r"^ Force +\d+ +\d+ +(\d+) +(\S+)", log, re.M)[0]
    return float(seconds) / int(calls)


def _topology(terms: BondedTerms) -> Sections:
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
    return sections
