"""The formulas of equal-style variables and the conditions of `if`."""

import math
import operator
import re
from collections.abc import Callable
from typing import Any

from openmmcharmm.errors import Place
from openmmcharmm.files.lammps.language.keywords import needs_lammps
from openmmcharmm.files.text import is_number

Value = float | str

_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w.])|[\w.]+|[<>=!]=|&&|\|\||\|\^|\S")
_CONDITION_TOKEN = re.compile(r"[-\d.][-\d.eE+]*|[A-Za-z][\w/]*|[<>=!]=|&&|\|\||\|\^|\S")
_MAX_DEPTH = 100
# From the loosest to the tightest. All group from the left, and a sign binds tighter still.
_LEVELS: list[dict[str, Callable[[Any, Any], Any]]] = [
    {"||": lambda a, b: bool(a or b), "|^": lambda a, b: bool(a) != bool(b)},
    {"&&": lambda a, b: bool(a and b)},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.truediv, "%": math.fmod},
    {"^": math.pow},
]
_OPERATORS = {symbol: (level, apply) for level, table in enumerate(_LEVELS) for symbol, apply in table.items()}
_SIGNS: dict[str, Callable[[Any], Any]] = {"-": operator.neg, "+": operator.pos, "!": operator.not_}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("sqrt", "exp", "ceil", "floor")},
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "atan2")},
    "ln": math.log,
    "log": math.log10,
    "abs": abs,
    "round": lambda x: math.ceil(x) if x % 1 >= 0.5 else math.floor(x),
    "ternary": lambda condition, a, b: a if condition else b,
}
_CONSTANTS = {"PI": math.pi, "on": 1.0, "true": 1.0, "yes": 1.0, "off": 0.0, "false": 0.0, "no": 0.0}


def evaluate(text: str, place: Place, look_up: Callable[[str], Value] | None) -> float:
    """Without `look_up` it is a condition, whose words are strings: yes is not true, and lj/cut is no quotient."""
    parser = _Parser(text, look_up)
    try:
        value = parser.expression()
        if parser.tokens or isinstance(value, str):
            raise SyntaxError(f"unexpected {parser.tokens[-1] if parser.tokens else value!r}")
        if not math.isfinite(value):
            raise ArithmeticError("the result is not finite")
    except LookupError as error:
        raise needs_lammps(f"cannot evaluate {text[:80]!r}: {error.args[-1]}", place) from None
    except (SyntaxError, ArithmeticError, TypeError) as error:
        raise place.error(f"cannot evaluate {text[:80]!r}: {error.args[-1]}") from None
    return value


class _Parser:
    def __init__(self, text: str, look_up: Callable[[str], Value] | None) -> None:
        self.tokens: list[str] = (_TOKEN if look_up else _CONDITION_TOKEN).findall(text)[::-1]
        self._look_up = look_up

    def expression(self, least_level: int = 0, depth: int = 0) -> Value:
        value = self._operand(depth)
        while self.tokens and _OPERATORS.get(self.tokens[-1], (-1,))[0] >= least_level:
            symbol = self.tokens.pop()
            level, apply = _OPERATORS[symbol]
            other = self.expression(level + 1, depth + 1)
            if symbol not in ("==", "!=") and str in (type(value), type(other)):
                raise TypeError(f"{symbol} needs numbers")
            if isinstance(value, str) != isinstance(other, str):
                raise TypeError("a word cannot be compared with a number")
            value = _call(apply, value, other)
        return value

    def _operand(self, depth: int) -> Value:
        if not self.tokens or depth > _MAX_DEPTH:
            raise SyntaxError("it is nested too deeply" if self.tokens else "it ends too early")
        token = self.tokens.pop()
        if token in _SIGNS:
            return _call(_SIGNS[token], self._operand(depth + 1))
        if token == "(":
            (value,) = self._arguments(depth)[:1]
            return value
        if self._look_up is None:
            return float(token) if is_number(token) and "d" not in token.lower() else token
        if self._takes("("):
            if token not in _FUNCTIONS:
                raise LookupError(f"the function {token} is not supported")
            return _call(_FUNCTIONS[token], *self._arguments(depth))
        if is_number(token) and "d" not in token.lower():
            return float(token)
        return _CONSTANTS[token] if token in _CONSTANTS else self._look_up(token)

    def _arguments(self, depth: int) -> list[Value]:
        values = [self.expression(0, depth + 1)]
        while self._takes(","):
            values.append(self.expression(0, depth + 1))
        if not self._takes(")"):
            raise SyntaxError("a bracket is not closed")
        return values

    def _takes(self, token: str) -> bool:
        return self.tokens[-1:] == [token] and bool(self.tokens.pop())


def _call(function: Callable[..., Any], *arguments: Value) -> float:
    try:
        return float(function(*arguments))
    except ValueError as error:
        raise ArithmeticError(str(error)) from None
