"""Compares a converged sum with a log, allowing for the program's own Ewald error. This serves for LAMMPS."""

from collections.abc import Sequence
from typing import Any

from openmmcharmm.comparing import allowances
from openmmcharmm.comparing.causes import Evidence, with_causes
from openmmcharmm.comparing.results import ComparedTerm, Comparison, in_kcal, rows_of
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
) -> Comparison:
    tolerance, energies = checked_tolerance(tolerance), term_energies(model, platform)
    rows = rows_of(log, log_unit, energies, allowances.by_term(model, log, energies, platform), tolerance)
    rows = with_causes(rows, log, Evidence(parameter_files, misfit=misfit))
    return Comparison(log.program, str(log.place), rows, in_kcal(energies), list(log.notes), settings=describe(model))
