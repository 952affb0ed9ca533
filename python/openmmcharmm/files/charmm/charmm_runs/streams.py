"""Topology, parameter and stream files, and the part of CHARMM's script language that chooses parameters."""

import re
from collections.abc import Iterator
from pathlib import Path

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.charmm_runs import effects, embedded
from openmmcharmm.files.charmm.charmm_runs.command import Command
from openmmcharmm.files.charmm.charmm_runs.images import read_translations
from openmmcharmm.files.charmm.charmm_runs.run_script import RunScript
from openmmcharmm.files.charmm.charmm_runs.script import Statement, Variables, skip_branch, statements_of
from openmmcharmm.files.charmm.formats.parameter_lines import Entry, ParameterBlock, ParameterLines, section_of
from openmmcharmm.files.charmm.formats.xplor import is_xplor, read_xplor
from openmmcharmm.files.logs import ScriptValues
from openmmcharmm.files.nearby import is_file
from openmmcharmm.files.text import IncludeGuard, Source, integer, is_number

_TOPOLOGY_STARTS = ("RESI", "PRES", "DECL", "DEFA", "AUTO")
_LISTED_FILE = re.compile(r"[^!]*\.(rtf|prm|par|str|inp|xplor)(\.gz)?", re.IGNORECASE)


class StreamReader:
    def __init__(self) -> None:
        self.lines = ParameterLines()
        self.script = RunScript()
        self._variables = Variables()
        self._units: dict[str, str] = {}
        self._logged: dict[str, list[str]] = {}
        self._undefined: frozenset[str] = frozenset()
        self._guard = IncludeGuard()
        self._has_charmm_block = False

    def read(self, source: Source, logged: ScriptValues | None = None) -> None:
        """A file that the user lists is appended to those before it."""
        logged = logged or ScriptValues()
        self._variables.values |= logged.at_start
        self._logged, self._undefined = {name: list(one) for name, one in logged.assigned.items()}, logged.undefined
        self.lines.entries.append(Entry("file"))
        self.script.has_evaluated = False
        self._read(source)
        if self.lines.is_xplor and self._has_charmm_block:
            raise source.at().error("X-PLOR and CHARMM parameter files cannot be used together")

    def _read(self, source: Source) -> None:
        self.lines.files.append(source.path.name)
        if is_xplor(source):
            self.lines.is_xplor = True
            return read_xplor(source, self.lines)
        statements = statements_of(source)
        in_topology, block = False, None
        for place, text in statements:
            words = text.upper().split()
            is_option_command = words[0][:4] in ("NBON", "HBON") and len(words) > 1 and self._has_charmm_block
            # NAMD's copies of stream files have lost their commands, so a heading alone starts the parameters.
            if section_of(words) and not is_option_command and not (in_topology and len(words[0]) <= 4):
                in_topology, block = False, self._read_parameters(source, statements, [(place, text)])
            elif words[0] == "MASS":
                self.lines.add_mass(self._words(text), place)
            elif words[0].startswith("*") and (block is None or not block.takes_wildcards):
                continue
            elif (words[0][:4] in _TOPOLOGY_STARTS and self.script.psf is None) or words[0] == "END":
                in_topology = words[0] != "END"
                self.take_topology(source, place, text)
            elif (in_topology and words[0] != "READ") or (len(words) <= 2 and all(map(is_number, words))):
                self.take_topology(source, place, text)
            elif _is_parameter_line(words):
                if block is None:
                    raise place.error("these parameters come before any heading such as BONDS")
                block.read(self._words(text), place)
            else:
                result = self._command(source, statements, place, text)
                block = result if isinstance(result, ParameterBlock) else block
                if not result or self.script.has_evaluated:
                    break
        return None

    def take_topology(self, source: Source, place: Place, text: str) -> None:
        """Each line of a topology but its MASS lines. A PSF has all that they say."""

    def _words(self, text: str) -> list[str]:
        return ((self._variables.substitute(text, {}) if "@" in text else text).strip() or text).upper().split()

    def _read_parameters(
        self, source: Source, statements: Iterator[Statement], start: list[Statement]
    ) -> ParameterBlock:
        block, end = ParameterBlock(self.lines), source.at(len(source.lines))
        self._has_charmm_block = True
        for lines in (start, statements):
            for place, text in lines:
                words = self._words(text)
                if words[0] in ("END", "RETURN"):
                    block.finish(place)
                    return block
                is_ignored = "@" in text and any(word.strip("@{}") in self._undefined for word in words if "@" in word)
                if not is_ignored and (block.takes_wildcards or not words[0].startswith("*")):
                    block.read(words, place)
        block.finish(end)
        if not start or not source.text.rstrip(" \t").endswith("\n"):
            raise end.error("the parameters stop without END; is the file truncated?")
        end.warn("the parameters stop without END; is the file truncated?")
        return block

    def _read_topology(self, source: Source, statements: Iterator[Statement]) -> None:
        for place, text in statements:
            words = self._words(text)
            if words[0] == "MASS":
                self.lines.add_mass(words, place)
                continue
            self.take_topology(source, place, text)
            if words[0] == "END":
                return
        raise source.at(len(source.lines)).error("the topology stops without END; is the file truncated?")

    def _command(self, source: Source, rest: Iterator[Statement], place: Place, text: str) -> bool | ParameterBlock:
        """Returns whether to go on with this file, or the block that the command read."""
        types_known = len(self.lines.masses) or int(self._has_charmm_block)
        text = self._variables.substitute(text, {"NATC": types_known, "NUMNODE": 1})
        while (words := re.findall(r'"[^"]*"|\S+', text)) and words[0].upper() == "IF":
            upper = [word.strip('"').upper() for word in words]
            holds = self._variables.holds(upper[1:4], place)
            if upper[4:] == ["THEN"] and not holds:
                skip_branch(rest, place, ("ELSE", "ENDIF"))
            text = " ".join(words[4 + (upper[4:5] == ["THEN"]) :]) if holds else ""
        command = Command(text, place)
        if command.name == "ELSE":
            skip_branch(rest, place, ("ENDIF",))
        elif command.name == "GOTO":
            if not any(_is_label(line, command.words[1:2]) for _, line in rest):
                raise place.error("goto is supported only to a later label")
        elif command.name in ("SET", "CALC", "INCR", "DECR") and len(command.words) > 1:
            self._assign(command)
        elif command.name == "OPEN":
            self._units[command.unit()] = command.value("NAME") or ""
        elif command.name == "STRE":
            self._stream(source, command)
        elif command.name == "READ":
            return self._read_command(source, rest, command)
        elif _LISTED_FILE.fullmatch(text) and command.name not in ("WRIT", "SYST"):
            self._include(source, text, place)
        elif command.name not in ("", "RETU", "STOP"):
            self.script.command(command)
            if command.name in effects.OPENS_BLOCK:
                any(line.upper().split()[0] == "END" for _, line in rest)
        return command.name not in ("RETU", "STOP")

    def _assign(self, command: Command) -> None:
        """A value that takes arithmetic is known only if a log shows it."""
        name, value = command.words[1], " ".join(command.spelled[2:])
        logged = self._logged[name].pop(0) if self._logged.get(name) else f"@{name}"
        is_known = "@" not in value and (command.name == "SET" or (command.name == "CALC" and is_number(value)))
        self._variables.values[name] = value if is_known else logged

    def _stream(self, source: Source, command: Command) -> None:
        name = self._file_of(command)
        values = self._variables.values
        for stale in [key for key in values if re.fullmatch(r"IN\d", key)]:
            del values[stale]
        if name is None:
            name = "".join(command.spelled[1:2])
            values |= {f"IN{number}": word for number, word in enumerate(command.spelled[2:], 1)}
        self._include(source, name, command.place)

    def _read_command(self, source: Source, rest: Iterator[Statement], command: Command) -> bool | ParameterBlock:
        kind, name, place = command.kind, self._file_of(command), command.place
        if kind == "PAR":
            self.lines.is_flexible |= command.has("FLEX")
            if not command.has("APPE") and not any(word.startswith("@") for word in command.words):
                self.lines.entries.append(Entry("anew"))
        if kind in ("RTF", "PAR") and name is not None:
            self._include(source, name, place)
        elif kind == "PAR":
            return self._read_parameters(source, rest, [])
        elif kind == "RTF":
            self._read_topology(source, rest)
        elif kind == "PSF" and name and not command.has("APPE"):
            self.script.psf, self.script.builds_at = (_find(source, name), place), None
        elif kind == "IMA":
            images = Source(_find(source, name), place) if name else embedded.block_after(source, place.line, kind)
            self.script.take_images(read_translations(images, self._variables), place)
            _pass_over(rest, None if name else images)
        elif kind == "COO":
            self._read_coordinates(source, rest, command, name)
        else:
            self.script.command(command)
        return True

    def _read_coordinates(self, source: Source, rest: Iterator[Statement], command: Command, name: str | None) -> None:
        within = None if name else embedded.coordinates_after(source, command.place.line)
        _pass_over(rest, within)
        if command.has_all_coordinates and not command.has("RESI"):
            self.script.coordinates = within or (_find(source, name or ""), command.place)
            self.script.frame = max(integer(command.value("IFIL") or "1", command.place) - 1, 0)
        else:
            self.script.command(command)

    def _file_of(self, command: Command) -> str | None:
        """None if the data follow the command."""
        if command.has("NAME") or not command.unit():
            return command.value("NAME")
        if command.unit() not in self._units:
            raise command.place.error(f"no file is open as unit {command.unit()}")
        return self._units[command.unit()]

    def _include(self, source: Source, name: str, place: Place) -> None:
        self._guard.check(place)
        self._guard.depth += 1
        self._read(Source(_find(source, name), place))
        self._guard.depth -= 1


def _pass_over(statements: Iterator[Statement], excerpt: Source | None) -> None:
    for _ in zip(statements_of(excerpt) if excerpt else (), statements, strict=False):
        pass


def _is_label(line: str, name: list[str]) -> bool:
    words = line.upper().split()
    return words[0][:4] == "LABE" and words[1:2] == name


def _is_parameter_line(words: list[str]) -> bool:
    is_command = words[0][:4] in ("CRYS", "SET", "CALC", "IF", "STRE", "COOR", "SCAL", "IC", "DEFI", "CONS", "PATC")
    is_command |= words[0][:4] in ("OPEN", "READ", "WRIT", "IMAG", "QUIC", "RESD", "HYPE")
    return len(words) > 3 and all(map(is_number, words[-2:])) and not is_command


def _find(source: Source, name: str) -> Path:
    """CHARMM turns names to lower case, and looks in the folder that it runs in."""
    folders = (source.path.parent, source.path.parent.parent, Path())
    paths = [folder / spelling for folder in folders for spelling in (name, name.lower())]
    return next(filter(is_file, paths), paths[0])
