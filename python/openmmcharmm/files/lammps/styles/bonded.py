"""The bond, angle, dihedral and improper styles, as rows of the Model's values."""

import re
from typing import Any

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.text import real, reals
from openmmcharmm.model import MAX_PERIODICITY
from openmmcharmm.model.units import ANGSTROM, DEGREE

Rows = list[tuple[float, ...]]
"""k comes first, still in the script's unit of energy."""


def plain_style(name: str) -> str:
    return re.sub(r"/(omp|intel|kk(/host|/device)?|gpu|opt)$", "", name)


def _bond(k: float, r0: float) -> Rows:
    return [(k / ANGSTROM**2, r0 * ANGSTROM, 0)]


def _morse(depth: float, alpha: float, r0: float) -> Rows:
    return [(depth * bool(alpha), r0 * ANGSTROM, alpha / ANGSTROM)]


def _harmonic_improper(k: float, chi0: float) -> Rows:
    return [(k, -1, chi0 * DEGREE, 0)]


def _angle(k: float, theta0: float, k_ub: float = 0.0, r_ub: float = 0.0) -> Rows:
    if not 0 <= theta0 <= 180.0001 or r_ub < 0:
        raise ValueError("the angle must be from 0 to 180, and its 1-3 distance not negative")
    return [(k, theta0 * DEGREE, k_ub / ANGSTROM**2, r_ub * ANGSTROM)]


def _cosine(k: float, n: float, degrees: float, weight: float = 0.0) -> Rows:
    if n % 1 or not 0 <= n <= MAX_PERIODICITY:
        raise ValueError(f"the multiplicity must be an integer from 0 to {MAX_PERIODICITY}")
    if not 0 <= weight <= 1:
        raise ValueError("the weighting factor must be from 0 to 1")
    return [(k, n, degrees * DEGREE, weight)]


def _cvff(k: float, sign: float, n: float) -> Rows:
    if n > 6:
        raise ValueError("LAMMPS computes cvff only for multiplicities up to 6")
    return _cosine(k, n, 180 if sign == -1 else 0)


def _signed_cosine(k: float, sign: float, n: float) -> Rows:
    if abs(sign) != 1:
        raise ValueError("the sign must be 1 or -1")
    return _cosine(k, n, 0 if sign > 0 else 180)


def _fourier(count: float, *values: float) -> Rows:
    if len(values) != 3 * count:
        raise ValueError(f"{count:g} terms need {3 * count:g} values, but there are {len(values)}")
    return [row for start in range(0, len(values), 3) for row in _cosine(*values[start : start + 3])]


def _opls(*heights: float) -> Rows:
    return [row for n, k in enumerate(heights, 1) for row in _cosine(k / 2, n, 0 if n % 2 else 180)]


def _cosine_powers(*coefficients: float) -> Rows:
    """Each k (1 + cos n phi) brings a constant k, and the term with n = 0 is 2 k."""
    constant, *heights = np.polynomial.chebyshev.poly2cheb(coefficients).tolist()
    return [row for n, k in enumerate([(constant - sum(heights)) / 2, *heights]) for row in _cosine(k, n, 0)]


# The number of coefficients, if it is fixed, and what they mean.
# A harmonic improper has n = -1, and a harmonic bond alpha = 0.
STYLES: dict[str, dict[str, tuple[int | None, Any]]] = {
    "bond": {"harmonic": (2, _bond), "morse": (3, _morse)},
    "angle": {"charmm": (4, _angle), "harmonic": (2, _angle)},
    "dihedral": {
        "charmm": (4, _cosine),
        "charmmfsw": (4, _cosine),
        "harmonic": (3, _signed_cosine),
        "fourier": (None, _fourier),
        "opls": (4, _opls),
        "multi/harmonic": (5, _cosine_powers),
    },
    "improper": {"harmonic": (2, _harmonic_improper), "cvff": (3, _cvff)},
}
_NO_ENERGY = ("none", "zero")


class BondedStyle:
    """The style of one kind of term, and the coefficients of its types."""

    def __init__(self, kind: str, arguments: list[str], place: Place) -> None:
        self.kind, self.place = kind, place
        self.is_hybrid = plain_style(arguments[0]) == "hybrid"
        self.names = [plain_style(name) for name in (arguments[1:] if self.is_hybrid else arguments[:1])]
        self.reads_rest_values = "nocoeff" not in arguments
        self.names = [name for name in self.names if name != "nocoeff"]
        self.coefficients: dict[int, tuple[str, Rows]] = {}
        for name in self.names:
            if name not in (*STYLES[kind], *_NO_ENERGY):
                raise place.error(f"{kind}_style {name} is not supported, only {', '.join(STYLES[kind])}")

    @property
    def has_energy(self) -> bool:
        return any(name not in _NO_ENERGY for name in self.names)

    def set_coefficients(self, types: range, words: list[str], place: Place) -> None:
        name = plain_style("".join(words[:1])) if self.is_hybrid else self.names[0]
        if name not in (*self.names, "none"):
            raise place.error(f"{name!r} is not one of the hybrid {self.kind} styles")
        rows = []
        if name not in _NO_ENERGY:
            count, convert = STYLES[self.kind][name]
            values = reals(words[self.is_hybrid :], place, *([count] if count else []))
            try:
                rows = convert(*(values or [1.0]))
            except ValueError as error:
                raise place.error(str(error)) from None
        elif (
            name == "zero" and self.kind in ("bond", "angle") and len(words) > self.is_hybrid and self.reads_rest_values
        ):
            rest = real(words[self.is_hybrid], place)
            rows = _bond(0, rest) if self.kind == "bond" else [(0, rest * DEGREE, 0, 0)]
        self.coefficients |= dict.fromkeys(types, (name, rows))
