"""What a comparison found. All energies are in kcal/mol."""

from array import array
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from openmmcharmm.energies import TERMS
from openmmcharmm.files.logs import Log
from openmmcharmm.model.units import KCAL

_NAMES = (*TERMS, "total")


@dataclass(frozen=True)
class ComparedTerm:
    """One printed energy, and the sum of our `terms` that it stands for."""

    label: str
    terms: tuple[str, ...]
    theirs: float
    ours: float
    allowed: float
    cause: str = ""
    step: int | None = None
    """In a trajectory, that of the term's worst frame."""

    @property
    def name(self) -> str:
        return "+".join(self.terms) if len(self.terms) <= 2 else self.label

    @property
    def difference(self) -> float:
        return self.ours - self.theirs

    @property
    def agrees(self) -> bool:
        return abs(self.difference) <= self.allowed


class Frames:
    """Iterates as the step and the terms of each frame, which are kept as a few plain numbers."""

    def __init__(self) -> None:
        self.steps, self._terms, self._rows = array("q"), array("d"), array("d")

    def add(self, step: int, terms: dict[str, float | None], rows: list[ComparedTerm]) -> None:
        self.steps.append(step)
        self._terms.extend(np.array([terms[name] for name in _NAMES], dtype=float))
        self._rows.extend(value for row in rows for value in (row.difference, row.allowed))

    def __len__(self) -> int:
        return len(self.steps)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for step, values in zip(self.steps, np.reshape(self._terms, (-1, len(_NAMES))), strict=True):
            terms = {
                name: None if np.isnan(value) else value for name, value in zip(_NAMES, values.tolist(), strict=True)
            }
            yield {"step": step, "terms": terms}

    def differences(self) -> np.ndarray:
        """By frame and row: the difference and what is allowed."""
        return np.reshape(self._rows, (len(self), -1, 2))


@dataclass(frozen=True)
class Comparison:
    program: str
    place: str
    """The file and line of the program's table."""
    rows: list[ComparedTerm]
    terms: dict[str, float | None]
    """All our energies, as the program would print them, or None for those that we cannot compute."""
    notes: list[str]
    not_compared: dict[str, str] = field(default_factory=dict)
    """The reason for each term that is beyond us."""
    settings: dict[str, str] = field(default_factory=dict)
    table: int | None = None
    frames: Frames | None = None

    @property
    def agrees(self) -> bool:
        """Whether the terms that were compared do."""
        return all(row.agrees for row in self.rows)


def rows_of(
    log: Log, unit: float, energies: dict[str, float], slack: dict[str, float], tolerance: float | None
) -> list[ComparedTerm]:
    """Takes kJ/mol, and the log's unit in those. An entry with a term that `energies` lacks is left out."""
    rows = []
    for entry in log.entries:
        if energies.keys() >= set(entry.terms):
            allowed = (
                entry.rounding * unit + sum(slack[term] for term in entry.terms) if tolerance is None else tolerance
            )
            ours = sum(energies[term] for term in entry.terms)
            if entry.is_clipped and ours / unit / entry.value > 1:
                allowed = 1.000001 * abs(ours - entry.value * unit)
            rows.append(
                ComparedTerm(
                    entry.label, entry.terms, entry.value * unit / KCAL, float(ours) / KCAL, float(allowed) / KCAL
                )
            )
    return rows


def without(energies: dict[str, float], left_out: Collection[str]) -> dict[str, float]:
    """The 1-4 pairs go with vdw and elec."""
    return {term: energy for term, energy in energies.items() if term.removesuffix("14") not in left_out}


def in_kcal(energies: dict[str, float]) -> dict[str, float | None]:
    terms: dict[str, float | None] = {term: energies[term] / KCAL if term in energies else None for term in TERMS}
    return terms | {"total": sum(energies[term] for term in TERMS) / KCAL if energies.keys() >= set(TERMS) else None}
