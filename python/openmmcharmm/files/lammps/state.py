"""What the commands of a script have set up by its first run."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.kinds import RESTART_ADVICE
from openmmcharmm.files.lammps.formats.data import ATOM_COLUMNS, MAX_ATOM_TYPES, TYPE_KINDS, DataFile
from openmmcharmm.files.lammps.formats.dump import read_dump
from openmmcharmm.files.lammps.language import keywords
from openmmcharmm.files.lammps.language.groups import Groups, deferred
from openmmcharmm.files.lammps.language.keywords import needs_lammps, read_switch
from openmmcharmm.files.lammps.language.script import PASSIVE_COMMANDS, Command, Script
from openmmcharmm.files.lammps.structure import BONDED_KINDS, Structure
from openmmcharmm.files.lammps.styles import fixes
from openmmcharmm.files.lammps.styles.bonded import BondedStyle, plain_style
from openmmcharmm.files.lammps.styles.hybrid import HYBRIDS, HybridPairStyle
from openmmcharmm.files.lammps.styles.pair import PairStyle, SpecialBonds, read_special_bonds
from openmmcharmm.files.lammps.styles.shake import Held, find_held
from openmmcharmm.files.nearby import Neighbourhood, is_file
from openmmcharmm.files.text import Source, integer, is_number, real
from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Flags, Reals

BUILDING_COMMANDS = (
    "create_box", "create_atoms", "create_bonds", "delete_atoms", "delete_bonds", "displace_atoms", "reset_atoms",
    "reset_atom_ids", "reset_mol_ids",
)  # fmt: skip
"""We leave these to LAMMPS."""


class State:
    """The method _do_NAME carries out the command NAME."""

    formats_output = False
    near: Neighbourhood | None = None
    """Where else files are looked for, if the script comes from a log that may have been moved."""
    counts_read: tuple[tuple[str, int], ...] = ()
    random_at: Place | None = None
    """A command with which LAMMPS created, moved or deleted atoms at random."""

    def __init__(self, source: Source, variables: Mapping[str, object]) -> None:
        self.place, self.folder = source.at(), source.path.parent
        self.script = Script(self.folder, variables, self._thermo_keyword)
        self.written: dict[str, Place] = {}
        self.suffix = ""
        self._do_clear()

    def _do_clear(self, *_: Command) -> None:
        self.units, self.atom_style = "lj", "atomic"
        self.periodic = np.ones(3, dtype=bool)
        self.shrinks = self.has_charmm_constant = False
        self.structure: Structure | None = None
        self.type_counts: dict[str, int] = {}
        self.labels: dict[str, dict[str, int]] = {kind: {} for kind in TYPE_KINDS}
        self.masses: dict[int, float] = {}
        self.pair: PairStyle | HybridPairStyle | None = None
        self.pair_keyword = ""
        self.bonded: dict[str, BondedStyle] = {}
        self.special, self.dielectric = SpecialBonds(), 1.0
        self.kspace: tuple[Place, float] | None = None
        self.kspace_name, self.least_charge = "", 0.0
        self.fixes: dict[str, fixes.Fix] = {}
        self.groups = Groups()
        self.normalises_output = self.formats_output = False

    def execute(self, command: Command) -> None:
        name = command.name
        kind, _, action = name.partition("_")
        if kind in BONDED_KINDS and action in ("style", "coeff"):
            getattr(self, f"_bonded_{action}")(kind, command.arguments(1), command.place)
        elif name in ("shell", "python"):
            command.place.warn(f"the {name} command is not executed")
        elif hasattr(self, f"_do_{name}"):
            getattr(self, f"_do_{name}")(command)
        elif name in BUILDING_COMMANDS:
            raise needs_lammps(f"the command {name} is not supported", command.place)
        elif not PASSIVE_COMMANDS.fullmatch(name):
            raise command.place.error(
                RESTART_ADVICE if name == "read_restart" else f"the command {name[:40]} is not supported"
            )

    def atoms(self, place: Place) -> Structure:
        if self.structure is None:
            raise place.error("read_data must come first")
        return self.structure

    def open(self, name: str, place: Place) -> Source:
        if name in self.written:
            raise place.error(f"{name} would come from line {self.written[name].line}, but no file is ever written")
        return Source((self.near and self.near.find(name)) or self.folder / name, place)

    def open_potential(self, name: str, place: Place) -> Source:
        """As in LAMMPS, such a file may also be in a folder that LAMMPS_POTENTIALS lists."""
        try:
            return self.open(name, place)
        except InputError:
            folders = filter(None, os.environ.get("LAMMPS_POTENTIALS", "").split(os.pathsep))
            path = next(filter(is_file, (Path(folder, Path(name).name) for folder in folders)), None)
            if path is None or is_file(self.folder / name):
                raise
        return Source(path, place)

    def atom_masses(self, structure: Structure) -> Reals:
        masses = np.array([self.masses.get(index, math.nan) for index in range(self.type_counts["atom"])])
        if np.isnan(masses).any():
            raise self.place.error(f"these atom types have no mass: {(np.flatnonzero(np.isnan(masses)) + 1).tolist()}")
        return masses[structure.types]

    def current_group(self, name: str, place: Place) -> tuple[Structure, Flags]:
        return self.atoms(place), self.groups.members(name, self.atoms(place), place)

    def find_held(self, fix: fixes.Fix) -> Held:
        structure, members = self.current_group(fix.arguments()[0], fix.place)
        masses = np.array([self.masses.get(index, math.nan) for index in range(self.type_counts["atom"])])
        return find_held(fix.arguments()[5:], structure, masses[structure.types], members, self.types, fix.place)

    def types(self, kind: str, word: str, place: Place) -> range:
        """The types, from 0, that a number, a label or a range such as 2*5 names."""
        if not self.type_counts:
            raise place.error("read_data must come first")
        count = self.type_counts[kind]
        low, star, high = str(self.labels[kind].get(word, word)).partition("*")
        first = integer(low or "1", place)
        last = integer(high or str(count), place) if star else first
        if not 1 <= first <= last <= count:
            raise place.error(f"{word} is not within the {kind} types, 1 to {count}")
        return range(first - 1, last)

    def _thermo_keyword(self, word: str) -> float:
        if self.structure is not None and (word == "atoms" or not self.shrinks):
            lengths = np.diag(self.structure.box).tolist()
            known = dict(
                zip(("lx", "ly", "lz"), lengths, strict=True), atoms=len(self.structure.ids), vol=np.prod(lengths)
            )
            if word in known:
                return float(known[word])
        raise LookupError(f"{word} is known only to a running LAMMPS")

    def _choice(self, command: Command, *supported: str) -> str:
        word = plain_style(command.arguments(1)[0])
        if word not in supported:
            raise command.place.error(f"{command.name} {word} is not supported, only {', '.join(supported)}")
        return word

    def _do_units(self, command: Command) -> None:
        self._require_no_box(command)
        self.units, self.has_charmm_constant = self._choice(command, "real", "metal"), False

    def _require_no_box(self, command: Command) -> None:
        if self.type_counts:
            raise command.place.error(f"{command.name} must come before the atoms")

    def _do_suffix(self, command: Command) -> None:
        word = command.arguments(1)[0]
        self.suffix = (
            "" if word in ("off", "no", "false") else self.suffix if word in ("on", "yes", "true") else f"/{word}"
        )

    def _do_write_data(self, command: Command) -> None:
        with suppress(InputError):
            self.written[command.word(1)] = command.place

    def _do_atom_style(self, command: Command) -> None:
        self.atom_style = self._choice(command, *ATOM_COLUMNS)

    def _do_dimension(self, command: Command) -> None:
        self._choice(command, "3")

    def _do_boundary(self, command: Command) -> None:
        self._require_no_box(command)
        words = command.arguments(3)[:3]
        self.periodic = np.array([word in ("p", "pp") for word in words])
        self.shrinks = bool({"s", "m"} & set("".join(words)))

    def _do_change_box(self, command: Command) -> None:
        if command.arguments(1)[1:] != ["triclinic"]:
            raise needs_lammps("change_box is not supported, except to make the cell triclinic", command.place)

    def _do_dielectric(self, command: Command) -> None:
        self.dielectric = real(command.arguments(1)[0], command.place)
        if self.dielectric <= 0:
            raise command.place.error("the dielectric must be above 0")

    def _do_special_bonds(self, command: Command) -> None:
        self.special = read_special_bonds(command.arguments(1), command.place)

    def _do_kspace_style(self, command: Command) -> None:
        self.kspace_name = self._choice(command, "pppm", "ewald", "pppm/cg", "pppm/tip4p", "none")
        self.kspace = (
            None if self.kspace_name == "none" else (command.place, real(command.arguments(2)[1], command.place))
        )
        threshold = command.arguments()[2:3] if self.kspace_name == "pppm/cg" else []
        self.least_charge = abs(real(threshold[0], command.place)) if threshold else 0.0

    def _do_kspace_modify(self, command: Command) -> None:
        keywords.harmless_options(command.name, command.arguments(1), keywords.KSPACE_MODIFY, command.place)

    def _do_neigh_modify(self, command: Command) -> None:
        keywords.harmless_options(command.name, command.arguments(1), keywords.NEIGH_MODIFY, command.place)

    def _do_comm_modify(self, command: Command) -> None:
        keywords.harmless_options(command.name, command.arguments(1), keywords.COMM_MODIFY, command.place)

    def _do_thermo_style(self, _: Command) -> None:
        self.normalises_output = self.formats_output = False

    def _do_thermo_modify(self, command: Command) -> None:
        words = deferred(command.arguments)
        words = command.text.split() if isinstance(words, InputError) else words
        for keyword, value in pairwise(words):
            if keyword == "norm":
                self.normalises_output = read_switch(value, command.place)
            self.formats_output |= keyword == "format"

    def _do_pair_style(self, command: Command) -> None:
        """LAMMPS keeps a style with its coefficients and options only if the name, with its suffix, is the same."""
        words = command.arguments(1)
        name, place = plain_style(words[0]), command.place
        keyword = words[0] + self.suffix * (words[0] == name)
        if isinstance(self.pair, PairStyle) and keyword == self.pair_keyword:
            self.pair.set_distances(words, place)
            return
        self.pair = None if name == "none" else (HybridPairStyle if name in HYBRIDS else PairStyle)(words, place)
        # These styles change LAMMPS's Coulomb constant when they are made, and `units` changes it back.
        self.has_charmm_constant = self.units == "real" and any("charmmfsw" in word for word in words)
        self.pair_keyword = keyword

    def _pair(self, place: Place) -> PairStyle | HybridPairStyle:
        if self.pair is None:
            raise place.error("pair_style must come first; for a data file alone, give --pair-style")
        return self.pair

    def _do_pair_modify(self, command: Command) -> None:
        self._pair(command.place).modify(command.arguments(1), command.place)

    def _do_pair_coeff(self, command: Command) -> None:
        self._pair_coeff(command.arguments(2), command.place)

    def _pair_coeff(self, words: list[str], place: Place) -> None:
        first, second = (self.types("atom", word, place) for word in [*words, "?"][:2])
        self._pair(place).set_coefficients(first, second, words[2:], place)

    def _bonded_style(self, kind: str, words: list[str], place: Place) -> None:
        style, old = BondedStyle(kind, words, place), self.bonded.get(kind)
        if old is None or (old.names, old.is_hybrid) != (style.names, style.is_hybrid):
            self.bonded[kind] = style

    def _bonded_coeff(self, kind: str, words: list[str], place: Place) -> None:
        if kind not in self.bonded:
            raise place.error(f"{kind}_style must come first; for a data file alone, give --{kind}-style")
        self.bonded[kind].set_coefficients(self.types(kind, words[0], place), words[1:], place)

    def _do_mass(self, command: Command) -> None:
        self._mass(command.arguments(2), command.place)

    def _mass(self, words: list[str], place: Place) -> None:
        if len(words) != 2 or real(words[1], place) <= 0:
            raise place.error("expected a type and a mass above 0")
        self.masses |= dict.fromkeys(self.types("atom", words[0], place), real(words[1], place))

    def _do_labelmap(self, command: Command) -> None:
        kind, words = self._choice(command, *TYPE_KINDS), command.arguments(3)[1:]
        self.labels[kind] |= {
            label: integer(number, command.place) for number, label in zip(words[::2], words[1::2], strict=False)
        }

    def _do_set(self, command: Command) -> None:
        (style, name, *words), place = command.arguments(4), command.place
        structure = self.atoms(place)
        if len(words) != 2 or words[0] != "charge" or not is_number(words[1]):
            raise needs_lammps("set is supported only for a charge that is a number", place)
        if "charge" not in ATOM_COLUMNS[self.atom_style]:
            raise place.error(f"atom_style {self.atom_style} has no charges")
        if style in ("group", "region"):
            chosen = (self.groups.members if style == "group" else self.groups.within)(name, structure, place)
        elif style == "type":
            chosen = np.isin(structure.types, self.types("atom", name, place))
        elif style in ("atom", "mol"):
            values, (low, star, high) = structure.ids if style == "atom" else structure.molecules, name.partition("*")
            first = integer(low or "1", place)
            chosen = (values >= first) & (values <= (first if not star else integer(high, place) if high else math.inf))
        else:
            raise place.error(f"set {style} is not supported")
        structure.charges[chosen] = real(words[1], place)

    def _do_lattice(self, command: Command) -> None:
        self.groups.set_lattice(command)

    def _do_region(self, command: Command) -> None:
        self.groups.define_region(command, self.structure)

    def _do_group(self, command: Command) -> None:
        self.groups.define(command, self.atoms(command.place), self.labels["atom"])

    def _do_fix(self, command: Command) -> None:
        fix = self.fixes[command.word(1)] = fixes.read_fix(command)
        if fix.is_shake:
            fix.held = deferred(lambda: self.find_held(fix))

    def _do_unfix(self, command: Command) -> None:
        self.fixes.pop(command.word(1), None)

    def _do_fix_modify(self, command: Command) -> None:
        fix = self.fixes.get(command.word(1))
        if fix is not None and fix.style == "cmap" and "energy" in (words := command.arguments(3))[:-1]:
            fix.is_in_total = read_switch(words[words.index("energy") + 1], command.place)

    def _do_replicate(self, command: Command) -> None:
        counts = np.array([integer(word, command.place) for word in command.arguments(3)[:3]])
        if counts.min() < 1:
            raise command.place.error("the numbers of copies must be at least 1")
        structure = self.atoms(command.place)
        if len(structure.terms["cmap"][1]) or any(fix.is_shake for fix in self.fixes.values()):
            raise command.place.error("LAMMPS cannot replicate CMAP terms, or after fix shake")
        options = dict(
            keywords.options("replicate", command.arguments()[3:], {"bbox": 0, "bond/periodic": 0}, command.place)
        )
        if (counts > 1)[~self.periodic].any() and self.shrinks:
            raise needs_lammps("replicate is not supported along a direction that shrinks", command.place)
        steps = np.diff(structure.positions[structure.terms["bond"][0]], axis=1)
        if "bond/periodic" not in options and cells.images(steps, structure.box)[..., counts > 1].any():
            command.place.warn("image flags do not keep all bonds short; they are joined as with bond/periodic")
        with command.place.blamed():
            structure.replicate(counts)
        self.groups.replicate(int(counts.prod()))

    def _do_read_dump(self, command: Command) -> None:
        words, place = command.arguments(3), command.place
        read_dump(self.atoms(place), self.open(words[0], place), words, place)

    def _do_read_data(self, command: Command) -> None:
        (name, *words), place = command.arguments(1), command.place
        options = dict(keywords.options("read_data", words, keywords.READ_DATA, place))
        if self.structure is not None or options.keys() & {"add", "offset", "shift"}:
            raise needs_lammps("a second read_data, and add, offset and shift, are not supported", place)
        extra = {kind: integer(options.get(f"extra/{kind}/types", ["0"])[0], place) for kind in TYPE_KINDS}
        if not 0 <= min(extra.values()) <= max(extra.values()) <= MAX_ATOM_TYPES:
            raise place.error(f"the number of extra types must be from 0 to {MAX_ATOM_TYPES:,}")
        self.read_data(DataFile(self.open(name, place)), "nocoeff" not in options)
        self.type_counts = {kind: count + extra[kind] for kind, count in self.type_counts.items()}
        for group in options.get("group", []):
            self.groups.add_all(group, self.atoms(place))

    def read_data(self, data: DataFile, has_coefficients: bool = True) -> None:
        self.labels = data.labels
        self.counts_read = tuple((f"{kind}s", data.counts.get(f"{kind}s", 0)) for kind in TYPE_KINDS)
        self.type_counts = {kind: data.counts[f"{kind} types"] for kind in TYPE_KINDS}
        self.structure = data.structure(self.atom_style, self.labels, self.periodic)
        self.structure.shrinks = self.shrinks
        self.read_coefficients(data, has_coefficients)

    def read_coefficients(self, data: DataFile, has_coefficients: bool, offsets: Sequence[int] = ()) -> None:
        """`offsets` are added to the types of each kind."""

        def rows(section: str, kind: str, num_types: int = 1) -> Iterator[tuple[Place, list[str]]]:
            count, offset = data.counts[f"{kind} types"], dict(zip(TYPE_KINDS, offsets, strict=False)).get(kind)
            for place, words in data.rows(section, count if num_types == 1 else count * (count + 1) // 2):
                types = [str(integer(word, place) + offset) if offset else word for word in words[:num_types]]
                yield place, types + words[num_types:]

        for place, words in rows("masses", "atom"):
            self._mass(words, place)
        if not has_coefficients:
            return
        for place, words in rows("pair coeffs", "atom"):
            self._pair_coeff([words[0], *words], place)
        for place, words in rows("pairij coeffs", "atom", 2):
            self._pair_coeff(words, place)
        for kind in BONDED_KINDS:
            for place, words in rows(f"{kind} coeffs", kind):
                self._bonded_coeff(kind, words, place)
