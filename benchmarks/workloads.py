"""The molecular systems that the benchmarks run."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import openmm
from openmm import app

from bonded_peers import live_lammps
from bonded_peers.terms import BondedTerms, Integers, Reals
from openmmcharmm import (
    CharmmAngleForce,
    CharmmDihedralForce,
    CharmmLennardJonesForce,
    LammpsFiles,
    convertSystem,
)
from openmmcharmm.commands import samples
from openmmcharmm.editing.editors import rows
from openmmcharmm.model.units import plain, strip


class _AtomClassRecorder:
    """A ForceField generator that adds nothing, and notes the class of each atom."""

    def createForce(self, _system: openmm.System, data: Any, *_settings: Any) -> None:
        self.classes = np.unique(data.atomClasses, return_inverse=True)[1]


def _charmm36_terms(model: app.Modeller) -> BondedTerms:
    force_field, recorder = samples.charmm36(model.topology), _AtomClassRecorder()
    force_field.registerGenerator(recorder)
    system = convertSystem(samples.production_system(model.topology, force_field))
    return terms_of(system, model.positions, recorder.classes)


@cache
def _one_villin() -> BondedTerms:
    return _charmm36_terms(samples.villin(solvated=False))


def tiled_villin(copies: int = 68) -> BondedTerms:
    return _one_villin().tiled(copies)


def bilayer() -> app.Modeller:
    pdb = app.PDBFile(str(samples.DATA / "POPC.pdb"))
    return app.Modeller(pdb.topology, pdb.positions)


def popc() -> BondedTerms:
    return _charmm36_terms(bilayer())


def rhodopsin_script() -> Path:
    folder = live_lammps.package_folder()
    if folder is None:
        raise SystemExit("The benchmarks need LAMMPS: pip install '.[test]'")
    return folder / "share" / "lammps" / "bench" / "in.rhodo"


def rhodopsin() -> BondedTerms:
    files = LammpsFiles(rhodopsin_script())
    system = files.createSystem()
    lennard_jones = next(force for force in system.getForces() if isinstance(force, CharmmLennardJonesForce))
    return terms_of(
        system, files.positions, np.array([lennard_jones.getParticleParameters(i) for i in range(len(files.positions))])
    )


def terms_of(system: openmm.System, positions: Any, atom_types: Integers) -> BondedTerms:
    """The terms on the plugin's forces in a System whose 1-4 charges are unscaled."""
    forces = {type(force): force for force in system.getForces()}
    angles, dihedrals, nonbonded = forces[CharmmAngleForce], forces[CharmmDihedralForce], forces[openmm.NonbondedForce]
    dihedral_rows = np.array(rows(dihedrals.getDihedralParameters, dihedrals.getNumDihedrals()))
    dihedral_types = np.array(rows(dihedrals.getDihedralTypeParameters, dihedrals.getNumDihedralTypes()))
    quads = dihedral_rows[:, :5].astype(np.int64)
    has_pair = dihedral_types[quads[:, 4], 3] > 0
    pair_values = _pair_values_by_type(atom_types, quads[has_pair], dihedral_rows[has_pair, 6:])
    return BondedTerms(
        positions=strip(positions, "length", "positions"),
        box=np.array(plain(system.getDefaultPeriodicBoxVectors())),
        periodic=False,
        charges=np.array(rows(nonbonded.getParticleParameters, system.getNumParticles()))[:, 0],
        atom_types=atom_types,
        sigma14=pair_values[..., 0],
        epsilon14=pair_values[..., 1],
        angles=np.array(rows(angles.getAngleParameters, angles.getNumAngles())),
        angle_types=np.array(rows(angles.getAngleTypeParameters, angles.getNumAngleTypes())),
        dihedrals=quads,
        dihedral_types=dihedral_types,
    )


def _pair_values_by_type(atom_types: Integers, quads: Integers, values: Reals) -> Reals:
    """sigma and epsilon by pair of atom types, as LAMMPS needs them."""
    pair_values = np.tile([0.1, 0.0], (atom_types.max() + 1, atom_types.max() + 1, 1))
    first, last = atom_types[quads[:, 0]], atom_types[quads[:, 3]]
    pair_values[first, last] = pair_values[last, first] = values
    return pair_values
