"""Sorts the files that the user gave, and finds the others that a log, a configuration or a folder names."""

import os
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path, PurePosixPath

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.charmm.charmm_runs.charmm_gui import find_download
from openmmcharmm.files.charmm.charmm_runs.log import CharmmLog
from openmmcharmm.files.charmm.charmm_runs.streams import StreamReader
from openmmcharmm.files.charmm.counts import counts_of, misfit
from openmmcharmm.files.charmm.formats.dcd import Dcd, is_dcd
from openmmcharmm.files.charmm.namd_runs.configuration import NamdConfiguration
from openmmcharmm.files.charmm.namd_runs.log import NamdLog
from openmmcharmm.files.charmm.named_files import Finder
from openmmcharmm.files.kinds import Kind, kind_of
from openmmcharmm.files.logs import Log, Name, NamedFiles, RunLog, ScriptValues, State
from openmmcharmm.files.text import FileName, Source, as_source

CHARMM_COORDINATES = (Kind.CRD, Kind.CHARMM_RESTART, Kind.CHARMM_BINARY)
_COORDINATES = (*CHARMM_COORDINATES, Kind.PDB, Kind.NAMD_COORDINATES)
_READS_PARAMETERS = re.compile(r"^[ \t]*(READ.*\b(PARA|RTF)|STRE.*TOPPAR)", re.IGNORECASE | re.MULTILINE)
_NAMES_LISTED = 4


def is_read_whole(file: FileName | Source) -> bool:
    return isinstance(file, Source) or not (os.path.isdir(file) or is_dcd(file))  # noqa: PTH112


