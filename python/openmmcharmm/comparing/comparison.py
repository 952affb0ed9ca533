"""compare() and its result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from openmmcharmm.comparing import allowances
from openmmcharmm.comparing.causes import likely_causes
from openmmcharmm.energies import term_energies
from openmmcharmm.errors import InputError
from openmmcharmm.files.logs import Log
from openmmcharmm.model import Model
from openmmcharmm.model.units import KCAL, strip


@dataclass(frozen=True)
class ComparedTerm:
    """One printed energy, and the sum of our `terms` that it stands for, in kcal/mol."""

    label: str
    terms: tuple[str, ...]
    theirs: float
    ours: float
    allowed: float
    cause: str = ""

    @property
    def difference(self) -> float:
        return self.ours - self.theirs

    @property
    def agrees(self) -> bool:
        return abs(self.difference) <= self.allowed


@dataclass(frozen=True)
class Comparison:
    program: str
    place: str
    """The file and line of the program's table."""
    rows: list[ComparedTerm]
    terms: dict[str, float]
    """All our energies, in kcal/mol."""
    notes: list[str]

    @property
    def agrees(self) -> bool:
        return all(row.agrees for row in self.rows)


def compare(
    model: Model, log: Log, log_unit: float, platform: str, tolerance: Any, parameter_files: Sequence[str] = ()
) -> Comparison:
    tolerance = strip(tolerance, "energy", "tolerance")
    if tolerance is not None and not tolerance >= 0:
        raise InputError("the tolerance must not be negative")
    energies, notes = term_energies(model, platform), list(log.notes)
    if abs(background := allowances.omitted_background(model, log)) > 1e-7:
        energies["elec"] -= background
        energies["total"] -= background
        left_out = f"the {background / KCAL:.5f} of a charged cell's neutralising background"
        notes.append(f"{log.program} leaves out {left_out}, so ours does too.")
    slack = allowances.by_term(model, log, energies, platform)
    rows = []
    for entry in log.entries:
        allowed = (
            entry.rounding * log_unit + sum(slack[term] for term in entry.terms) if tolerance is None else tolerance
        )
        theirs, ours = entry.value * log_unit, sum(energies[term] for term in entry.terms)
        rows.append(ComparedTerm(entry.label, entry.terms, theirs / KCAL, ours / KCAL, allowed / KCAL))
    differing = {row.terms: row.difference for row in rows if not row.agrees}
    causes = likely_causes(differing, log, parameter_files)
    rows = [replace(row, cause=causes.get(row.terms, "")) for row in rows]
    return Comparison(
        log.program, str(log.place), rows, {term: energy / KCAL for term, energy in energies.items()}, notes
    )
