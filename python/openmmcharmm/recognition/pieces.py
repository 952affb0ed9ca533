"""Cuts a pair energy into the ranges of r on which it is a short sum of powers of r.

Samples alone cannot show that two functions are the same, as a feature may lie between them. Two such sums are the same
if they agree at more points than they have terms. Every form of the plugin is one, on each side of its switch.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from openmmcharmm.model.arrays import Reals
from openmmcharmm.recognition.expression import Expression
from openmmcharmm.recognition.probing import Unmovable

_MOST_PIECES = 32
_MOST_TERMS = 32
_HIGHEST_POWER = 24
"""A much higher one is a narrow feature in effect."""
_SAME_PLACE = 1e-13
_SHORTEST, _FAR = 1e-3, 1e3


class _Sum(dict[float, Any]):
    """The coefficient of each power of r: a number, or a column with one for each row of parameters."""


@dataclass(frozen=True)
class _Other:
    """Any other function of r. It does no harm if it is multiplied by zero, or not selected."""

    cause: str


class _Breakpoint(Exception):
    pass


@dataclass(frozen=True)
class Piece:
    low: float
    high: float
    terms: Mapping[float, Any]

    def distances(self, num_other_terms: int) -> Reals:
        """Enough to tell the piece from a sum of so many terms. They crowd towards the ends, as Chebyshev's do."""
        low = self.low or min(_SHORTEST, self.high / 10)
        high = self.high if math.isfinite(self.high) else max(_FAR, 10 * low)
        turns = np.linspace(1e-3, math.pi - 1e-3, len(self.terms) + num_other_terms + 4)
        return np.asarray(low * (high / low) ** ((1 - np.cos(turns)) / 2))


class PairEnergy:
    """An expression in r, for several rows of values of its other variables."""

    def __init__(self, expression: Expression, names: list[str], rows: Reals) -> None:
        self._expression, self.num_rows = expression, len(rows)
        self._variables = {name: rows[:, [column]] for column, name in enumerate(names)}

    def at(self, r: Reals) -> Reals:
        energies = np.broadcast_to(self._expression.compute(self._variables | {"r": r}), (self.num_rows, len(r)))
        if not np.isfinite(energies).all():
            raise Unmovable("its energy is not finite at every distance")
        return energies

    def coefficients(self, piece: Piece, power: float) -> Reals:
        return np.broadcast_to(piece.terms.get(power, 0.0), (self.num_rows, 1))[:, 0]

    def pieces(self, low: float, high: float) -> list[Piece]:
        """Raises Unmovable if they cannot be found."""
        found: list[Piece] = []
        ends = [high]
        while ends:
            try:
                terms = self._expression.compute(self._variables | {"r": _Sum({1.0: 1.0})}, self._on(low, ends[-1]))
            except _Breakpoint as breakpoint:
                ends.append(breakpoint.args[0])
                terms = _Other("it has too many pieces") if len(found) + len(ends) > _MOST_PIECES else None
            if isinstance(terms, _Sum) and max(map(abs, terms), default=0) > _HIGHEST_POWER:
                terms = _Other("it has a very high power of r")
            if isinstance(terms, _Other):
                raise Unmovable(f"it is not, piece by piece, a sum of powers of r: {terms.cause}")
            if terms is not None:
                found.append(Piece(low, ends[-1], _as_sum(terms)))
                low = ends.pop()
        return found

    def _on(self, low: float, high: float) -> Any:
        return partial(_apply, self._expression, partial(_sign, low=low, high=high))


