"""The variables of a script. None is evaluated, and no file is read for one, until something needs its value."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.lammps.language import formulas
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
    arguments: list[str] | InputError | None = None


class Variables:
    def __init__(self, preset: Mapping[str, object], folder: Path, keyword: Callable[[str], float]) -> None:
        """`keyword` gives the value of a thermo keyword, or raises LookupError."""
        self._folder, self._keyword = folder, keyword
        self._defined: dict[str, _Variable] = {}
        self._depth = self._references = 0
        self.evaluate_elsewhere: Callable[[str, Place], float] | None = None
        for name, value in preset.items():
            values = list(map(str, value)) if isinstance(value, list | tuple) else [str(value)]
            self._defined[name] = _Variable("index", values.copy)

    def define(self, text: str, place: Place) -> None:
        """A definition that cannot be evaluated is an error only when the variable is used."""
        raw = split_words(text)
        if len(raw) < 3:
            raise place.error("expected: variable NAME STYLE ...")
        name, style = self.substitute(raw[1], place), raw[2]
        style = self.substitute(style, place)
        if style == "delete":
            self._defined.pop(name, None)
        elif name not in self._defined or style in _REPLACEABLE:
            arguments: list[str] | InputError
            try:
                arguments = split_words(self.substitute(text, place))[3:]
                # A string takes its variables now, even within quotes.
                arguments = [self.substitute(word, place) for word in arguments] if style == "string" else arguments
            except InputError as error:
                arguments = error
            self._defined[name] = _Variable(style, cache(lambda: self._values(style, arguments, place)), 0, arguments)

    def definitions(self) -> dict[str, list[str]]:
        """The style and the argument that give another LAMMPS each variable that we can, as it is now."""
        found = {}
        for name, variable in self._defined.items():
            if variable.style in ("equal", "atom", "vector", "atomfile", "internal"):
                if isinstance(variable.arguments, list) and len(variable.arguments) == 1:
                    found[name] = [variable.style, *variable.arguments]
            else:
                with suppress(InputError, IndexError):
                    found[name] = ["index", str(variable.values()[variable.position])]
        return found

    def _values(self, style: str, arguments: list[str] | InputError, place: Place) -> Sequence[str | int]:
        if isinstance(arguments, InputError):
            raise arguments
        if not arguments:
            raise place.error("this variable has no value")
        if style == "file":
            lines = (line.partition("#")[0].strip() for line in Source(self._folder / arguments[0], place).lines)
            return [line for line in lines if line]
        if style == "loop":
            *start, end = (integer(word, place) for word in arguments if word != "pad" or not arguments[1:])
            steps = range([*start, 1][0], end + 1)
            return [f"{step:0{len(str(end))}}" for step in steps[:_MAX_REFERENCES]] if "pad" in arguments else steps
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
        return bool(formulas.evaluate(self.substitute(condition, place), place, None))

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
            if self.evaluate_elsewhere is not None:
                return self.evaluate_elsewhere(self.substitute(formula, place), place)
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
