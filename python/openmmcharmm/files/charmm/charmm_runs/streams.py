"""Topology, parameter and stream files, and the part of CHARMM's script language that chooses parameters."""

import re
from collections.abc import Iterator
from pathlib import Path

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.charmm_runs.run_script import RunScript
from openmmcharmm.files.charmm.charmm_runs.script import Statement, Variables, skip_branch, statements_of, words_of
from openmmcharmm.files.charmm.formats.parameter_lines import Entry, ParameterBlock, ParameterLines, section_of
from openmmcharmm.files.charmm.formats.xplor import is_xplor, read_xplor
from openmmcharmm.files.nearby import is_file
from openmmcharmm.files.text import IncludeGuard, Source, is_number

_TOPOLOGY_STARTS = ("RESI", "PRES", "DECL", "DEFA", "AUTO")
_LISTED_FILE = re.compile(r"[^!]*\.(rtf|prm|par|str|inp|xplor)(\.gz)?", re.IGNORECASE)


class StreamReader:
    def __init__(self) -> None:
        self.lines = ParameterLines()
        self.script = RunScript()
        self._variables = Variables()
        self._units: dict[str, str] = {}
        self._guard = IncludeGuard()
        self._has_charmm_block = False

    def read(self, source: Source) -> None:
        """A file that the user lists is appended to those before it."""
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
                self.lines.add_mass(words, place)
            elif (words[0][:4] in _TOPOLOGY_STARTS and self.script.psf is None) or words[0] == "END":
                in_topology = words[0] != "END"
            elif (in_topology and words[0] != "READ") or (len(words) <= 2 and all(map(is_number, words))):
                continue
            elif _is_parameter_line(words):
                if block is None:
                    raise place.error("these parameters come before any heading such as BONDS")
                block.read(words, place)
            else:
                result = self._command(source, statements, place, text)
                block = result if isinstance(result, ParameterBlock) else block
                if not result or self.script.has_evaluated:
                    break
        return None

    def _read_parameters(
        self, source: Source, statements: Iterator[Statement], start: list[Statement]
    ) -> ParameterBlock:
        block, end = ParameterBlock(self.lines), source.at(len(source.lines))
        self._has_charmm_block = True
        for lines in (start, statements):
            for place, text in lines:
                words = text.upper().split()
                if words[0] in ("END", "RETURN"):
                    block.finish(place)
                    return block
                block.read(words, place)
        block.finish(end)
        if not start or not source.text.rstrip(" \t").endswith("\n"):
            raise end.error("the parameters stop without END; is the file truncated?")
        end.warn("the parameters stop without END; is the file truncated?")
        return block

    def _read_masses(self, source: Source, statements: Iterator[Statement]) -> None:
        """A PSF has the rest of the topology."""
        for place, text in statements:
            words = text.upper().split()
            if words[0] == "END":
                return
            if words[0] == "MASS":
                self.lines.add_mass(words, place)
        raise source.at(len(source.lines)).error("the topology stops without END; is the file truncated?")

    def _command(self, source: Source, rest: Iterator[Statement], place: Place, text: str) -> bool | ParameterBlock:
        """Returns whether to go on with this file, or the block that the command read."""
        types_known = len(self.lines.masses) or int(self._has_charmm_block)
        words = words_of(self._variables.substitute(text, {"NATC": types_known, "NUMNODE": 1}))
        upper = [word.upper() for word in words]
        while upper[:1] == ["IF"]:
            holds = self._variables.holds(upper[1:4], place)
            if upper[4:] == ["THEN"] and not holds:
                skip_branch(rest, place, ("ELSE", "ENDIF"))
            start = 4 + (upper[4:5] == ["THEN"])
            words, upper = (words[start:], upper[start:]) if holds else ([], [])
        command, following = [*upper, ""][0][:4], dict(zip(upper, words[1:], strict=False))
        if command == "ELSE":
            skip_branch(rest, place, ("ENDIF",))
        elif command == "GOTO":
            if not any(line.upper().split()[:2] == ["LABEL", *upper[1:2]] for _, line in rest):
                raise place.error("goto is supported only to a later label")
        elif command in ("SET", "CALC", "INCR", "DECR") and len(words) > 1:
            name, _, value = re.sub(r"\s*=\s*", " ", " ".join(words[1:]), count=1).partition(" ")
            is_known = command == "SET" or (command == "CALC" and is_number(value))
            self._variables.values[name.upper()] = value if is_known else f"@{name.upper()}"
        elif command == "OPEN":
            self._units[following.get("UNIT", "")] = following.get("NAME", "")
        elif command == "STRE":
            self._stream(source, words, following, place)
        elif command == "READ":
            return self._read_command(source, rest, upper, following, place)
        elif _LISTED_FILE.fullmatch(text) and command not in ("WRIT", "SYST"):
            self._include(source, text, place)
        elif command not in ("", "RETU", "STOP"):
            self.script.command(upper, place)
        return command not in ("RETU", "STOP")

    def _stream(self, source: Source, words: list[str], named: dict[str, str], place: Place) -> None:
        name = self._file_of(named, place)
        values = self._variables.values
        for stale in [key for key in values if re.fullmatch(r"IN\d", key)]:
            del values[stale]
        if name is None:
            name = "".join(words[1:2])
            values |= {f"IN{number}": word for number, word in enumerate(words[2:], 1)}
        self._include(source, name, place)

    def _read_command(
        self, source: Source, rest: Iterator[Statement], words: list[str], named: dict[str, str], place: Place
    ) -> bool | ParameterBlock:
        what, flags, name = "".join(words[1:2])[:3], {word[:4] for word in words}, self._file_of(named, place)
        if what == "PAR":
            self.lines.is_flexible |= "FLEX" in flags
            if "APPE" not in flags and not any(word.startswith("@") for word in words):
                self.lines.entries.append(Entry("anew"))
        if what in ("RTF", "PAR") and name is not None:
            self._include(source, name, place)
        elif what == "PAR":
            return self._read_parameters(source, rest, [])
        elif what == "RTF":
            self._read_masses(source, rest)
        elif what == "PSF" and name and "APPE" not in flags:
            self.script.psf, self.script.builds_at = (_find(source, name), place), None
        elif what == "COO" and name and not flags & {"APPE", "SELE", "RESI", "OFFS", "FILE", "DYNR"}:
            if "COMP" not in flags:
                self.script.coordinates = _find(source, name), place
        else:
            self.script.command(words, place)
        return True

    def _file_of(self, named: dict[str, str], place: Place) -> str | None:
        """None if the data follow the command."""
        if "NAME" in named or named.get("UNIT", "5") == "5":
            return named.get("NAME")
        if named["UNIT"] not in self._units:
            raise place.error(f"no file is open as unit {named['UNIT']}")
        return self._units[named["UNIT"]]

    def _include(self, source: Source, name: str, place: Place) -> None:
        self._guard.check(place)
        self._guard.depth += 1
        self._read(Source(_find(source, name), place))
        self._guard.depth -= 1


def _is_parameter_line(words: list[str]) -> bool:
    is_command = words[0][:4] in ("CRYS", "SET", "CALC", "IF", "STRE", "COOR", "SCAL", "IC", "DEFI", "CONS", "PATC")
    return len(words) > 3 and all(map(is_number, words[-2:])) and not is_command


def _find(source: Source, name: str) -> Path:
    """CHARMM turns names to lower case, and looks in the folder that it runs in."""
    folders = (source.path.parent, source.path.parent.parent, Path())
    paths = [folder / spelling for folder in folders for spelling in (name, name.lower())]
    return next(filter(is_file, paths), paths[0])
