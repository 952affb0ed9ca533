"""Works out the commands of a Tcl script that has plain variables, arithmetic and conditions. Nothing is executed."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.namd_runs.expr import Expression, Value, is_true, spelled
from openmmcharmm.files.text import MAX_NESTING

_LONGEST_VALUE = 10_000
_VARIABLE = re.compile(r"\$(?:\{([^}]*)\}|((?:::)?\w+(?:\([^)]*\))?))")
_SKIPPED = re.compile(r"(?:[\s;]|\\\n|#(?:\\\n|[^\n])*)*")
_BLANKS = re.compile(r"(?:[^\S\n]|\\\n)*")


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
        return word.text if word.is_literal else self._substitute(word.text, word.place, 0)

    def holds(self, word: Word) -> bool:
        result = self._evaluate(self.value(word), word.place, 0)
        try:
            return is_true(result)
        except ValueError:
            raise UndecidedError(f"{result!r} is neither true nor false") from None

    def _substitute(self, text: str, place: Place, depth: int) -> str:
        parts, at = [], 0
        while at < len(text):
            if match := _VARIABLE.match(text, at):
                part, at = self._look_up(match[1] or match[2] or ""), match.end()
            elif text[at] == "[":
                end = _end_of_bracket(text, at)
                part, at = self._result(text[at + 1 : end], place, depth + 1), end + 1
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
        name, rest = [*command.split(maxsplit=1), "", ""][:2]
        if name == "expr" and depth < MAX_NESTING:
            words = [word for line in commands_of(command, place) for word in line][1:]
            text = " ".join(one.text if one.is_literal else self._substitute(one.text, place, depth) for one in words)
            return spelled(self._evaluate(text, place, depth))
        if name == "info" and rest.split()[:1] == ["exists"] and re.fullmatch(r"\w+", rest.split()[-1]):
            return str(int(rest.split()[-1] in self.variables))
        if name == "pwd":
            return "."
        raise UndecidedError(f"[{command.strip()[:60]}] would have to be run")

    def _evaluate(self, text: str, place: Place, depth: int) -> Value:
        def read_operand(text: str, start: int) -> tuple[Callable[[], str], int]:
            if text[start] in '{"':
                end = _end_of_word(text, start, place)
                inner = text[start + 1 : end - 1]
                return lambda: inner if text[start] == "{" else self._substitute(inner, place, depth), end
            variable = _VARIABLE.match(text, start)
            end = variable.end() if variable else _end_of_bracket(text, start) + 1
            return lambda: self._substitute(text[start:end], place, depth), end

        try:
            return Expression(text.replace("\\\n", " "), read_operand).evaluate()
        except (ArithmeticError, TypeError, ValueError, KeyError, RecursionError):
            raise UndecidedError(f"the expression {text.strip()[:60]!r} is beyond plain arithmetic") from None


def _end_of_bracket(text: str, start: int) -> int:
    depth = 0
    for at in range(start, len(text)):
        depth += (text[at] == "[") - (text[at] == "]")
        if depth == 0:
            return at
    raise UndecidedError("a closing ] is missing")
