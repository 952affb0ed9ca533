"""Finds which of the plugin's Lennard-Jones forms a pair energy is, if any."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from openmmcharmm.forces import CharmmLennardJonesForce as Force
from openmmcharmm.model.arrays import Reals
from openmmcharmm.recognition.pieces import PairEnergy, Piece

ROUNDING = 1e-11
"""As a fraction of A/r^12 + B/r^6. Two spellings of a narrow switch differ by up to 1e-13."""


@dataclass(frozen=True)
class Form:
    """A method of CharmmLennardJonesForce with its two distances."""

    method: int = Force.Truncated
    inner: float = 0.0
    outer: float = math.inf

    def __str__(self) -> str:
        name = {
            Force.ForceSwitch: "CHARMM's force switch",
            Force.PotentialSwitch: "CHARMM's potential switch",
            Force.OpenMMSwitch: "OpenMM's switch",
        }.get(self.method)
        if name:
            return f"{name} from {self.inner:g} to {self.outer:g} nm"
        if math.isinf(self.outer):
            return "no cutoff"
        return f"a {'shifted' if self.method == Force.PotentialShift else 'plain'} cutoff at {self.outer:g} nm"

    def shapes(self, r: Reals) -> Reals:
        """What multiplies A, and what multiplies B."""
        return np.stack([self._shape(r, 6), -self._shape(r, 3)])

    def _shape(self, r: Reals, half: int) -> Reals:
        a, b, plain = self.inner, self.outer, r ** (-2.0 * half)
        if self.method == Force.ForceSwitch:
            switched = (r**-half - b**-half) ** 2 / (1 - (a / b) ** half)
            return np.where(r > a, switched, plain - (a * b) ** -half)
        if self.method == Force.PotentialSwitch:
            x = np.maximum(r, a) ** 2
            return plain * (b * b - x) ** 2 * (b * b + 2 * x - 3 * a * a) / (b * b - a * a) ** 3
        if self.method == Force.OpenMMSwitch:
            t = np.maximum(r - a, 0) / (b - a)
            return plain * (1 - t**3 * (10 - 15 * t + 6 * t * t))
        return plain - (b ** (-2 * half) if self.method == Force.PotentialShift else 0)


class Fit:
    """A and B for each row, as the energy's innermost piece has them."""

    def __init__(self, energy: PairEnergy, innermost: Piece) -> None:
        self._energy = energy
        self.a, self.b = energy.coefficients(innermost, -12), -energy.coefficients(innermost, -6)

    def matches(self, shapes_at: Callable[[Reals], Reals], piece: Piece, num_terms: int = 4) -> bool:
        """Whether every row is A and B times two shapes, which have so many terms in all, to rounding."""
        r = piece.distances(num_terms)
        shapes, coefficients = shapes_at(r), np.column_stack([self.a, self.b])
        size = np.abs(coefficients) @ np.maximum(np.abs(shapes), [r**-12.0, r**-6.0])
        return bool((np.abs(self._energy.at(r) - coefficients @ shapes) <= ROUNDING * size).all())

    def has_form(self, form: Form, pieces: list[Piece]) -> bool:
        for piece in pieces:
            is_split = piece.low < form.inner * (1 - 1e-11) and form.inner * (1 + 1e-11) < piece.high
            for part in [replace(piece, high=form.inner), replace(piece, low=form.inner)] if is_split else [piece]:
                if not self.matches(form.shapes, part, 12 if form.inner and part.high > 1.000001 * form.inner else 3):
                    return False
        return True

    def sigma_and_epsilon(self) -> tuple[Reals, Reals]:
        """Both are NaN for a row that no sigma and epsilon give, such as a repulsion alone."""
        has_minimum = (self.a > 0) & (self.b > 0)
        otherwise = np.where((self.a == 0) & (self.b == 0), 0, math.nan)
        a, b = np.where(has_minimum, self.a, 1), np.where(has_minimum, self.b, 1)
        return np.where(has_minimum, (a / b) ** (1 / 6), otherwise), np.where(has_minimum, b * b / (4 * a), otherwise)


def candidate_forms(pieces: list[Piece]) -> Iterator[Form]:
    """A switch starts at a breakpoint: with few digits, as it was probably typed, or else with all."""
    cutoff = pieces[-1].high
    yield Form(Force.Truncated, 0.0, cutoff)
    if math.isfinite(cutoff):
        yield Form(Force.PotentialShift, 0.0, cutoff)
        for piece in pieces[1:]:
            for method in (Force.ForceSwitch, Force.PotentialSwitch, Force.OpenMMSwitch):
                for inner in (round(piece.low, 12), piece.low):
                    if 0 < inner < cutoff:
                        yield Form(method, inner, cutoff)
