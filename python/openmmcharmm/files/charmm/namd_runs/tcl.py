"""Works out the commands of a Tcl script that has plain variables, arithmetic and conditions. Nothing is executed."""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from openmmcharmm.errors import Place
from openmmcharmm.files.text import MAX_NESTING

_LONGEST_VALUE = 10_000
_VARIABLE = re.compile(r"\$(?:\{([^}]*)\}|((?:::)?\w+(?:\([^)]*\))?))")
_SKIPPED = re.compile(r"(?:[\s;]|\\\n|#(?:\\\n|[^\n])*)*")
_BLANKS = re.compile(r"(?:[^\S\n]|\\\n)*")
_IN_PYTHON = {"&&": " and ", r"\|\|": " or ", "!(?!=)": "~", r"\beq\b": "==", r"\bne\b": "!="}
_TRUTHS = {"on": 1, "yes": 1, "true": 1, "off": 0, "no": 0, "false": 0}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Mod: operator.mod, ast.Pow: math.pow,
    ast.Div: lambda a, b: a // b if isinstance(a, int) and isinstance(b, int) else a / b, ast.USub: operator.neg,
    ast.UAdd: operator.pos, ast.Invert: operator.not_, ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt,
    ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge,
}  # fmt: skip
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "int": int, "double": float, "abs": abs, "min": min, "max": max, "pow": math.pow,
    "round": lambda x: int(math.copysign(math.floor(abs(x) + 0.5), x)),
    **{name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "acos", "asin", "atan", "exp", "log")},
    "floor": lambda x: float(math.floor(x)), "ceil": lambda x: float(math.ceil(x)),
}  # fmt: skip


class UndecidedError(Exception):
    """A value would be known only by running the script."""


class Word(NamedTuple):
    text: str
    is_literal: bool
    place: Place


def commands_of(text: str, place: Place) -> Iterator[list[Word]]:
    at, line, counted = 0, place.line or 1, 0
    while (at := _SKIPPED.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        words = []
        while at < len(text) and text[at] not in ";\n":
            line, counted = line + text.count("\n", counted, at), at
            here, opener = Place(place.path, line), text[at]
            end = _end_of_word(text, at, here)
            words.append(Word(text[at + 1 : end - 1] if opener in '{"' else text[at:end], opener == "{", here))
            at = _BLANKS.match(text, end).end()  # type: ignore[union-attr]
        yield words


def _end_of_word(text: str, start: int, place: Place) -> int:
    closers = {"{": ["}"], '"': ['"'], "[": ["]"]}.get(text[start], [])
    is_enclosed, at = text[start] in '{"', start + len(closers)
    while at < len(text):
        letter = text[at]
        if not closers and (letter.isspace() or letter == ";" or text.startswith("\\\n", at)):
            return at
        at += 1 + (letter == "\\")
        if closers and letter == closers[-1]:
            closers.pop()
            if is_enclosed and not closers:
                return at
        elif letter == ("{" if closers[:1] == ["}"] else "["):
            closers.append("}" if letter == "{" else "]")
    if closers:
        raise place.error(f"a closing {closers[-1]} is missing")
    return len(text)


class Scope:
    def __init__(self) -> None:
        self.variables: dict[str, str | UndecidedError] = {}

    def assign(self, name: str, word: Word) -> None:
        try:
            self.variables[name] = self.value(word)
        except UndecidedError as reason:
            self.variables[name] = reason

    def value(self, word: Word) -> str:
        return word.text if word.is_literal else self._substitute(word.text, word.place, str, 0)

    def holds(self, word: Word) -> bool:
        result = self._evaluate(word.text, word.place, 0)
        if isinstance(result, str) and result.lower() not in _TRUTHS:
            raise UndecidedError(f"{result!r} is neither true nor false")
        return bool(_TRUTHS[result.lower()] if isinstance(result, str) else result)

    def _substitute(self, text: str, place: Place, spell: Callable[[str], str], depth: int) -> str:
        parts, at = [], 0
        while at < len(text):
            if match := _VARIABLE.match(text, at):
                part, at = spell(self._look_up(match[1] or match[2] or "")), match.end()
            elif text[at] == "[":
                end = _end_of_bracket(text, at)
                part, at = spell(self._result(text[at + 1 : end], place, depth + 1)), end + 1
            else:
                at += text[at] == "\\"
                part, at = text[at : at + 1], at + 1
            parts.append(part)
        if sum(map(len, parts)) > _LONGEST_VALUE:
            raise UndecidedError("a value is too long")
        return "".join(parts)

    def _look_up(self, name: str) -> str:
        found = self.variables.get(name.removeprefix("::"), UndecidedError(f"${name} has no known value"))
        if isinstance(found, UndecidedError):
            raise found
        return found

    def _result(self, command: str, place: Place, depth: int) -> str:
        name, _, rest = command.strip().partition(" ")
        if name == "expr" and depth < MAX_NESTING:
            return str(self._evaluate(re.sub(r"^\s*\{(.*)\}\s*$", r"\1", rest, flags=re.DOTALL), place, depth))
        if name == "info" and rest.split()[:1] == ["exists"] and re.fullmatch(r"\w+", rest.split()[-1]):
            return str(int(rest.split()[-1] in self.variables))
        if name == "pwd":
            return "."
        raise UndecidedError(f"[{command.strip()[:60]}] would have to be run")

    def _evaluate(self, text: str, place: Place, depth: int) -> Any:
        def spell(value: str) -> str:
            return f" {value} " if re.fullmatch(r"[-+\d.eE]+", value) else f" {value!r} "

        pieces = re.split(r'"([^"]*)"', text)
        for index, piece in enumerate(pieces):
            if index % 2:
                pieces[index] = spell(self._substitute(piece, place, str, depth))
            else:
                for tcl, python in _IN_PYTHON.items():
                    piece = re.sub(tcl, python, piece)
                pieces[index] = self._substitute(piece, place, spell, depth)
        try:
            return _compute(ast.parse(" ".join("".join(pieces).split()), mode="eval").body)
        except (SyntaxError, ArithmeticError, TypeError, ValueError, KeyError, RecursionError, MemoryError):
            raise UndecidedError(f"the expression {text.strip()[:60]!r} is beyond plain arithmetic") from None


def _end_of_bracket(text: str, start: int) -> int:
    depth = 0
    for at in range(start, len(text)):
        depth += (text[at] == "[") - (text[at] == "]")
        if depth == 0:
            return at
    raise UndecidedError("a closing ] is missing")


def _compute(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value=int() | float() | str() as value):
            return value
        case ast.Name(id=name) if name.lower() in _TRUTHS:
            return name
        case ast.UnaryOp(op=op, operand=operand):
            return _OPERATORS[type(op)](_number(operand)) + 0
        case ast.BinOp(left=left, op=op, right=right):
            return _OPERATORS[type(op)](_number(left), _number(right))
        case ast.Compare(left=left, ops=[op], comparators=[right]):
            return int(_OPERATORS[type(op)](_compute(left), _compute(right)))
        case ast.BoolOp(op=op, values=values):
            return int((all if isinstance(op, ast.And) else any)(map(_number, values)))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return _FUNCTIONS[name](*map(_number, arguments))
    raise SyntaxError


def _number(node: ast.expr) -> Any:
    value = _compute(node)
    return _TRUTHS[value.lower()] if isinstance(value, str) else value
