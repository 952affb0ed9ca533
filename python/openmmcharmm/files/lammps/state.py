"""What the commands of a script have set up by its first run."""

from collections.abc import Mapping

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.kinds import RESTART_ADVICE
from openmmcharmm.files.lammps import fixes
from openmmcharmm.files.lammps.bonded_styles import BondedStyle, plain_style
from openmmcharmm.files.lammps.data import ATOM_COLUMNS, TYPE_KINDS, DataFile
from openmmcharmm.files.lammps.dump import read_dump
from openmmcharmm.files.lammps.pair_styles import PairStyle, SpecialBonds, read_special_bonds, read_switch
from openmmcharmm.files.lammps.script import PASSIVE_COMMANDS, Command, Script
from openmmcharmm.files.lammps.structure import BONDED_KINDS, Structure
from openmmcharmm.files.text import Source, integer, real


class State:
    """The method _do_NAME carries out the command NAME."""

    def __init__(self, source: Source, variables: Mapping[str, object]) -> None:
        self.place, self.folder = source.at(), source.path.parent
        self.script = Script(self.folder, variables, self._thermo_keyword)
        self._do_clear()

    def _do_clear(self, *_: Command) -> None:
        self.units, self.atom_style = "lj", "atomic"
        self.periodic = np.ones(3, dtype=bool)
        self.structure: Structure | None = None
        self.type_counts: dict[str, int] = {}
        self.labels: dict[str, dict[str, int]] = {kind: {} for kind in TYPE_KINDS}
        self.masses: dict[int, float] = {}
        self.pair: PairStyle | None = None
        self.bonded: dict[str, BondedStyle] = {}
        self.special, self.dielectric = SpecialBonds(), 1.0
        self.kspace: tuple[Place, float] | None = None
        self.fixes: dict[str, fixes.Fix] = {}
        self.groups = fixes.Groups()
        self.normalises_output = False

    def execute(self, command: Command) -> None:
        name = command.name
        kind, _, action = name.partition("_")
        if kind in BONDED_KINDS and action in ("style", "coeff"):
            getattr(self, f"_bonded_{action}")(kind, command.arguments(1), command.place)
        elif name in ("shell", "python"):
            command.place.warn(f"the {name} command is not executed")
        elif hasattr(self, f"_do_{name}"):
            getattr(self, f"_do_{name}")(command)
        elif not PASSIVE_COMMANDS.fullmatch(name):
            raise command.place.error(
                RESTART_ADVICE if name == "read_restart" else f"the command {name[:40]} is not supported"
            )

    def atoms(self, place: Place) -> Structure:
        if self.structure is None:
            raise place.error("read_data must come first")
        return self.structure

    def types(self, kind: str, word: str, place: Place) -> range:
        """The types, from 0, that a number, a label or a range such as 2*5 names."""
        self.atoms(place)
        count = self.type_counts[kind]
        low, star, high = str(self.labels[kind].get(word, word)).partition("*")
        first = integer(low or "1", place)
        last = integer(high or str(count), place) if star else first
        if not 1 <= first <= last <= count:
            raise place.error(f"{word} is not within the {kind} types, 1 to {count}")
        return range(first - 1, last)

    def _thermo_keyword(self, word: str) -> float:
        if self.structure is not None:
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
        self.units = self._choice(command, "real", "metal")

    def _do_atom_style(self, command: Command) -> None:
        self.atom_style = self._choice(command, *ATOM_COLUMNS)

    def _do_dimension(self, command: Command) -> None:
        self._choice(command, "3")

    def _do_boundary(self, command: Command) -> None:
        self.periodic = np.array([word == "p" for word in command.arguments(3)[:3]])

    def _do_change_box(self, command: Command) -> None:
        if command.arguments(1)[1:] != ["triclinic"]:
            raise command.place.error("change_box is not supported, except to make the cell triclinic")

    def _do_dielectric(self, command: Command) -> None:
        self.dielectric = real(command.arguments(1)[0], command.place)
        if self.dielectric <= 0:
            raise command.place.error("the dielectric must be above 0")

    def _do_special_bonds(self, command: Command) -> None:
        self.special = read_special_bonds(command.arguments(1), command.place)

    def _do_kspace_style(self, command: Command) -> None:
        is_none = self._choice(command, "pppm", "ewald", "pppm/cg", "none") == "none"
        self.kspace = None if is_none else (command.place, real(command.arguments(2)[1], command.place))

    def _refuse_options(self, command: Command, *options: str) -> None:
        for option in options:
            if f" {option} " in f" {' '.join(command.text.split())} ":
                raise command.place.error(f"{command.name} {option} changes the energy, and is not supported")

    def _do_kspace_modify(self, command: Command) -> None:
        self._refuse_options(command, "slab", "wire", "compute no")

    def _do_neigh_modify(self, command: Command) -> None:
        if "exclude none" not in " ".join(command.text.split()):
            self._refuse_options(command, "exclude", "include")

    def _do_thermo_modify(self, command: Command) -> None:
        words = command.text.split()
        if "norm" in words[:-1]:
            self.normalises_output = words[words.index("norm") + 1] in ("yes", "on", "true")

    def _do_pair_style(self, command: Command) -> None:
        words = command.arguments(1)
        if self.pair is not None and self.pair.name == plain_style(words[0]):
            self.pair.set_distances(words, command.place)
        else:
            self.pair = None if words[0] == "none" else PairStyle(words, command.place)

    def _pair(self, place: Place) -> PairStyle:
        if self.pair is None:
            raise place.error("pair_style must come first; for a data file alone, give --pair-style")
        return self.pair

    def _do_pair_modify(self, command: Command) -> None:
        self._pair(command.place).modify(command.arguments(2), command.place)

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
        words, place = command.arguments(4), command.place
        if len(words) != 4 or words[0] != "type" or words[2] != "charge":
            raise place.error("set is supported only as: set type TYPES charge VALUE")
        structure = self.atoms(place)
        structure.charges[np.isin(structure.types, self.types("atom", words[1], place))] = real(words[3], place)

    def _do_group(self, command: Command) -> None:
        self.groups.define(command)

    def _do_fix(self, command: Command) -> None:
        self.fixes[command.word(1)] = fixes.read_fix(command)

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
        if len(structure.terms["cmap"][1]):
            raise command.place.error("LAMMPS cannot replicate CMAP terms")
        with command.place.blamed():
            structure.replicate(counts)

    def _do_read_dump(self, command: Command) -> None:
        read_dump(self.atoms(command.place), self.folder, command.arguments(3), command.place)

    def _do_read_data(self, command: Command) -> None:
        name, *options = command.arguments(1)
        has_coefficients = "nocoeff" not in options
        while options:
            length = 4 if options[0] == "fix" else 2 if options[0].startswith("extra/") and "/per/" in options[0] else 1
            if length == 1 and options[0] != "nocoeff":
                raise command.place.error(f"read_data's keyword {options[0]} is not supported")
            options = options[length:]
        if self.structure is not None:
            raise command.place.error("a second read_data is not supported")
        self.read_data(DataFile(Source(self.folder / name, command.place)), has_coefficients)

    def read_data(self, data: DataFile, has_coefficients: bool = True) -> None:
        self.labels = data.labels
        self.type_counts = {kind: data.counts[f"{kind} types"] for kind in TYPE_KINDS}
        self.structure = data.structure(self.atom_style, self.labels)
        count = self.type_counts["atom"]
        for place, words in data.rows("masses", count):
            self._mass(words, place)
        if not has_coefficients:
            return
        for place, words in data.rows("pair coeffs", count):
            self._pair_coeff([words[0], *words], place)
        for place, words in data.rows("pairij coeffs", count * (count + 1) // 2):
            self._pair_coeff(words, place)
        for kind in BONDED_KINDS:
            for place, words in data.rows(f"{kind} coeffs", self.type_counts[kind]):
                self._bonded_coeff(kind, words, place)
