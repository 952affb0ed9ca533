"""The variables of a script. None is evaluated, and no file is read for one, until something needs its value."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.lammps import formulas
from openmmcharmm.files.text import MAX_NESTING, Source, integer, is_number, real

QUOTED = r'""".*?"""|"[^"]*"|\'[^\']*\''
_REFERENCE = re.compile(rf"{QUOTED}|\$(?:\{{(\w+)\}}|(\()|(.|$))", re.DOTALL)
_WORD = re.compile(rf"{QUOTED}|\S+", re.DOTALL)
_MAX_LINE = 1_000_000
_MAX_REFERENCES = 100_000
_REPLACEABLE = ("equal", "string", "internal", "getenv", "format")


def split_words(text: str) -> list[str]:
    words = _WORD.findall(text)
    return [
        word[3:-3] if word.startswith('"""') else word[1:-1] if word[0] in "\"'" and word[-1] == word[0] else word
        for word in words
    ]


@dataclass
class _Variable:
    style: str
    values: Callable[[], Sequence[str | int]]
    position: int = 0


class Variables:
    def __init__(self, preset: Mapping[str, object], folder: Path, keyword: Callable[[str], float]) -> None:
        """`keyword` gives the value of a thermo keyword, or raises LookupError."""
        self._folder, self._keyword = folder, keyword
        self._defined: dict[str, _Variable] = {}
        self._depth = self._references = 0
        for name, value in preset.items():
            values = list(map(str, value)) if isinstance(value, list | tuple) else [str(value)]
            self._defined[name] = _Variable("index", values.copy)

    def define(self, text: str, place: Place) -> None:
        """A definition that cannot be evaluated is an error only when the variable is used."""
        raw = split_words(text)
        if len(raw) < 3:
            raise place.error("expected: variable NAME STYLE ...")
        name, style = self.substitute(raw[1], place), raw[2]
        if style == "delete":
            self._defined.pop(name, None)
        elif name not in self._defined or style in _REPLACEABLE:
            arguments: list[str] | InputError
            try:
                arguments = split_words(self.substitute(text, place))[3:]
            except InputError as error:
                arguments = error
            self._defined[name] = _Variable(style, cache(lambda: self._values(style, arguments, place)))

    def _values(self, style: str, arguments: list[str] | InputError, place: Place) -> Sequence[str | int]:
        if isinstance(arguments, InputError):
            raise arguments
        if not arguments:
            raise place.error("this variable has no value")
        if style == "file":
            lines = (line.partition("#")[0].strip() for line in Source(self._folder / arguments[0], place).lines)
            return [line for line in lines if line]
        if style == "loop" and "pad" not in arguments:
            return range(integer(arguments[0], place) if arguments[1:] else 1, integer(arguments[-1], place) + 1)
        if style == "getenv":
            return [os.environ.get(arguments[0], "")]
        if style not in ("index", "string", "equal", "internal", "world", "universe"):
            raise place.error(f"this variable is needed, but its style {style} is not supported")
        return arguments

    def advance(self, names: list[str], place: Place) -> bool:
        """Returns whether one ran out, which deletes it."""
        exhausted = False
        for name in names:
            variable = self._variable(name, place)
            variable.position += 1
            if variable.position >= len(variable.values()):
                del self._defined[name]
                exhausted = True
        return exhausted

    def substitute(self, text: str, place: Place) -> str:
        """Replace $x, ${name} and $(formula) outside quotes, and again in what they give."""
        if self._depth == 0:
            self._references = 0
        start = 0
        while "$" in text and (match := _REFERENCE.search(text, start)):
            if not match[0].startswith("$"):
                start = match.end()
                continue
            if match[2]:
                end = _closing_bracket(text, match.end(), place)
                formula, _, pattern = text[match.end() : end - 1].partition(":%")
                if pattern and not re.fullmatch(r"\d{0,2}(\.\d{1,2})?[efg]", pattern):
                    raise place.error(f"the format %{pattern} is not supported")
                value = f"%{pattern or '.20g'}" % self._number(formula, place)
            else:
                end, value = match.end(), self._text(match[1] or match[3], place)
            text, start = text[: match.start()] + value + text[end:], match.start()
            if len(text) > _MAX_LINE:
                raise place.error(f"variables make this line longer than the limit of {_MAX_LINE:,} characters")
        return text

    def holds(self, condition: str, place: Place) -> bool:
        return bool(formulas.evaluate(self.substitute(condition, place), place, str))

    def _variable(self, name: str, place: Place) -> _Variable:
        self._references += 1
        if self._references > _MAX_REFERENCES or self._depth > MAX_NESTING:
            raise place.error(f"the variable {name} refers to itself, or to too many others")
        if name not in self._defined:
            raise place.error(f"the variable {name} is not defined; give it with --var {name} VALUE")
        return self._defined[name]

    def _text(self, name: str, place: Place) -> str:
        variable = self._variable(name, place)
        if not variable.values():
            raise place.error(f"the variable {name} has no values")
        text = str(variable.values()[variable.position])
        return f"{self._number(text, place):.15g}" if variable.style == "equal" else text

    def _number(self, formula: str, place: Place) -> float:
        def look_up(word: str) -> float:
            if not word.startswith("v_"):
                return self._keyword(word)
            variable = self._variable(word[2:], place)
            if variable.style == "equal":
                return self._number(str(variable.values()[0]), place)
            return real(self._text(word[2:], place), place)

        if is_number(formula):
            return real(formula, place)
        self._depth += 1
        try:
            return formulas.evaluate(self.substitute(formula, place), place, look_up)
        except RecursionError:
            raise place.error("formulas are nested too deeply") from None
        finally:
            self._depth -= 1


def _closing_bracket(text: str, start: int, place: Place) -> int:
    depth = 1
    for index in range(start, len(text)):
        depth += (text[index] == "(") - (text[index] == ")")
        if depth == 0:
            return index + 1
    raise place.error("$( is not closed")
