"""A CHARMM36 System in GROMACS, at the settings that its manual recommends for that force field."""

import re
from collections import Counter
from itertools import product
from typing import Any

import numpy as np
import openmm

from gromacs import Gromacs, Reals, Sections
from openmmcharmm import CharmmAngleForce, CharmmDihedralForce, CharmmLennardJonesForce, convertSystem
from openmmcharmm.editing.editors import pair_of, rows
from openmmcharmm.model.units import plain

SETTINGS = {
    "dt": 0.002,
    "vdw-modifier": "force-switch",
    "rvdw-switch": 1.0,
    "rvdw": 1.2,
    "coulombtype": "PME",
    "rcoulomb": 1.2,
    "DispCorr": "no",
    "tcoupl": "v-rescale",
    "tc-grps": "System",
    "tau-t": 1,
    "ref-t": 300,
    "gen-vel": "yes",
    "gen-temp": 300,
    "gen-seed": 1,
}
LJPME = {"vdwtype": "PME", "vdw-modifier": "potential-shift", "rvdw-switch": 0, "rvdw": 1.0, "rcoulomb": 1.0}
_Table = list[tuple[object, ...]]


def write(gromacs: Gromacs, stock: openmm.System, positions: Reals) -> None:
    """Takes a System from `samples.production_system`, in a rectangular box."""
    gromacs.write(_topology(stock), positions, np.diag(plain(stock.getDefaultPeriodicBoxVectors())))


def seconds_per_step(gromacs: Gromacs, name: str, threads: int, steps: int) -> float:
    """After 100 steps that are not timed."""
    log = gromacs.run(name, threads, f"-nsteps {100 + steps} -resetstep 100")
    return 86.4 * float(str(SETTINGS["dt"])) / float(re.findall(r"^Performance:\s*(\S+)", log, re.M)[0])


def _topology(stock: openmm.System) -> Sections:
    forces = {type(force): force for force in convertSystem(stock, vfswitch=True).getForces()}
    lennard_jones, count = forces[CharmmLennardJonesForce], stock.getNumParticles()
    wells = rows(lennard_jones.getAtomTypeParameters, lennard_jones.getNumAtomTypes())
    types = [lennard_jones.getParticleParameters(i) for i in range(count)]
    maps, map_types = _cmap(forces.get(openmm.CMAPTorsionForce))
    # A map is chosen by the types of its atoms, so each of those gets a type of its own.
    in_maps = {atom for *atoms, _ in maps for atom in atoms}
    names = [f"A{i}" if i in in_maps else f"T{kind}" for i, kind in enumerate(types, 1)]
    charges = [row[0] for row in rows(forces[openmm.NonbondedForce].getParticleParameters, count)]
    masses = [stock.getParticleMass(i)._value for i in range(count)]
    exclusions = rows(lennard_jones.getExclusionParticles, lennard_jones.getNumExclusions())
    kinds = dict(zip(names, types, strict=True))
    nbfix = [
        (first, second, 1, *well)
        for i, j, *well in rows(lennard_jones.getTypePairParameters, lennard_jones.getNumTypePairs())
        for first, second in product(*([name for name in kinds if kinds[name] == kind] for kind in (i, j)))
    ]
    return {
        "defaults": [(1, 2, "no", 1, 1)],
        "atomtypes": [(name, 1, 0, "A", *wells[kind]) for name, kind in kinds.items()],
        "nonbond_params": nbfix,
        "cmaptypes": map_types,
        "moleculetype": [("all", 0)],
        "atoms": [(i + 1, names[i], 1, "X", "X", i + 1, charges[i], masses[i]) for i in range(count)],
        "pairs": _pairs(stock),
        **_bonded(forces),
        "cmap": maps,
        **_constraints(stock),
        "exclusions": [(i + 1, j + 1) for i, j in exclusions],
        "system": [("system",)],
        "molecules": [("all", 1)],
    }


def _from_one(atoms: Any) -> list[int]:
    return [atom + 1 for atom in atoms]


def _pairs(stock: openmm.System) -> _Table:
    forces = {type(force): force for force in stock.getForces()}
    nonbonded = forces[openmm.NonbondedForce]
    exceptions = rows(nonbonded.getExceptionParameters, nonbonded.getNumExceptions())
    pairs = {pair_of(i, j): (0.1, 0.0) for i, j, charge_product, *_ in exceptions if charge_product}
    if (custom := forces.get(openmm.CustomBondForce)) is not None:
        pairs |= {pair_of(i, j): tuple(well) for i, j, well in rows(custom.getBondParameters, custom.getNumBonds())}
    return [(*_from_one(pair), 1, *well) for pair, well in pairs.items()]


def _bonded(forces: dict[type, Any]) -> Sections:
    sections: dict[str, _Table] = {"bonds": [], "angles": [], "dihedrals": []}
    if (force := forces.get(openmm.HarmonicBondForce)) is not None:
        for *atoms, length, k in rows(force.getBondParameters, force.getNumBonds()):
            sections["bonds"].append((*_from_one(atoms), 1, length, k))
    if (force := forces.get(CharmmAngleForce)) is not None:
        for *atoms, kind in rows(force.getAngleParameters, force.getNumAngles()):
            k, theta0, k_ub, r_ub = plain(force.getAngleTypeParameters(kind))
            sections["angles"].append((*_from_one(atoms), 5, np.degrees(theta0), 2 * k, r_ub, 2 * k_ub))
    if (force := forces.get(CharmmDihedralForce)) is not None:
        for row in rows(force.getDihedralParameters, force.getNumDihedrals()):
            k, n, phase, _ = plain(force.getDihedralTypeParameters(row[4]))
            sections["dihedrals"].append((*_from_one(row[:4]), 9, np.degrees(phase), k, n))
    if (force := forces.get(openmm.CustomTorsionForce)) is not None:
        for *atoms, (k, theta0) in rows(force.getTorsionParameters, force.getNumTorsions()):
            sections["dihedrals"].append((*_from_one(atoms), 2, np.degrees(theta0), 2 * k))
    return sections


def _cmap(force: Any) -> tuple[_Table, _Table]:
    terms: _Table = []
    types: _Table = []
    for index, *atoms in rows(force.getTorsionParameters, force.getNumTorsions()) if force is not None else []:
        size, energies = plain(force.getMapParameters(index))
        grid = np.roll(np.reshape(energies, (size, size)).T, size // 2, axis=(0, 1))
        five = _from_one([*atoms[:4], atoms[7]])
        terms.append((*five, 1))
        values = "\\\n".join(" ".join(f"{value:.6f}" for value in row) for row in grid)
        types.append((*(f"A{atom}" for atom in five), 1, size, f"{size}\\\n{values}"))
    return terms, types


def _constraints(stock: openmm.System) -> Sections:
    """A water is three atoms in a row with three constraints."""
    lengths = {pair_of(i, j): d for i, j, d in rows(stock.getConstraintParameters, stock.getNumConstraints())}
    counts = Counter(atom for pair in lengths for atom in pair)
    oxygens = [i for i, j in lengths if j == i + 1 and {(i, i + 2), (j, i + 2)} <= lengths.keys() and counts[i] == 2]
    settles = [(i + 1, 1, lengths.pop((i, i + 1)), lengths.pop((i + 1, i + 2))) for i in oxygens]
    for i in oxygens:
        del lengths[i, i + 2]
    return {"constraints": [(*_from_one(pair), 1, d) for pair, d in lengths.items()], "settles": settles}
