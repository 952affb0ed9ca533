"""Tcl's expr, as version 8.6 has it. Its precedence, its integers and its comparisons are not Python's."""

import math
import operator
import re
from collections.abc import Callable
from typing import Any

Value = int | float | str
_Pending = Callable[[], Value]
"""A value that is worked out only if it is needed, as the sides of && and ?: are."""

_FLOAT = r"(?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d+e[-+]?\d+"
_INTEGER = r"0x[\da-f]+|0o[0-7]+|0b[01]+|\d+"
_TOKEN = re.compile(rf"\s*({_FLOAT}|{_INTEGER}|eq|ne|[a-z]\w*|\*\*|<<|>>|[<>=!]=|&&|\|\||\S)", re.IGNORECASE)
_LEVELS = ("||", "&&", "|", "^", "&", "== != eq ne", "< > <= >=", "<< >>", "+ -", "* / %")
"""From the loosest binding on. Then come ** and the unary operators."""
_TRUTHS = {"on": True, "yes": True, "true": True, "off": False, "no": False, "false": False}
_MOST_BITS = 4096
_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_ON_INTEGERS = {
    "|": operator.or_,
    "^": operator.xor,
    "&": operator.and_,
    "%": operator.mod,
    ">>": operator.rshift,
    "<<": operator.lshift,
}


def _wide(x: float) -> int:
    return (int(x) + 2**63) % 2**64 - 2**63


def _rounded(x: float) -> int:
    return int(x) + (abs(x - int(x)) >= 0.5) * (1 if x > 0 else -1)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "acos", "asin", "atan", "atan2")},
    **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "exp", "log10", "pow", "fmod")},
    "log": lambda x: math.log(x), "hypot": lambda x, y: math.hypot(x, y), "abs": abs, "double": float, "entier": int,
    "int": _wide, "wide": _wide, "round": _rounded, "min": lambda *all: min(all), "max": lambda *all: max(all),
    "floor": lambda x: math.copysign(math.floor(x), x), "ceil": lambda x: math.copysign(math.ceil(x), x),
}  # fmt: skip


def _parsed(value: Value) -> Value:
    """A string that is no number stays as it is. A leading zero means octal."""
    if not isinstance(value, str):
        return value
    if re.fullmatch(rf"\s*[-+]?({_FLOAT})\s*", value, re.IGNORECASE):
        return float(value)
    if re.fullmatch(r"\s*[-+]?0\d+\s*", value):
        return value if set(value) & set("89") else int(value, 8)
    return int(value, 0) if re.fullmatch(rf"\s*[-+]?({_INTEGER})\s*", value, re.IGNORECASE) else value


def _number(value: Value) -> int | float:
    if isinstance(number := _parsed(value), str):
        raise ValueError
    return number


def is_true(value: Value) -> bool:
    return _TRUTHS[value.lower()] if isinstance(value, str) and value.lower() in _TRUTHS else _number(value) != 0


def spelled(value: Value) -> str:
    if isinstance(value, float) and 1e16 <= abs(value) < 1e17:
        return f"{value:.1f}"
    return re.sub(r"e([-+])0", r"e\1", repr(value)) if isinstance(value, float) else str(value)


def _binary(sign: str, left: Value, right: Value) -> Value:
    if sign in ("eq", "ne"):
        return int((spelled(left) == spelled(right)) == (sign == "eq"))
    if sign in _COMPARISONS:
        are_numbers = not any(isinstance(_parsed(side), str) for side in (left, right))
        return int(_COMPARISONS[sign](*map(_parsed if are_numbers else spelled, (left, right))))
    a, b = _number(left), _number(right)
    if isinstance(a, int) and isinstance(b, int):
        if sign in ("**", "<<") and b * (a.bit_length() - 1 if sign == "**" else 1) > _MOST_BITS:
            raise OverflowError
        if sign == "**":
            return a**b if b >= 0 else int(1 / a) ** -b
        if sign == "/" or sign in _ON_INTEGERS:
            return _ON_INTEGERS.get(sign, operator.floordiv)(a, b)
    return {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "**": math.pow}[sign](a, b)


def _finite(value: Value) -> Value:
    if not isinstance(value, str) and not abs(value) < 2**1023:
        raise OverflowError
    return value


class Expression:
    """`read_operand` takes the text and a position with one of $, [, " and {, and returns that operand and its end."""

    def __init__(self, text: str, read_operand: Callable[[str, int], tuple[_Pending, int]]) -> None:
        self._text, self._at, self._read_operand = text, 0, read_operand

    def evaluate(self) -> Value:
        """Raises ValueError, ArithmeticError, TypeError or KeyError where Tcl has an error, or no finite result."""
        pending = self._conditional()
        if self._peek():
            raise ValueError
        return _finite(_parsed(pending()))

    def _peek(self) -> str:
        match = _TOKEN.match(self._text, self._at)
        return match[1] if match else ""

    def _take(self, *tokens: str) -> str:
        """The next token, if it is one of these or none are named."""
        match = _TOKEN.match(self._text, self._at)
        if match is None or (tokens and match[1] not in tokens):
            return ""
        self._at = match.end()
        return match[1]

    def _expect(self, token: str) -> None:
        if not self._take(token):
            raise ValueError

    def _conditional(self) -> _Pending:
        condition = self._level(0)
        if not self._take("?"):
            return condition
        first = self._conditional()
        self._expect(":")
        second = self._conditional()
        return lambda: first() if is_true(condition()) else second()

    def _level(self, level: int) -> _Pending:
        if level == len(_LEVELS):
            base = self._unary()
            return _combined("**", base, self._level(level)) if self._take("**") else base
        left = self._level(level + 1)
        while sign := self._take(*_LEVELS[level].split()):
            left = _combined(sign, left, self._level(level + 1))
        return left

    def _unary(self) -> _Pending:
        sign = self._take("-", "+", "~", "!")
        if not sign:
            return self._operand()
        operand = self._unary()
        if sign == "!":
            return lambda: int(not is_true(operand()))
        apply: Any = {"-": operator.neg, "+": operator.pos, "~": operator.invert}[sign]
        return lambda: apply(_number(operand()))

    def _operand(self) -> _Pending:
        token = self._take()
        if token in ("$", "[", '"', "{"):
            pending, self._at = self._read_operand(self._text, self._at - 1)
            return pending
        if token == "(":
            pending = self._conditional()
            self._expect(")")
            return pending
        if token in _FUNCTIONS and self._take("("):
            arguments = [self._conditional()]
            while self._take(","):
                arguments.append(self._conditional())
            self._expect(")")
            return lambda: _finite(_FUNCTIONS[token](*(_number(argument()) for argument in arguments)))
        if token.lower() not in _TRUTHS:
            _number(token)
        return lambda: token


def _combined(sign: str, left: _Pending, right: _Pending) -> _Pending:
    if sign in ("&&", "||"):
        return lambda: int((all if sign == "&&" else any)(is_true(side()) for side in (left, right)))
    return lambda: _finite(_binary(sign, left(), right()))
