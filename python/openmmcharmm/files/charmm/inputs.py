"""Sorts the files that the user gave, and finds the others that a log, a configuration or a folder names."""

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path, PurePosixPath

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.charmm.charmm_runs.charmm_gui import find_download
from openmmcharmm.files.charmm.charmm_runs.log import CharmmLog
from openmmcharmm.files.charmm.charmm_runs.streams import StreamReader
from openmmcharmm.files.charmm.formats.dcd import Dcd, is_dcd
from openmmcharmm.files.charmm.namd_runs.configuration import NamdConfiguration
from openmmcharmm.files.charmm.namd_runs.log import NamdLog
from openmmcharmm.files.kinds import Kind, kind_of
from openmmcharmm.files.logs import NamedFiles, RunLog, State
from openmmcharmm.files.nearby import Neighbourhood
from openmmcharmm.files.text import FileName, Source, as_source

_NAMES_LISTED = 4


def is_read_whole(file: FileName | Source) -> bool:
    return isinstance(file, Source) or not (os.path.isdir(file) or is_dcd(file))  # noqa: PTH112


class Inputs:
    """`used` lists each file with its role."""

    parameters: list[Source]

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
        self.reader = StreamReader()
        for source in self.parameters:
            self.reader.read(source)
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
        self.coordinates = self._one("coordinate file", Kind.CRD, Kind.NAMD_COORDINATES if binary else Kind.PDB)
        self.cell = self._one("cell file", Kind.XSC, Kind.CHARMM_GUI_CELL)
        self._configuration = self._one("NAMD configuration", Kind.NAMD_CONFIGURATION)
        self.parameters = [source for source in self._sources if kind_of(source) is Kind.PARAMETERS]
        self.is_download, self.is_cell_given = self._folder is not None, self.cell is not None

    def _one(self, name: str, *kinds: Kind) -> Source | None:
        found = [source for source in self._sources if kind_of(source) in kinds]
        if len(found) > 1:
            raise InputError(f"there is more than one {name}: {', '.join(str(source.path) for source in found)}")
        return next(iter(found), None)

    @property
    def has_configuration(self) -> bool:
        return self._configuration is not None

    @cached_property
    def configuration(self) -> NamdConfiguration:
        if self._configuration is None and not self.named.configuration:
            raise self._origin.at().error("the fixed atoms are in NAMD's configuration; give that too")
        return NamdConfiguration(self._configuration or self.open(self.named.configuration, "configuration"))

    @property
    def _origin(self) -> Source:
        origin = self._log or self._configuration
        assert origin is not None
        return origin

    @cached_property
    def _near(self) -> Neighbourhood:
        return Neighbourhood(self._origin.path, self.named.folder)

    def open(self, name: str, role: str) -> Source:
        """A file of that name among those given, or else the one near the log."""
        given = [source for source in self._sources if _same_name(source.path, name)]
        path = given[0].path if given else self._near.find(name)
        if path is None:
            raise self._origin.at().error(f"its {role} {name} is not in or near its folder; give that file too")
        if (role, path) not in self.used:
            self.used.append((role, path))
        return given[0] if given else Source(path)

    def _take_download(self) -> None:
        assert self._folder is not None
        download = find_download(self._folder)
        self.psf, self.coordinates = self.psf or Source(download.psf), self.coordinates or Source(download.coordinates)
        self.cell = self.cell or (Source(download.cell) if download.cell else None)
        self.parameters = self._merged(list(download.parameters))

    def _take_state(self) -> None:
        states = sorted(self.named.states, key=lambda state: self.table not in (None, state.table))
        if self.coordinates is not None:
            self.state = next((one for one in states if _same_name(self.coordinates.path, one.coordinates)), None)
            states = [self.state] if self.state else states
        for state in states:
            psf = self.psf or next((Source(path) for name in state.psfs if (path := self._near.find(name))), None)
            if (
                psf
                and not (self.coordinates or self.trajectory)
                and state.coordinates
                and (path := self._near.find(state.coordinates))
            ):
                self.coordinates, self.state = Source(path), state
            if psf and (self.coordinates or self.trajectory):
                self.psf = psf
                break
        if self.cell is None and self.run is None and (name := self.configuration.text("extendedSystem")):
            self.cell = self.open(name, "cell")
        elif self.cell is None and self.state and self.state.cell and (path := self._near.find(self.state.cell)):
            self.cell = Source(path)

    def _with_named_parameters(self) -> list[Source]:
        found, absent = [], []
        for name in self.named.parameters:
            given = next((source.path for source in self.parameters if _same_name(source.path, name)), None)
            if path := given or self._near.find(name):
                found.append(path)
            else:
                absent.append(name)
        if absent:
            more = f" and {len(absent) - _NAMES_LISTED} more" * (len(absent) > _NAMES_LISTED)
            cause = f"its parameter files {', '.join(absent[:_NAMES_LISTED])}{more} are not in or near its folder"
            if self.run is None or not (found or self.parameters):
                raise self._origin.at().error(f"{cause}; give them too")
            self._origin.at().warn(f"{cause}, and are left out")
        return self._merged(found)

    def _merged(self, paths: list[Path]) -> list[Source]:
        """A file that the user gave takes the place of one with its name, or else comes last."""
        given = {source.path.name: source for source in self.parameters}
        merged = [given.get(path.name) or Source(path) for path in paths]
        return merged + [source for source in self.parameters if source not in merged]

    def _take_from_script(self) -> None:
        script = self.reader.script
        if script.builds_at and (script.psf or script.coordinates) and not (self.psf and self.coordinates):
            raise script.builds_at.error(
                "this builds or moves atoms, which only CHARMM can do; give the PSF and coordinates that it writes"
            )
        self.psf = self.psf or (script.psf and Source(*script.psf))
        self.coordinates = self.coordinates or (script.coordinates and Source(*script.coordinates))

    def _require_the_rest(self) -> None:
        psfs = [name for state in self.named.states for name in state.psfs]
        needs = {
            "PSF": (self.psf or (psfs and not self.coordinates and any(map(self._near.find, psfs))), psfs),
            "coordinate file": (
                self.coordinates or self.trajectory,
                [state.coordinates for state in self.named.states],
            ),
            "parameter file": (self.parameters, []),
        }
        for role, (found, names) in needs.items():
            if not found and any(names):
                raise self._origin.at().error(
                    f"its {role} {' or '.join(dict.fromkeys(names))} is not in or near its folder; give that file too"
                )
            if not found:
                listing = ", ".join(f"{source.path} is a {kind_of(source).value}" for source in self._sources)
                raise InputError(f"no {role} is among the files: {listing or Place(self._folder or '')}")
        main = [
            ("log", self._log),
            ("configuration", self._configuration),
            ("structure", self.psf),
            ("coordinates", self.coordinates),
        ]
        main += [("parameters", source) for source in self.parameters]
        self.used[:0] = [(role, source.path) for role, source in main if source]
        self.used += [("trajectory", self.trajectory.path)] if self.trajectory else []


def _same_name(path: Path, name: str) -> bool:
    return path.name.lower().removesuffix(".gz") == PurePosixPath(name.replace("\\", "/")).name.lower()
