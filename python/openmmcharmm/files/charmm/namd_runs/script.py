"""The keywords that a NAMD configuration sets before its first run."""

import re
from pathlib import Path

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.namd_runs.tcl import Scope, UndecidedError, Word, commands_of
from openmmcharmm.files.nearby import is_file
from openmmcharmm.files.text import IncludeGuard, Source

Setting = tuple[Place, str | UndecidedError]

_STARTS = ("run", "minimize", "startup", "exit", "return")
_IGNORED = ("proc", "package", "close", "flush", "global", "file", "gets", "seek", "namespace")
_LOOPS = ("for", "foreach", "while", "switch", "catch", "eval")


class NamdScript:
    """Each keyword, in lower case, has a list of settings. One that cannot be worked out holds the reason."""

    def __init__(self, source: Source) -> None:
        self.folder = source.path.parent
        self.keywords: dict[str, list[Setting]] = {}
        self._scope, self._guard = Scope(), IncludeGuard()
        self._lowered: dict[str, Path] = {}
        self._has_started = False
        self._follow(source.text, source.at(1), None)

    def _follow(self, text: str, place: Place, doubt: UndecidedError | None) -> None:
        """With a doubt, it is not known whether these commands are run."""
        self._guard.check(place)
        self._guard.depth += 1
        for words in commands_of(text, place):
            if self._has_started:
                break
            self._command(words, doubt)
        self._guard.depth -= 1

    def _command(self, words: list[Word], doubt: UndecidedError | None) -> None:
        name, place = words[0].text.lower(), words[0].place
        if name in _STARTS:
            self._has_started = doubt is None
        elif name == "if":
            self._condition([word for word in words if word.text != "then"], doubt)
        elif name in _LOOPS:
            for word in filter(lambda word: word.is_literal, words[-1:]):
                self._follow(word.text, word.place, UndecidedError(f"it is within the {name} of line {place.line}"))
        elif name == "set" and len(words) == 3 and doubt is None:
            self._scope.assign(words[1].text, words[2])
        elif name in ("set", "incr", "append", "lappend", "unset") and len(words) > 1:
            self._scope.variables[words[1].text] = doubt or UndecidedError(f"{name} changes it in line {place.line}")
        elif name == "exec":
            self._note_lowering(" ".join(word.text for word in words))
        elif name not in _IGNORED:
            self._keyword(words, doubt)

    def _keyword(self, words: list[Word], doubt: UndecidedError | None) -> None:
        name, _, attached = words[0].text.partition("=")
        place, value = words[0].place, doubt or ""
        try:
            value = doubt or " ".join([attached, *map(self._scope.value, words[1:])]).strip("= ")
        except UndecidedError as reason:
            value = reason
        if name.lower() != "source":
            self.keywords.setdefault(name.lower(), []).append((place, value))
        elif isinstance(value, UndecidedError):
            raise place.error(f"the file of this source cannot be worked out: {value}")
        elif value in self._lowered and is_file(self._lowered[value]):
            source = Source(self._lowered[value], place)
            self._follow(source.text.lower().replace(" =", ""), source.at(1), None)
        else:
            source = Source(self.folder / value, place)
            self._follow(source.text, source.at(1), None)

    def _note_lowering(self, command: str) -> None:
        """CHARMM-GUI's configurations make Tcl of its cell file with tr and sed."""
        if match := re.fullmatch(r"exec tr \S*upper\S* \S*lower\S* < (\S+) \| sed -e s/ =//g > (\S+)", command):
            self._lowered[match[2]] = self.folder / match[1]

    def _condition(self, words: list[Word], doubt: UndecidedError | None) -> None:
        while words:
            is_test = words[0].text in ("if", "elseif")
            start = 2 if is_test else int(words[0].text == "else")
            if len(words) <= start:
                raise words[0].place.error("this condition has no body")
            body, holds = words[start], True
            try:
                holds = not is_test or doubt is not None or self._scope.holds(words[1])
            except UndecidedError as reason:
                doubt = UndecidedError(f"it depends on the condition of line {words[0].place.line}, where {reason}")
            if holds:
                self._follow(body.text, body.place, doubt)
            words = [] if holds and doubt is None else words[start + 1 :]
