"""How far a program's own approximations can take each term from the exact value."""

import logging
import math

import numpy as np

from openmmcharmm.comparing.mesh import reciprocal_energy
from openmmcharmm.energies import TERMS
from openmmcharmm.files.logs import Log, Mesh
from openmmcharmm.model import Model
from openmmcharmm.model.units import KCAL

# NAMD holds its parameters and charges as floats, and interpolates its nonbonded energies from tables. LAMMPS has
# tables and a polynomial for the error function. The Coulomb values are fractions of the Ewald self energy.
_RELATIVE = {"CHARMM": 1e-8, "NAMD": 1e-6, "LAMMPS": 1e-8}
_NAMD_VDW = 2e-5
_COULOMB = {"CHARMM": 2e-8, "NAMD": 1e-6, "LAMMPS": 3e-6}
_SINGLE_PRECISION = 2e-5
_LAST_DIGIT_OF_COORDINATES = 2e-5 * KCAL
_TYPICAL_ALPHA = 3.0
_MOST_GRID_POINTS = 1e8


def by_term(model: Model, log: Log, energies: dict[str, float], platform: str) -> dict[str, float]:
    """In kJ/mol."""
    single = _SINGLE_PRECISION * (platform.lower() == "cpu")
    slack = {
        term: (_RELATIVE[log.program] + single) * abs(energies[term]) + _LAST_DIGIT_OF_COORDINATES for term in TERMS
    }
    settings = model.nonbonded
    strength = settings.coulomb_constant * float(model.atoms.charges @ model.atoms.charges)
    self_energy = strength * (log.mesh.alpha if log.mesh else _TYPICAL_ALPHA) / math.sqrt(math.pi)
    slack["elec"] += self_energy * (single / 10 + _COULOMB[log.program] * (bool(log.mesh) or log.program == "NAMD"))
    if log.program == "NAMD":
        slack["vdw"] += _NAMD_VDW * (abs(energies["vdw"]) + abs(energies["vdw14"]))
    if model.box is None:
        return slack
    volume = float(np.linalg.det(model.box))
    if settings.dispersion_correction:
        # OpenMM also counts each atom with itself.
        attraction = (4 * model.epsilon * model.sigma**6).diagonal()[model.atoms.lj_types].sum()
        slack["vdw"] += 2 * math.pi * attraction / (3 * volume * settings.vdw_cutoff**3)
    if log.mesh is not None and settings.elec == "pme":
        _check(log.mesh, log)
        # Kolafa and Perram's estimate of what the real-space cutoff leaves out. Plain Ewald loses as much again.
        reach = (log.mesh.alpha * settings.elec_cutoff) ** 2
        cutoff_error = strength * math.sqrt(settings.elec_cutoff / (2 * volume)) * math.exp(-reach) / reach
        grid_error = (
            _grid_error(model, log.mesh) if log.mesh.grid else 10 * self_energy * math.exp(-reach) / math.sqrt(reach)
        )
        slack["elec"] += 3 * cutoff_error + (3 if log.program == "LAMMPS" else 1.5) * grid_error
    return slack


def omitted_background(model: Model, log: Log) -> float:
    """The energy of the uniform charge that neutralises a cell, if the program does not count it. OpenMM does."""
    if log.mesh is None or model.box is None or log.program == "LAMMPS" or model.nonbonded.elec != "pme":
        return 0.0
    _check(log.mesh, log)
    charge, volume = float(model.atoms.charges.sum()), float(np.linalg.det(model.box))
    return -model.nonbonded.coulomb_constant * math.pi * charge**2 / (2 * volume * log.mesh.alpha**2)


def _check(mesh: Mesh, log: Log) -> None:
    grid = mesh.grid or (1, 1, 1)
    if not (
        1e-3 < mesh.alpha < 1e3
        and len(grid) == 3
        and min(grid) > 0
        and math.prod(grid) < _MOST_GRID_POINTS
        and (2 <= mesh.order <= 16 or not mesh.grid)
    ):
        raise log.place.error("the Ewald coefficient, grid or order given before this table is out of range")


def _grid_error(model: Model, mesh: Mesh) -> float:
    """We do not know where the program puts the origin of its grid, so this is the worst of two."""
    assert model.box is not None and mesh.grid is not None
    logging.getLogger(__name__).info("Estimating the error of the log's PME grid")
    fractions, charges, grid = model.positions @ np.linalg.inv(model.box), model.atoms.charges, np.array(mesh.grid)
    exact = reciprocal_energy(fractions, charges, model.box, mesh.alpha, grid * 3 // 2, mesh.order + 4)
    theirs = [
        reciprocal_energy(fractions + shift / grid, charges, model.box, mesh.alpha, grid, mesh.order)
        for shift in (0, 0.5)
    ]
    return model.nonbonded.coulomb_constant * max(abs(energy - exact) for energy in theirs)
