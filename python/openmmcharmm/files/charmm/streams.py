"""Topology, parameter and stream files: the little of CHARMM's script language that they use to choose parameters."""

import operator
import re
from collections.abc import Iterator
from pathlib import Path

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.parameters import ParameterBlock, ParameterSet, section_of
from openmmcharmm.files.text import IncludeGuard, Source, is_number, real

Statement = tuple[Place, str]

_COMPARISONS = {name.upper(): getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")}
_TOPOLOGY_STARTS = ("RESI", "PRES", "DECL", "DEFA", "AUTO")
_LISTED_FILE = re.compile(r"[^!]*\.(rtf|prm|par|str|inp)(\.gz)?", re.IGNORECASE)


def _statements(source: Source) -> Iterator[Statement]:
    """Lines without comments or titles. A final dash continues a line."""
    pending = ""
    for number, line in enumerate(source.lines, 1):
        text = line.partition("!")[0].strip()
        if text == "-" or text.endswith((" -", "\t-")):
            pending += text[:-1]
        elif text and not text.startswith("*"):
            yield source.at(number), pending + text
            pending = ""


class StreamReader:
    """Every block of parameters is appended to the set, as users who list files expect."""

    def __init__(self) -> None:
        self.parameters = ParameterSet()
        self._variables: dict[str, str] = {}
        self._units: dict[str, str] = {}
        self._guard = IncludeGuard()

    def read(self, source: Source) -> None:
        self.parameters.files.append(source.path.name)
        statements = _statements(source)
        in_topology = has_ended = False
        for place, text in statements:
            words = text.upper().split()
            # NAMD's copies of stream files have lost their commands, so a heading alone starts the parameters.
            if section_of(words) and not (in_topology and len(words[0]) <= 4):
                self._read_parameters(source, statements, [(place, text)])
                in_topology, has_ended = False, True
            elif words[0] == "MASS":
                self.parameters.add_mass(words, place)
            elif words[0][:4] in _TOPOLOGY_STARTS or words[0] == "END":
                in_topology = words[0] != "END"
            elif in_topology and words[0] != "READ":
                continue
            elif not self._command(source, statements, place, text, has_ended):
                return

    def _read_parameters(self, source: Source, statements: Iterator[Statement], start: list[Statement]) -> None:
        block, end = ParameterBlock(self.parameters), source.at(len(source.lines))
        for lines in (start, statements):
            for place, text in lines:
                words = text.upper().split()
                if words[0] in ("END", "RETURN"):
                    return block.finish(place)
                block.read(words, place)
        block.finish(end)
        if not start or not source.text.rstrip(" \t").endswith("\n"):
            raise end.error("the parameters stop without END; is the file truncated?")
        return end.warn("the parameters stop without END; is the file truncated?")

    def _read_masses(self, source: Source, statements: Iterator[Statement]) -> None:
        """A PSF has the rest of the topology."""
        for place, text in statements:
            words = text.upper().split()
            if words[0] == "END":
                return
            if words[0] == "MASS":
                self.parameters.add_mass(words, place)
        raise source.at(len(source.lines)).error("the topology stops without END; is the file truncated?")

    def _command(self, source: Source, rest: Iterator[Statement], place: Place, text: str, has_ended: bool) -> bool:
        """Returns whether to go on with this file."""
        words = [word.strip("\"'") for word in re.findall(r'"[^"]*"|\S+', self._substitute(text))]
        upper = [word.upper() for word in words]
        while upper[:1] == ["IF"]:
            holds = self._condition(upper[1:4], place)
            if upper[4:] == ["THEN"]:
                return holds or _skip_branch(rest, place, ("ELSE", "ENDIF"))
            start = 4 + (upper[4:5] == ["THEN"])
            words, upper = (words[start:], upper[start:]) if holds else ([], [])
        command, following = [*upper, ""][0][:4], dict(zip(upper, words[1:], strict=False))
        if command == "ELSE":
            _skip_branch(rest, place, ("ENDIF",))
        elif command == "GOTO":
            if not any(line.upper().split()[:2] == ["LABEL", *upper[1:2]] for _, line in rest):
                raise place.error("goto is supported only to a later label")
        elif command in ("SET", "CALC", "INCR", "DECR") and len(words) > 1:
            value = " ".join(word for word in words[2:] if word != "=")
            self._variables[upper[1]] = value if command == "SET" else f"@{upper[1]}"
        elif command == "OPEN" and "NAME" in following:
            self._units[following.get("UNIT", "")] = following["NAME"]
        elif command == "STRE" or (command == "READ" and upper[1:] and upper[1][:3] in ("RTF", "PAR")):
            self._read_named(source, rest, place, upper, following, words)
        elif _LISTED_FILE.fullmatch(text) and command not in ("OPEN", "READ", "WRIT", "SYST"):
            self._include(source, text, place)
        elif len(words) > 3 and all(map(is_number, words[-2:])) and not has_ended:
            raise place.error("parameters before any heading such as BONDS; X-PLOR parameter files are not supported")
        return command not in ("RETU", "STOP")

    def _read_named(
        self,
        source: Source,
        rest: Iterator[Statement],
        place: Place,
        upper: list[str],
        named: dict[str, str],
        words: list[str],
    ) -> None:
        if "NAME" in named:
            self._include(source, named["NAME"], place)
        elif named.get("UNIT", "5") != "5":
            if named["UNIT"] not in self._units:
                raise place.error(f"no file is open as unit {named['UNIT']}")
            self._include(source, self._units[named["UNIT"]], place)
        elif upper[0] != "READ":
            self._include(source, "".join(words[1:2]), place)
        elif upper[1] == "RTF":
            self._read_masses(source, rest)
        else:
            self._read_parameters(source, rest, [])

    def _include(self, source: Source, name: str, place: Place) -> None:
        """CHARMM turns names to lower case, and looks in the folder that it runs in."""
        self._guard.check(place)
        folders = (source.path.parent, source.path.parent.parent, Path())
        paths = [folder / spelling for folder in folders for spelling in (name, name.lower())]
        self._guard.depth += 1
        self.read(Source(next((path for path in paths if _is_file(path)), paths[0]), place))
        self._guard.depth -= 1

    def _substitute(self, text: str) -> str:
        def value(match: re.Match[str]) -> str:
            name = match[2].upper()
            return str(int(name in self._variables)) if match[1] else self._variables.get(name, match[0])[:1000]

        text = re.sub(r"@(\?)?\{?(\w+)\}?", value, text)
        builtins = {"NATC": len(self.parameters.masses), "NUMNODE": 1}
        return re.sub(r"\?(\w+)", lambda match: str(builtins.get(match[1].upper(), match[0])), text)

    def _condition(self, words: list[str], place: Place) -> bool:
        if len(words) < 3 or words[1].strip(".") not in _COMPARISONS:
            raise place.error("expected a condition such as: if @name eq 1")
        # In the old syntax the first word is a variable without its @.
        left, right = self._variables.get(words[0], words[0]).upper(), words[2]
        if "@" in left + right:
            raise place.error(
                f"this condition cannot be decided, as {left if '@' in left else right} has no known value"
            )
        compare = _COMPARISONS[words[1].strip(".")]
        return (
            compare(real(left, place), real(right, place))
            if is_number(left) and is_number(right)
            else compare(left, right)
        )


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _skip_branch(statements: Iterator[Statement], start: Place, ends: tuple[str, ...]) -> bool:
    depth = 0
    for _, text in statements:
        words = text.upper().split()
        if depth == 0 and words[0] in ends:
            return True
        depth += (words[0] == "IF" and words[-1] == "THEN") - (words[0] == "ENDIF")
    raise start.error("this block has no ENDIF")
