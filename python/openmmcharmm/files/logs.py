"""What the log of any program says about one energy evaluation."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from openmmcharmm.errors import Place
from openmmcharmm.files.text import Source, real
from openmmcharmm.model.arrays import Reals

T = TypeVar("T")
_LARGEST = re.compile(r"-?9{8,}\.9+")


@dataclass(frozen=True)
class Entry:
    """A printed energy, in the log's unit, and the terms whose sum it is."""

    label: str
    terms: tuple[str, ...]
    value: float
    rounding: float
    is_clipped: bool = False
    """Whether the program printed its largest number in place of a larger one."""


@dataclass(frozen=True)
class Mesh:
    """How the program did its Ewald sum. Plain Ewald has no grid."""

    alpha: float
    grid: tuple[int, ...] | None
    order: int
    origin: tuple[float, ...] = (0.0, 0.0, 0.0)
    """A point of the grid lies here, moved by `shift` of each cell vector."""
    shift: float = 0.0
    is_origin_known: bool = True


@dataclass(frozen=True)
class FixedAtoms:
    place: Place
    count: int | None
    selection: str = ""
    """In CHARMM's language. NAMD's are in a file that its configuration names."""
    definitions: tuple[tuple[str, str], ...] = ()
    keeps_terms: bool = False


@dataclass
class Log:
    program: str
    place: Place
    """Where the table is."""
    entries: list[Entry] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    """As charmm.settings.read_options() gives them."""
    box: Reals | None = None
    mesh: Mesh | None = None
    num_atoms: int | None = None
    parameter_files: list[str] = field(default_factory=list)
    is_first_state: bool = True
    """Whether no step of dynamics or minimisation is known to come before the table."""
    notes: list[str] = field(default_factory=list)
    step: int = 0
    version: tuple[int, ...] = ()
    sums_in_single_precision: bool = False
    box_rounding: tuple[float, ...] = (0.0, 0.0, 0.0)
    """How far each printed length of the cell may be from the true one."""
    volume: float | None = None
    rigid_bonds: str = ""
    """To hydrogen: "all", "water" or none."""
    is_minimising: bool = False
    fixed_atoms: FixedAtoms | None = None
    reads_flexibly: bool = False
    extra_angles_use_cosine: bool = True
    unknown_settings: tuple[tuple[Place, str], ...] = ()
    counts: tuple[tuple[str, int], ...] = ()
    """How many atoms, bonds, angles, dihedrals, impropers and cross-terms the program says that it has."""
    images: Reals | None = None
    """The only translations whose images count: in cell vectors, or without a cell in nm."""
    image_file: "tuple[Name, dict[str, str]] | None" = None
    """With the values of the script's parameters."""
    dispersion_mesh: Mesh | None = None
    hidden_from: Place | None = None
    """A command after which the log does not echo the others."""
    rigid_tolerance: float = 0.0
    rigid_water_is_exact: bool = True
    has_column_fft: bool = False
    lists_nbthole_pairs: bool = False
    bonded_terms_changed_by: str = ""
    """A command that we do not reproduce, and that may scale, add or remove bonded terms."""

    def add(self, terms: str, columns: dict[str, str], *names: str) -> None:
        """Add the sum of those named columns that are present."""
        words = {name: columns[name] for name in names if name in columns}
        if any("*" in word or "nan" in word.lower() or "inf" in word.lower() for word in words.values()):
            self.notes.append(f"{' + '.join(words)} is not compared, as the log has only {' '.join(words.values())}.")
        elif words:
            value, rounding = (
                sum(real(word, self.place) for word in words.values()),
                sum(map(rounding_of, words.values())),
            )
            is_clipped = self.program == "NAMD" and any(map(_LARGEST.fullmatch, words.values()))
            self.entries.append(Entry("+".join(words), tuple(terms.split()), value, rounding, is_clipped))
            if is_clipped:
                self.notes.append(f"NAMD's {'+'.join(words)} has overflowed, so any larger energy agrees with it.")


