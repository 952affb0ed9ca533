"""Compares with a log whose reciprocal space is allowed for, and not reproduced. This serves for LAMMPS."""

from collections.abc import Mapping, Sequence
from typing import Any

from openmmcharmm.comparing import allowances
from openmmcharmm.comparing.causes import Evidence, with_causes
from openmmcharmm.comparing.replay import check_mesh
from openmmcharmm.comparing.results import ComparedTerm, Comparison, in_kcal, rows_of, without
from openmmcharmm.energies import term_energies
from openmmcharmm.errors import InputError
from openmmcharmm.files.logs import Log
from openmmcharmm.model import Model
from openmmcharmm.model.description import describe
from openmmcharmm.model.units import strip

__all__ = ["ComparedTerm", "Comparison", "checked_tolerance", "compare"]


def checked_tolerance(tolerance: Any) -> float | None:
    tolerance = strip(tolerance, "energy", "tolerance")
    if tolerance is not None and not tolerance >= 0:
        raise InputError("the tolerance must not be negative")
    return tolerance


def compare(
    model: Model,
    log: Log,
    log_unit: float,
    platform: str,
    tolerance: Any,
    parameter_files: Sequence[str] = (),
    misfit: str = "",
    left_out: Mapping[str, str] | None = None,
) -> Comparison:
    """`left_out` has the reason for each term that the Model lacks."""
    tolerance, left_out, alpha = checked_tolerance(tolerance), dict(left_out or {}), None
    if log.program == "LAMMPS" and log.mesh and model.nonbonded.elec == "pme":
        check_mesh(log.mesh, log)
        alpha = log.mesh.alpha
    energies = term_energies(model, platform, alpha)
    slack = allowances.by_term(model, log, energies, platform)
    energies = without(energies, left_out)
    rows = rows_of(log, log_unit, energies, slack, tolerance)
    rows = with_causes(rows, log, Evidence(parameter_files, misfit=misfit))
    settings = {name: "left out" if name in left_out else text for name, text in describe(model).items()}
    return Comparison(log.program, str(log.place), rows, in_kcal(energies), list(log.notes), left_out, settings)
