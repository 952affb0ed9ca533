"""Follows a script's includes, conditions and loops, and yields its other commands up to the first run."""

import re
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.lammps.language.variables import QUOTED, Variables, split_words
from openmmcharmm.files.text import IncludeGuard, Source

PASSIVE_COMMANDS = re.compile(
    r"(atom|compute|dump|min)_modify|(comm|min|run)_style|(un)?(compute|dump)"
    r"|write_(coeff|data|dump|restart)|(angle|bond|dihedral|pair)_write"
    r"|balance|box|echo|info|log|molecule|neighbor|newton|package|print|processors|reset_timestep"
    r"|restart|thermo|timer|timestep|velocity"
)
"""They cannot change the potential energy."""
_STOPS = ("run", "minimize", "quit", "rerun", "temper", "neb")
_COMMENT = re.compile(rf"{QUOTED}|#", re.DOTALL)
_MAX_COMMANDS = 2_000_000


@dataclass(frozen=True)
class Command:
    place: Place
    text: str
    variables: Variables

    @property
    def name(self) -> str:
        return self.word(0)

    @cached_property
    def _words(self) -> list[str]:
        """Only once, as a formula may be random."""
        return split_words(self.variables.substitute(self.text, self.place))

    def word(self, index: int) -> str:
        """One word, without evaluating the others."""
        raw = self.text.split(maxsplit=index + 1)[: index + 1]
        return [*split_words(self.variables.substitute(" ".join(raw), self.place)), *[""] * (index + 1)][index]

    def arguments(self, least: int = 0) -> list[str]:
        words = self._words
        if len(words) <= least:
            raise self.place.error(f"{words[0]} needs at least {least} argument{'s' * (least > 1)}")
        return words[1:]


@dataclass(frozen=True)
class _Jump:
    source: Source
    label: str
    place: Place


class _StopError(Exception):
    """The script has reached its first run."""


def _statements(source: Source) -> list[tuple[Place, str]]:
    found, text, first = [], "", 0
    for number, line in enumerate([*source.lines, ""], 1):
        first = first if text else number
        text += line.rstrip()
        if text.endswith("&"):
            text = text[:-1]
        elif text.count('"""') % 2:
            text += "\n"
        else:
            end = next((match.start() for match in _COMMENT.finditer(text) if match[0] == "#"), len(text))
            if text[:end].strip():
                found.append((source.at(first), text[:end].strip()))
            text = ""
    if text:
        raise source.at(first).error("these triple quotes are not closed")
    return found


class Script:
    def __init__(self, folder: Path, preset: Mapping[str, object], keyword: Callable[[str], float]) -> None:
        self.variables = Variables(preset, folder, keyword)
        self._folder, self._guard = folder, IncludeGuard()
        self._skips_next_jump = False
        self._count = 0

    def commands(self, source: Source) -> Iterator[Command]:
        try:
            yield from self._file(source)
        except _StopError:
            return

    def _file(self, source: Source) -> Iterator[Command]:
        statements, index = _statements(source), 0
        while index < len(statements):
            jump = yield from self._execute(source, *statements[index])
            index += 1
            if jump is not None:
                if jump.source is not source:
                    source, statements = jump.source, _statements(jump.source)
                labels = (i for i, (_, text) in enumerate(statements) if split_words(text) == ["label", jump.label])
                index = next(labels, -1) if jump.label else 0
                if index < 0:
                    raise jump.place.error(f"there is no label {jump.label}")

    def _execute(self, source: Source, place: Place, text: str) -> Generator[Command, None, _Jump | None]:
        self._count += 1
        if self._count > _MAX_COMMANDS:
            raise place.error(f"more than {_MAX_COMMANDS:,} commands come before the first run")
        command = Command(place, text, self.variables)
        name = command.name
        if name in _STOPS:
            raise _StopError
        if name == "variable":
            self.variables.define(text, place)
        elif name == "next":
            self._skips_next_jump |= self.variables.advance(command.arguments(1), place)
        elif name == "jump":
            return self._jump(source, command)
        elif name in ("include", "if"):
            self._guard.check(place)
            self._guard.depth += 1
            jump = None
            if name == "include":
                yield from self._file(Source(self._folder / command.arguments(1)[0], place))
            else:
                for branch in self._chosen_branch(command):
                    jump = (yield from self._execute(source, place, branch)) or jump
            self._guard.depth -= 1
            return jump
        elif name not in ("label", ""):
            yield command
        return None

    def _jump(self, source: Source, command: Command) -> _Jump | None:
        if self._skips_next_jump:
            self._skips_next_jump = False
            return None
        self._guard.check(command.place)
        target, label = [*command.arguments(1), ""][:2]
        return _Jump(source if target == "SELF" else Source(self._folder / target, command.place), label, command.place)

    def _chosen_branch(self, command: Command) -> list[str]:
        words = command.arguments(3)
        if words[1] != "then":
            raise command.place.error('expected: if "condition" then "command" ...')
        words = ["elif", words[0], *words[2:]]
        starts = [index for index, word in enumerate(words) if word in ("elif", "else")]
        branches = [words[start:end] for start, end in zip(starts, [*starts[1:], len(words)], strict=True)]
        bodies = [branch[1 + (branch[0] == "elif") :] for branch in branches]
        try:
            for branch, body in zip(branches, bodies, strict=True):
                if branch[0] == "else" or self.variables.holds("".join(branch[1:2]), command.place):
                    return body
        except InputError:
            # A condition that only chooses among outputs need not be one that we can evaluate.
            names = ["".join(line.split()[:1]) for body in bodies for line in body]
            if not all(PASSIVE_COMMANDS.fullmatch(name) or name.startswith("thermo") for name in names):
                raise
        return []
