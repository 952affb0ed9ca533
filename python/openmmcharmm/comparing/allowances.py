"""How far a program's own arithmetic can take each term from ours. docs/comparing.md gives the reasons in words."""

import logging
import math

import numpy as np

from openmmcharmm.comparing.replay import check_mesh
from openmmcharmm.energies import TERMS
from openmmcharmm.energies.mesh import converged_mesh, reciprocal_energy
from openmmcharmm.energies.terms import Evaluation
from openmmcharmm.files.logs import Log, Mesh
from openmmcharmm.model import Model
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import KCAL

_FLOAT = 2.0**-24
"""The largest relative error of rounding to single precision."""
_DOUBLE_SUMS = 1e-10
_SPLINE_ENDS = 2e-5 * KCAL
"""The programs close the splines of a CMAP in slightly different ways, and print few digits of some settings."""
_OUR_SINGLE_PRECISION = 2e-5
_STANDARD_DEVIATIONS = 5
_TYPICAL_ALPHA = 3.0

# As fractions of the Ewald self energy, which is about the summed magnitude of the near pairs. CHARMM has a spline for
# erfc, NAMD floats on its mesh, and LAMMPS a table or a polynomial.
_COULOMB = {"CHARMM": 5e-10, "NAMD": _FLOAT / 2, "LAMMPS": 3e-6}
# A CHARMM with its column FFT prints even the self energy, which has a closed form, only to 1.4e-8.
_COLUMN_FFT = _FLOAT / 4
# NAMD's sigma is a float, raised to the 12th power. Its cubic table, 64 points an octave of r², is within 8 more.
_NAMD_REPULSION = (12 + 8) * _FLOAT
_ATTRACTION_PER_EPSILON = 17
"""Of an atom in a dense Lennard-Jones phase."""
# GPUs add floats, and interpolate linearly from 4096 points in Å/r. For r^-12 that is off by up to 132 (r/4096 Å)²/8.
_SINGLE_PRECISION_COULOMB = 16 * _FLOAT
_SINGLE_PRECISION_REPULSION = 132 * (3.5 / 4096) ** 2 / 8
_SINGLE_PRECISION_BONDED = 32 * _FLOAT


def by_term(model: Model, log: Log, energies: dict[str, float], platform: str) -> dict[str, float]:
    """In kJ/mol."""
    is_ours_single = platform.lower() == "cpu"
    relative = _DOUBLE_SUMS + _OUR_SINGLE_PRECISION * is_ours_single
    relative += _SINGLE_PRECISION_BONDED * log.sums_in_single_precision + _FLOAT * (log.program == "NAMD")
    slack = {term: relative * abs(energies[term]) + _SPLINE_ENDS for term in TERMS}
    settings, charges = model.nonbonded, model.atoms.charges
    strength = settings.coulomb_constant * float(charges @ charges)
    self_energy = strength * (log.mesh.alpha if log.mesh else _TYPICAL_ALPHA) / math.sqrt(math.pi)
    coulomb = _COULOMB[log.program] * (bool(log.mesh) or log.program == "NAMD")
    coulomb += _SINGLE_PRECISION_COULOMB * log.sums_in_single_precision + _OUR_SINGLE_PRECISION / 10 * is_ours_single
    slack["elec"] += (coulomb + _COLUMN_FFT * log.has_column_fft) * self_energy
    attraction = _ATTRACTION_PER_EPSILON * np.abs(model.epsilon).diagonal()[model.atoms.lj_types].sum()
    repulsion = abs(energies["vdw"] + energies["vdw14"] + attraction)
    slack["vdw"] += repulsion * (
        _NAMD_REPULSION * (log.program == "NAMD") + _SINGLE_PRECISION_REPULSION * log.sums_in_single_precision
    )
    if model.box is None:
        return slack
    volume = float(np.linalg.det(model.box))
    if settings.dispersion_correction:
        slack["vdw"] += own_dispersion(model)
    has_own_mesh = log.program == "LAMMPS" or (log.program == "CHARMM" and log.sums_in_single_precision)
    if (
        log.mesh is not None
        and settings.elec == "pme"
        and (has_own_mesh or not (log.mesh.grid and log.mesh.is_origin_known))
    ):
        # Kolafa and Perram estimate what these sums leave out. Of LAMMPS's, direct space is reproduced.
        check_mesh(log.mesh, log)
        exponent = (log.mesh.alpha * settings.elec_cutoff) ** 2
        cutoff_error = strength * math.sqrt(settings.elec_cutoff / (2 * volume)) * math.exp(-exponent) / exponent
        wave_error = 10 * self_energy * math.exp(-exponent) / math.sqrt(exponent)
        slack["elec"] += 3 * cutoff_error * (log.program != "LAMMPS")
        slack["elec"] += 3 * (_grid_error(model, log.mesh) if log.mesh.grid else wave_error)
    return slack


def own_dispersion(model: Model) -> float:
    """OpenMM's dispersion correction also counts each atom with itself."""
    assert model.box is not None
    own = (4 * model.epsilon * model.sigma**6).diagonal()[model.atoms.lj_types].sum()
    return float(2 * math.pi * own / (3 * np.linalg.det(model.box) * model.nonbonded.vdw_cutoff**3))


def for_rounded_coordinates(found: Evaluation, rounding: Reals | float) -> dict[str, float]:
    """Each coordinate is off by an independent amount, evenly spread within its rounding."""
    return {
        term: _STANDARD_DEVIATIONS * float(np.linalg.norm(forces * rounding)) / math.sqrt(3)
        for term, forces in found.forces.items()
    }


def _grid_error(model: Model, mesh: Mesh) -> float:
    """That of smooth PME on the same grid, which is like PPPM's, for the worse of two origins."""
    assert model.box is not None and mesh.grid is not None
    logging.getLogger(__name__).info("Estimating the error of the log's grid")
    fractions, charges, grid = model.positions @ np.linalg.inv(model.box), model.atoms.charges, np.array(mesh.grid)
    exact = reciprocal_energy(fractions, charges, model.box, mesh.alpha, *converged_mesh(model.box, mesh.alpha))
    theirs = [
        reciprocal_energy(fractions + shift / grid, charges, model.box, mesh.alpha, grid, mesh.order)
        for shift in (0, 0.5)
    ]
    return model.nonbonded.coulomb_constant * max(abs(energy - exact) for energy in theirs)