class Inputs:
    """`used` lists each file with its role."""

    parameters: list[Source]
    frame = 0
    """Of binary coordinates."""

    def __init__(self, files: Iterable[FileName | Source], table: int | None) -> None:
        self.used: list[tuple[str, Path]] = []
        self._sort(list(files))
        self.run: RunLog | None = None
        if self._log is not None:
            self.run = (CharmmLog if kind_of(self._log) is Kind.CHARMM_LOG else NamdLog)(self._log)
            self.run.index_of(1 if table is None else table)
        self.table = None if self.run is None or table is None else self.run.index_of(table)
        self.state: State | None = None
        # Whoever names the structure, the coordinates and parameters gets just those parameters.
        is_complete = bool(self.psf and self.coordinates and self.parameters)
        self.named = self.run.named if self.run else NamedFiles()
        if self.run is None and self._configuration is not None:
            self.named = self.configuration.named(not (self.psf and self.coordinates), not is_complete)
        if self._folder is not None:
            self._take_download()
        elif self.run or self._configuration:
            self._take_state()
            self.parameters = self.parameters if is_complete else self._with_named_parameters()
            if self._hidden_from and not (self.psf and self.coordinates and self.parameters) and self._finder.script:
                self.parameters = [self._finder.script, *self._given_parameters]
        self.reader = StreamReader()
        for source in self.parameters:
            self.reader.read(source, self._logged_values(source))
        self._take_from_script()
        self._require_the_rest()

    def _sort(self, files: list[FileName | Source]) -> None:
        self._sources = [as_source(file) for file in files if is_read_whole(file)]
        others = [Path(file) for file in files if not (isinstance(file, Source) or is_read_whole(file))]
        for source in self._sources:
            if kind_of(source).name.startswith("LAMMPS"):
                raise source.at().error(f"a {kind_of(source).value} cannot be used with CHARMM's files")
        folders, trajectories = (
            [path for path in others if path.is_dir()],
            [path for path in others if not path.is_dir()],
        )
        if len(folders) > 1 or len(trajectories) > 1:
            raise InputError(f"there is more than one folder or trajectory: {', '.join(map(str, others))}")
        self._folder, self.trajectory = next(iter(folders), None), next(map(Dcd, trajectories), None)
        self.psf, self._log = self._one("PSF", Kind.PSF), self._one("log", Kind.CHARMM_LOG, Kind.NAMD_LOG)
        # As in NAMD, binary coordinates replace those of a PDB file.
        binary = self._one("binary coordinate file", Kind.NAMD_COORDINATES)
        self.coordinates = self._one(
            "coordinate file", *CHARMM_COORDINATES, Kind.NAMD_COORDINATES if binary else Kind.PDB
        )
        self.cell = self._one("cell file", Kind.XSC, Kind.CHARMM_GUI_CELL)
        self._configuration = self._one("NAMD configuration", Kind.NAMD_CONFIGURATION)
        self.parameters = self._given_parameters
        self.is_download, self.is_cell_given = self._folder is not None, self.cell is not None

    def _one(self, name: str, *kinds: Kind) -> Source | None:
        found = [source for source in self._sources if kind_of(source) in kinds]
        if len(found) > 1:
            raise InputError(f"there is more than one {name}: {', '.join(str(source.path) for source in found)}")
        return next(iter(found), None)

    @property
    def _given_parameters(self) -> list[Source]:
        return [source for source in self._sources if kind_of(source) is Kind.PARAMETERS]

    @property
    def _hidden_from(self) -> Place | None:
        return self.run.tables[-1].setup.hidden_from if self.run else None

    @property
    def has_configuration(self) -> bool:
        return self._configuration is not None

    @cached_property
    def configuration(self) -> NamdConfiguration:
        if self._configuration is None and not self.named.configuration:
            raise self._origin.at().error("the fixed atoms are in NAMD's configuration; give that too")
        name = self.named.configuration
        if self._configuration is None and not self._finder.find(name) and (only := self._finder.only_configuration()):
            name = only.name
        return NamdConfiguration(self._configuration or self.open(name, "configuration"))

    @property
    def _origin(self) -> Source:
        origin = self._log or self._configuration
        assert origin is not None
        return origin

    @cached_property
    def _finder(self) -> Finder:
        return Finder(self._origin, self.named.folder)

    def open(self, name: Name, role: str) -> Source:
        """A file of that name among those given, or else the one near the log."""
        source = next((one for one in self._sources if _same_name(one.path, name)), None) or self._finder.find(name)
        if source is None:
            raise self._origin.at().error(f"its {role} {name} is not in or near its folder; give that file too")
        if (role, source.path) not in self.used:
            self.used.append((role, source.path))
        return source

    def with_other_coordinates(self) -> Iterator[list[Source]]:
        """The given files, with each other file of coordinates that the log names. None if the user has chosen."""
        if self.state is None or self.coordinates in self._sources or self.trajectory or self.table is not None:
            return
        names = dict.fromkeys(state.coordinates for state in self.named.states if isinstance(state.coordinates, str))
        for name in names:
            if name != self.state.coordinates and (source := self._finder.find(name)) and source.data:
                yield [*self._sources, source]

    def _take_download(self) -> None:
        assert self._folder is not None
        download = find_download(self._folder)
        self.psf, self.coordinates = self.psf or Source(download.psf), self.coordinates or Source(download.coordinates)
        self.cell = self.cell or (Source(download.cell) if download.cell else None)
        self.parameters = self._merged([Source(path) for path in download.parameters])

    def _setup_of(self, state: State) -> Log | None:
        return self.run.tables[state.table].setup if self.run else None

    def _take_state(self) -> None:
        states = sorted(self.named.states, key=lambda state: self.table not in (None, state.table))
        if self.coordinates is not None:
            self.state = next((one for one in states if _same_name(self.coordinates.path, one.coordinates)), None)
            states = [self.state] if self.state else states
        for may_guess in (False, True):
            if any(self._try_state(state, may_guess) for state in states):
                break
        if self.cell is None and self.run is None and (name := self.configuration.text("extendedSystem")):
            self.cell = self.open(name, "cell")
        elif self.cell is None and self.state:
            self.cell = self._finder.find(self.state.cell)

    def _try_state(self, state: State, may_guess: bool) -> bool:
        log = self._setup_of(state)
        is_named = not (self.coordinates or self.trajectory)
        coordinates = self._finder.find(state.coordinates) if is_named else self.coordinates
        # A job that was killed leaves its output empty.
        if is_named and not (coordinates and coordinates.data and kind_of(coordinates) in _COORDINATES):
            return False
        psf = self.psf or self._finder.psf_of(state, log)
        if psf and not may_guess and ((log and misfit(counts_of(psf), log)) or _is_partial(coordinates, psf)):
            return False
        if psf is None and log and may_guess and not state.psfs and (psf := self._finder.unnamed_psf(log)):
            if _is_partial(coordinates, psf):
                return False
            self._origin.at().warn(f"this run writes no PSF, so {psf.path} is taken, which has as many atoms and terms")
        if psf and is_named:
            self.coordinates, self.state, self.frame = coordinates, state, state.frame
        self.psf = psf
        return psf is not None

    def _with_named_parameters(self) -> list[Source]:
        found, absent = [], []
        for name in self.named.parameters:
            given = next((source for source in self.parameters if _same_name(source.path, name)), None)
            source = given or self._finder.find(name)
            if name in self.named.quiet_streams and not (source and _READS_PARAMETERS.search(source.text)):
                continue
            if source:
                found.append(source)
            else:
                absent.append(str(name))
        if absent:
            more = f" and {len(absent) - _NAMES_LISTED} more" * (len(absent) > _NAMES_LISTED)
            cause = f"its parameter files {', '.join(absent[:_NAMES_LISTED])}{more} are not in or near its folder"
            if self.run is None or not (found or self.parameters):
                raise self._origin.at().error(f"{cause}; give them too")
            self._origin.at().warn(f"{cause}, and are left out")
        return self._merged(found)

    def _logged_values(self, source: Source) -> ScriptValues | None:
        """For data within the main script, the values at its first such data."""
        named = self.named.values.items()
        own = (values for name, values in named if _same_name(source.path, name))
        return next(own, None) or next((values for name, values in named if not isinstance(name, str)), None)

    def _merged(self, sources: list[Source]) -> list[Source]:
        """A file that the user gave takes the place of one with its name, or else comes last."""
        given = {source.path.name: source for source in self.parameters}
        merged = [given.get(source.path.name, source) for source in sources]
        return merged + [source for source in self.parameters if source not in merged]

    def _take_from_script(self) -> None:
        script = self.reader.script
        if (
            script.builds_at
            and (script.psf or script.coordinates or self._hidden_from)
            and not (self.psf and self.coordinates)
        ):
            raise script.builds_at.error(
                "this builds or moves atoms, which only CHARMM can do; give the PSF and coordinates that it writes"
            )
        self.psf = self.psf or (script.psf and Source(*script.psf))
        if script.coordinates and not self.coordinates:
            self.coordinates = (
                Source(*script.coordinates) if isinstance(script.coordinates, tuple) else script.coordinates
            )
            self.frame = script.frame

    def _require_the_rest(self) -> None:
        needs = {
            "coordinate file": self.coordinates or self.trajectory,
            "PSF": self.psf,
            "parameter file": self.parameters,
        }
        for role in [role for role, found in needs.items() if not found]:
            if self.named.states and role != "parameter file":
                raise self._origin.at().error(self._what_is_missing())
        for role in [role for role in ("PSF", "coordinate file", "parameter file") if not needs[role]]:
            listing = ", ".join(f"{source.path} is a {kind_of(source).value}" for source in self._sources)
            raise InputError(f"no {role} is among the files: {listing or Place(self._folder or '')}")
        main = [
            ("log", self._log),
            ("configuration", self._configuration),
            ("structure", self.psf),
            ("coordinates", self.coordinates),
        ]
        main += [("parameters", source) for source in self.parameters]
        self.used[:0] = dict.fromkeys((role, source.path) for role, source in main if source)
        self.used += [("trajectory", self.trajectory.path)] if self.trajectory else []

    def _what_is_missing(self) -> str:
        states = self.named.states
        with_psf = [state for state in states if self.psf or self._finder.psf_of(state, None)]
        if with_psf:
            role, names = "coordinate file", [str(state.coordinates) for state in with_psf if state.coordinates]
        else:
            role, names = "PSF", [name for state in states for name in state.psfs]
        if names:
            return f"its {role} {' or '.join(dict.fromkeys(names))} is not in or near its folder; give that file too"
        if self._hidden_from:
            return f"PRNLEV hides its commands from line {self._hidden_from.line} on; give its script, or its {role}"
        if role == "PSF" and states[0].built_by:
            return f"this run builds its structure, last with {states[0].built_by}, and writes no PSF; give one"
        return f"this run names no {role} that holds all the atoms of one of its energies; give one"


def _is_partial(coordinates: Source | None, psf: Source) -> bool:
    """CHARMM builds the atoms that a file lacks."""
    return bool(coordinates and coordinates.encoding and len(coordinates.lines) < counts_of(psf).get("atoms", 0))


def _same_name(path: Path, name: Name) -> bool:
    wanted = PurePosixPath(name.replace("\\", "/")).name if isinstance(name, str) else ""
    return path.name.lower().removesuffix(".gz") == wanted.lower()
