"""The terms in live LAMMPS, whose pair style has no neighbours and only lends its 1-4 parameters."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from bonded_peers import live_lammps
from bonded_peers.terms import BondedTerms, Reals
from openmmcharmm.model.units import ANGSTROM, KCAL


def load(
    terms: BondedTerms,
    folder: Path,
    pair_style: str = "lj/charmm/coul/charmm 1 2",
    dihedral_style: str = "charmm",
    threads: int = 0,
) -> Any:
    """With `threads`, LAMMPS uses its omp styles."""
    data = folder / "terms.data"
    data.write_text(_data_file(terms))
    lmp = live_lammps.start(*(["-sf", "omp", "-pk", "omp", str(threads)] if threads else []))
    lmp.commands_string(f"""
        units real
        atom_style full
        pair_style {pair_style}
        angle_style charmm
        dihedral_style {dihedral_style}
        read_data "{data}"
        {"kspace_style ewald 0.1" if "long" in pair_style else ""}
        {"kspace_modify compute no" if "long" in pair_style else ""}
        comm_modify cutoff 6
        neigh_modify once yes exclude group all all
        thermo_style custom step pe eangle edihed evdwl ecoul
        run 0 post no
    """)
    return lmp


def energy(lmp: Any, keyword: str = "pe") -> float:
    return float(lmp.get_thermo(keyword)) * KCAL


def forces(lmp: Any) -> Reals:
    return live_lammps.forces_by_id(lmp) * KCAL / ANGSTROM


def _data_file(terms: BondedTerms) -> str:
    (x, _, _), (xy, y, _), (xz, yz, z) = (terms.box / ANGSTROM).tolist()
    num_types = len(terms.sigma14)
    pair_values = np.stack([terms.epsilon14 / KCAL, terms.sigma14 / ANGSTROM], axis=2).tolist()
    pair_lines = [_words(i + 1, j + 1, 0, 1, *pair_values[i][j]) for i in range(num_types) for j in range(i, num_types)]
    angle_types = terms.angle_types * [1 / KCAL, 180 / np.pi, ANGSTROM**2 / KCAL, 1 / ANGSTROM]
    dihedral_types = [(k / KCAL, int(n), round(np.degrees(d)), w) for k, n, d, w in terms.dihedral_types.tolist()]
    atoms = zip(terms.atom_types.tolist(), terms.charges.tolist(), (terms.positions / ANGSTROM).tolist(), strict=True)
    header = [
        "Bonded terms\n",
        f"{len(terms.positions)} atoms\n{len(terms.angles)} angles\n{len(terms.dihedrals)} dihedrals",
        f"{num_types} atom types\n{len(angle_types)} angle types\n{len(dihedral_types)} dihedral types",
        f"0 {x} xlo xhi\n0 {y} ylo yhi\n0 {z} zlo zhi",
        f"{xy} {xz} {yz} xy xz yz" if xy or xz or yz else "",
    ]
    sections = {
        "Masses": _numbered([12.0] for _ in range(num_types)),
        "PairIJ Coeffs": pair_lines,
        "Angle Coeffs": _numbered(angle_types.tolist()),
        "Dihedral Coeffs": _numbered(dihedral_types),
        "Atoms": _numbered((1, t + 1, q, *position) for t, q, position in atoms),
        "Angles": _numbered((np.roll(terms.angles, 1, axis=1) + 1).tolist()),
        "Dihedrals": _numbered((np.roll(terms.dihedrals, 1, axis=1) + 1).tolist()),
    }
    return "\n".join(header + [f"\n{name}\n\n" + "\n".join(lines) for name, lines in sections.items()]) + "\n"


def _words(*values: float) -> str:
    return " ".join(map(str, values))


def _numbered(rows: Iterable[Iterable[float]]) -> list[str]:
    return [_words(number, *row) for number, row in enumerate(rows, 1)]