def rounding_of(word: str) -> float:
    """Half of the last digit."""
    digits, _, exponent = word.upper().replace("D", "E").partition("E")
    return 0.5 * 10.0 ** min(int(exponent or 0) - len(digits.partition(".")[2]), 30)


@dataclass(frozen=True, slots=True)
class Table:
    line: int
    step: int
    setup: Log
    """Without entries. Tables share it for as long as no setting changes."""
    is_numbered: bool = True
    """CHARMM's summary of a minimisation usually repeats the table before it, and --table does not count it."""


@dataclass(frozen=True)
class Embedded:
    """Data that follow a READ command within a stream file, or within the main script if that is not named."""

    script: str
    command: str
    kind: str
    repeat: int
    """How often that script had the same command before."""

    def __str__(self) -> str:
        return f"within {self.script or 'its script'}"


Name = str | Embedded


@dataclass(frozen=True)
class ScriptValues:
    """The parameters of CHARMM's script when a file was opened, and the values that each was given within it."""

    at_start: dict[str, str] = field(default_factory=dict)
    assigned: dict[str, list[str]] = field(default_factory=dict)
    undefined: frozenset[str] = frozenset()
    """Those that CHARMM found no value for."""


@dataclass(frozen=True)
class State:
    """The names of files that together hold the system of one table."""

    psfs: tuple[str, ...]
    coordinates: Name
    table: int = 0
    was_written: bool = False
    cell: str = ""
    moved_by: str = ""
    """A command that moves atoms between the file and the table."""
    frame: int = 0
    built_by: str = ""
    """The last command that changed the structure."""


@dataclass
class NamedFiles:
    """As the run spelled them."""

    folder: str = ""
    states: list[State] = field(default_factory=list)
    """The most useful first."""
    parameters: list[Name] = field(default_factory=list)
    values: dict[Name, ScriptValues] = field(default_factory=dict)
    quiet_streams: list[str] = field(default_factory=list)
    """Those among the parameters that turn the echo off, and so may or may not read any."""
    configuration: str = ""
    reference_pdb: str = ""
    extra_bonds: list[str] = field(default_factory=list)


class RunLog(ABC):
    """All the tables of a log of CHARMM or NAMD."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.tables: list[Table] = []
        self.named = NamedFiles()

    @abstractmethod
    def read(self, index: int) -> Log: ...

    def index_of(self, number: int) -> int:
        return pick_table([i for i, table in enumerate(self.tables) if table.is_numbered], number, self.source)

    def number_of(self, index: int) -> int | None:
        return sum(table.is_numbered for table in self.tables[: index + 1]) if self.tables[index].is_numbered else None

    def _start(self, index: int) -> Log:
        table = self.tables[index]
        setup = table.setup
        return replace(setup, place=self.source.at(table.line), step=table.step, entries=[], notes=list(setup.notes))


class StoredTable(RunLog):
    """The one table that the first release kept of a log, and so all that its pickles hold."""

    def __init__(self, log: Log) -> None:
        self.tables, self.named = [Table(log.place.line, 0, log)], NamedFiles()
        if log.mesh is not None:
            log.mesh = replace(log.mesh, is_origin_known=False)
        # NAMD's version was not kept, and this is the one that could have either CMAP.
        log.version = (2, 9) if log.program == "NAMD" else ()

    def read(self, index: int) -> Log:
        return self.tables[index].setup

    def number_of(self, index: int) -> None:
        return None


def pick_table(tables: list[T], number: int, source: Source) -> T:
    """They count from 1, or from -1 at the end."""
    if not tables:
        raise source.at(len(source.lines)).error("the log ends without a table of energies")
    if not 0 < abs(number) <= len(tables):
        raise source.at().error(f"there is no energy table {number}; the log has {len(tables)}, counted from 1")
    return tables[number - (number > 0)]
