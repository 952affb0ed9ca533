"""The files that a run of CHARMM read and wrote, and which of them hold the system of each table."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from openmmcharmm.files.charmm.charmm_runs.echo import EchoedCommand
from openmmcharmm.files.charmm.charmm_runs.effects import CHANGES_STRUCTURE
from openmmcharmm.files.logs import Embedded, Name, NamedFiles, ScriptValues, State

_ASSIGNMENT = re.compile(r'Parameter: (\S+) <- "(.*)"')
_TABLE = re.compile(r"^ *(MINI|DYNA)>", re.MULTILINE)


@dataclass(frozen=True)
class _Coordinates:
    name: Name
    was_written: bool
    is_pdb: bool = False
    frame: int = 0


@dataclass
class _Structure:
    """For as long as the atoms stay the same."""

    built_by: str = ""
    psfs: list[str] = field(default_factory=list)
    events: list[int | str | _Coordinates] = field(default_factory=list)
    """In order: the index of a table, a command that moves atoms, or a file of coordinates."""

    def states(self) -> list[tuple[tuple[bool, ...], State]]:
        """Each after its rank. A file belongs to the table before or after it, unless atoms were moved in between."""
        found, psfs = [], tuple(self.psfs)
        for index, file in enumerate(self.events):
            if isinstance(file, _Coordinates):
                sides = [self.events[:index][::-1]] * file.was_written + [self.events[index + 1 :]]
                for table, moved_by in sorted(filter(None, map(_nearest_table, sides)), key=lambda one: bool(one[1]))[
                    :1
                ]:
                    state = State(psfs, file.name, table, file.was_written, "", moved_by, file.frame, self.built_by)
                    found.append(((False, bool(moved_by), file.is_pdb, not file.was_written), state))
        tables = [event for event in self.events if isinstance(event, int)]
        return found + [((True,), State(psfs, "", table, built_by=self.built_by)) for table in tables[:1]]


def _nearest_table(events: list[int | str | _Coordinates]) -> tuple[int, str] | None:
    moved_by = ""
    for event in events:
        if isinstance(event, int):
            return event, moved_by
        moved_by = moved_by or (event if isinstance(event, str) else "")
    return None


class FileHistory:
    def __init__(self, preamble: str) -> None:
        """The preamble is the output before the first command, which has the arguments of CHARMM itself."""
        self._named = NamedFiles()
        self._units: dict[str, str] = {}
        self._values: dict[str, str] = {}
        self._streams: list[str] = []
        self._repeats: Counter[tuple[str, str]] = Counter()
        self._structures = [_Structure()]
        self._num_tables, self._last_opened = 0, ""
        self._restart: _Coordinates | None = None
        self._has_new_charges = False
        self._note_assignments(preamble)

    @property
    def values(self) -> dict[str, str]:
        return dict(self._values)

    def add_table(self) -> None:
        self._structures[-1].events.append(self._num_tables)
        self._num_tables += 1

    def add(self, command: EchoedCommand) -> Name:
        """Returns the file that the command is about."""
        self._end_dynamics()
        file = self._file_of(command)
        self._note_assignments(command.output)
        if command.name == "STRE" and isinstance(file, str):
            self._streams.append(file)
            self._named.values.setdefault(file, ScriptValues(self.values))
        elif command.hides_commands and self._streams and self._streams[-1] == self._last_opened:
            self._named.quiet_streams.append(self._streams[-1])
            self._add_parameters(self._streams[-1], False)
        elif command.reads("RTF") or command.reads("PAR"):
            name = file if isinstance(file, str) else file.script or file
            undefined = frozenset(re.findall(r"Token not found: >(.*)<", command.output))
            self._named.values.setdefault(name, ScriptValues(self.values, undefined=undefined))
            self._add_parameters(name, command.kind == "PAR" and not command.has("APPE"))
        else:
            self._follow_structure(command, file)
            self._follow_coordinates(command, file)
        del self._streams[max(len(self._streams) - command.output.count("RETURNING TO INPUT STREAM"), 0) :]
        return file

    def named(self) -> NamedFiles:
        self._end_dynamics()
        states = [ranked for structure in self._structures for ranked in structure.states()]
        self._named.states = [state for _, state in sorted(states, key=lambda ranked: ranked[0])]
        return self._named

    def _file_of(self, command: EchoedCommand) -> Name:
        opened = re.findall(r"to open::(.*)::", command.output)
        file = opened[-1] if opened else command.value("NAME") or self._units.get(command.unit(), "")
        if command.name == "STRE" and not (file or command.has("UNIT")):
            file = "".join(command.spelled[1:2])
        self._last_opened = file or self._last_opened
        if command.name == "OPEN":
            self._units[command.unit()] = file
        self._note_folder(file, command.output)
        if file or command.name != "READ" or command.unit():
            return file
        key = "".join(self._streams[-1:]), command.typed
        self._repeats[key] += 1
        return Embedded(*key, command.kind, self._repeats[key] - 1)

    def _note_assignments(self, output: str) -> None:
        for name, value in _ASSIGNMENT.findall(output):
            self._values[name.upper()] = value
            for stream in self._streams[-1:]:
                self._named.values[stream].assigned.setdefault(name.upper(), []).append(value)

    def _follow_structure(self, command: EchoedCommand, file: Name) -> None:
        structure = self._structures[-1]
        if command.reads("PSF") and not command.has("APPE") and isinstance(file, str):
            self._structures.append(_Structure(psfs=[file]))
        elif command.name in CHANGES_STRUCTURE or command.reads("PSF"):
            self._structures.append(_Structure(_described(command)))
        elif command.name == "SCAL" and command.action == "CHAR" and not command.has("SHOW", "STAT", "STOR", "WRIT"):
            self._has_new_charges = True
        elif command.name == "WRIT" and command.kind == "PSF" and file and isinstance(file, str):
            if self._has_new_charges:
                structure.psfs, self._has_new_charges = [], False
            structure.psfs.insert(len(structure.psfs) if command.has("OLDP") else 0, file)

    def _follow_coordinates(self, command: EchoedCommand, file: Name) -> None:
        events = self._structures[-1].events
        if command.moves_atoms or (command.name in ("MINI", "DYNA") and not _TABLE.search(command.output)):
            events.append(_described(command))
        if command.has_all_coordinates and file:
            frame = command.value("IFIL") or "1"
            number = max(int(frame[:9]) - 1, 0) if frame.isdecimal() else 0
            events.append(_Coordinates(file, command.name == "WRIT", command.has("PDB"), number))
        elif command.name == "DYNA":
            start, end = (self._units.get(command.unit(keyword)) for keyword in ("IUNR", "IUNW"))
            if start and command.has("REST"):
                events += [_described(command), _Coordinates(start, False)]
            self._restart = _Coordinates(end, True) if end else None

    def _end_dynamics(self) -> None:
        if self._restart is not None:
            self._structures[-1].events.append(self._restart)
        self._restart = None

    def _add_parameters(self, file: Name, starts_anew: bool) -> None:
        files = self._named.parameters
        if self._num_tables and starts_anew:
            return
        if starts_anew:
            files[:] = [name for name in files if name == file or _is_topology(name)]
        if file and file not in files[-1:]:
            files.append(file)

    def _note_folder(self, name: str, output: str) -> None:
        full = "".join(re.findall(r"access to (/.*\S)", output)[:1])
        is_relative = name and not PurePosixPath(name).is_absolute()
        if not self._named.folder and is_relative and full.lower().endswith(f"/{name.lower()}"):
            self._named.folder = full[: -len(name)]


def _described(command: EchoedCommand) -> str:
    return f"{' '.join(command.words[: 1 + (command.name in ('COOR', 'READ', 'IC'))])} in line {command.place.line}"


def _is_topology(name: Name) -> bool:
    if isinstance(name, Embedded):
        return name.kind == "RTF"
    return re.search(r"\.(rtf|top)$|(^|/)top(?!par)[^/]*$", name, re.IGNORECASE) is not None