def _apply(expression: Expression, sign_of: Any, name: str, arguments: list[Any]) -> Any:
    if not any(isinstance(argument, _Sum | _Other) for argument in arguments):
        return expression.apply(name, arguments)
    if name in expression.table_names:
        return _Other(f"the table {name} depends on r")
    x, *rest = values = [_as_sum(argument) for argument in arguments]
    if name == "*":
        return _simplest(_product(*values))
    if name == "select" and isinstance(x, _Sum):
        return _simplest(_chosen(sign_of(x) != 0, *rest))
    if name == "/":
        return _simplest(_product(x, _power(rest[0], -1.0)))
    if other := next((value for value in values if isinstance(value, _Other)), None):
        return other
    match name:
        case "+" | "-":
            return _simplest(_added(x, rest[0], 1.0 if name == "+" else -1.0))
        case "^" if not isinstance(arguments[1], _Sum) and np.ptp(arguments[1]) == 0:
            return _simplest(_power(x, float(np.ravel(arguments[1])[0])))
        case "step":
            return np.where(sign_of(x) >= 0, 1.0, 0.0)
        case "abs":
            return _simplest(_product(x, _as_sum(sign_of(x))))
        case "min" | "max":
            return _simplest(_chosen((sign_of(_added(x, rest[0], -1.0)) > 0) == (name == "max"), *values))
    return _Other("r is in an exponent" if name == "^" else f"it has {name}() of r")


def _as_sum(value: Any) -> Any:
    terms = value if isinstance(value, _Sum | _Other) else {0.0: value}
    return terms if isinstance(terms, _Other) else _Sum({power: c for power, c in terms.items() if np.any(c)})


def _simplest(value: _Sum | _Other) -> Any:
    value = _as_sum(value)
    return value.get(0.0, 0.0) if isinstance(value, _Sum) and set(value) <= {0.0} else value


def _added(x: _Sum, y: _Sum, factor: float) -> _Sum:
    return _as_sum(_Sum({power: x.get(power, 0.0) + factor * y.get(power, 0.0) for power in x | y}))


def _product(x: _Sum | _Other, y: _Sum | _Other) -> _Sum | _Other:
    if not (x and y):
        return _Sum()
    if isinstance(x, _Other) or isinstance(y, _Other):
        return x if isinstance(x, _Other) else y
    total = _Sum()
    for first, a in x.items():
        for second, b in y.items():
            power = round(first + second, 9)
            total[power] = total.get(power, 0.0) + a * b
    return total if len(total) <= _MOST_TERMS else _Other("it has too many terms")


def _power(x: _Sum | _Other, exponent: float) -> _Sum | _Other:
    if isinstance(x, _Other):
        return x
    if len(x) <= 1:
        terms = x or {0.0: 0.0}
        return _Sum({round(power * exponent, 9): np.power(c, exponent) for power, c in terms.items()})
    if exponent not in range(_MOST_TERMS):
        return _Other("a sum with r in it is a denominator or under a root")
    return reduce(_product, [x] * int(exponent), _as_sum(1.0))


def _chosen(is_first: Any, x: _Sum | _Other, y: _Sum | _Other) -> _Sum | _Other:
    if np.all(is_first) or not np.any(is_first):
        return x if np.all(is_first) else y
    if isinstance(x, _Other) or isinstance(y, _Other):
        return x if isinstance(x, _Other) else y
    return _Sum({power: np.where(is_first, x.get(power, 0.0), y.get(power, 0.0)) for power in x | y})


def _sign(x: _Sum, low: float, high: float) -> Any:
    """In each row, throughout a range. Raises _Breakpoint if it changes there."""
    if len(x) > 2:
        raise Unmovable("it is not known where one of its conditions on r changes")
    if len(x) == 2:
        (first, a), (second, b) = x.items()
        roots = np.ravel(np.where(a * b < 0, np.power(np.abs(np.divide(a, b)), 1 / (second - first)), 0.0))
        if (inside := roots[(roots > low * (1 + _SAME_PLACE)) & (roots < high * (1 - _SAME_PLACE))]).size:
            raise _Breakpoint(float(inside.min()))
    middle = (low + high) / 2 if math.isfinite(high) else 2 * low + 1
    return np.sign(sum(c * middle**power for power, c in x.items()))
