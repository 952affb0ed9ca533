"""Finds which of the plugin's Lennard-Jones forms a sampled function is, if any."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from openmmcharmm.forces import CharmmLennardJonesForce as Force
from openmmcharmm.model.arrays import Flags, Reals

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
    """A and B for each row of energies, by least squares that weigh every distance alike."""

    def __init__(self, shapes: Reals, r: Reals, energies: Reals) -> None:
        rough_a = np.abs(energies[:, :1]) * r[0] ** 12
        rough_b = np.maximum(-energies * r**6, 0).max(axis=1, keepdims=True)
        size = np.hstack([rough_a, rough_b]) @ _sizes(shapes, r)
        size = np.where(size > 0, size, r**-12.0)
        x, y, target = shapes[0] / size, shapes[1] / size, energies / size
        xx, xy, yy, xt, yt = ((p * q).sum(axis=1) for p, q in ((x, x), (x, y), (y, y), (x, target), (y, target)))
        # The wrong shapes can be alike wherever the weight lies.
        determinant = np.where(xx * yy > xy * xy, xx * yy - xy * xy, math.inf)
        self.a, self.b = (xt * yy - yt * xy) / determinant, (yt * xx - xt * xy) / determinant
        self.b[np.abs(self.b) * r[-1] ** 6 < ROUNDING * np.abs(self.a)] = 0
        self.error = float(np.sqrt(np.mean((self._residuals(shapes, energies) / size) ** 2)))

    def _residuals(self, shapes: Reals, energies: Reals) -> Reals:
        return energies - np.outer(self.a, shapes[0]) - np.outer(self.b, shapes[1])

    def matches(self, shapes: Reals, r: Reals, energies: Reals) -> Flags:
        """For each distance, whether every row is this fit to rounding."""
        size = np.abs(np.column_stack([self.a, self.b])) @ _sizes(shapes, r)
        return np.asarray((np.abs(self._residuals(shapes, energies)) <= ROUNDING * size).all(axis=0))

    def sigma_and_epsilon(self) -> tuple[Reals, Reals]:
        """Both are NaN for a row that no sigma and epsilon give, such as a repulsion alone."""
        has_minimum = (self.a > 0) & (self.b > 0)
        otherwise = np.where((self.a == 0) & (self.b == 0), 0, math.nan)
        a, b = np.where(has_minimum, self.a, 1), np.where(has_minimum, self.b, 1)
        return np.where(has_minimum, (a / b) ** (1 / 6), otherwise), np.where(has_minimum, b * b / (4 * a), otherwise)


def _sizes(shapes: Reals, r: Reals) -> Reals:
    """What the rounding errors of the two shapes are in proportion to."""
    return np.maximum(np.abs(shapes), [r**-12.0, r**-6.0])


def exact_fit(shapes: Reals, r: Reals, energies: Reals) -> Fit | None:
    fit = Fit(shapes, r, energies)
    return fit if fit.matches(shapes, r, energies).all() else None


def most_attractive(r: Reals, energies: Reals) -> Reals:
    """The one row that shows the shape of the attraction best."""
    return energies[[np.lexsort([np.abs(energies[:, 0]), (-energies * r**6).max(axis=1).clip(0)])[-1]]]


def find_form(r: Reals, energies: Reals, cutoff: float) -> Form | None:
    row = most_attractive(r, energies)
    return next((form for form in _candidates(r, row, cutoff) if exact_fit(form.shapes(r), r, row)), None)


def _candidates(r: Reals, row: Reals, cutoff: float) -> Iterator[Form]:
    yield Form(Force.Truncated, 0.0, cutoff)
    if math.isinf(cutoff):
        return
    yield Form(Force.PotentialShift, 0.0, cutoff)
    for method in (Force.ForceSwitch, Force.PotentialSwitch, Force.OpenMMSwitch):
        for inner in best_values(lambda a, m=method: Form(m, a, cutoff).shapes(r), r, row, cutoff):  # type: ignore[misc]
            yield Form(method, inner, cutoff)


def best_values(shapes_for: Callable[[float], Reals], r: Reals, row: Reals, limit: float) -> list[float]:
    """The value below `limit` that fits best: first with few digits, as it was probably typed, and then with all."""
    low, high = 0.0, limit
    while high - low > 1e-15 * limit:
        grid = np.linspace(low, high, 42 if high - low == limit else 6)
        best = 1 + int(np.argmin([Fit(shapes_for(value), r, row).error for value in grid[1:-1].tolist()]))
        low, high = float(grid[best - 1]), float(grid[best + 1])
    return [value for value in (round(high, 7), high) if 0 < value < limit]
