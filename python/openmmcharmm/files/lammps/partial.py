"""The state of a logged run with styles that we lack, of which the other terms can still be compared."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.lammps.assembly import assemble
from openmmcharmm.files.lammps.language.script import Command
from openmmcharmm.files.lammps.state import State
from openmmcharmm.files.lammps.structure import BONDED_KINDS
from openmmcharmm.files.lammps.styles.bonded import BondedStyle, plain_style
from openmmcharmm.files.lammps.styles.fixes import CHANGES_POTENTIAL
from openmmcharmm.files.lammps.styles.pair import PairStyle
from openmmcharmm.files.text import Source
from openmmcharmm.model import Model

_PAIR_COMMANDS = ("pair_style", "pair_modify", "kspace_style", "kspace_modify", "neigh_modify")
_TERMS = {"pair": ("vdw", "elec"), "angle": ("angle", "urey_bradley")}


class PartialState(State):
    """LAMMPS has accepted every command of a log, so what we refuse in a style is something that we lack."""

    def __init__(self, source: Source, variables: Mapping[str, object]) -> None:
        self.refusals: dict[str, InputError] = {}
        """The first for "pair" and for each kind of bonded term."""
        super().__init__(source, variables)

    def execute(self, command: Command) -> None:
        kinds = []
        if command.name in _PAIR_COMMANDS:
            kinds = ["pair"]
        elif command.name == "fix" and CHANGES_POTENTIAL.fullmatch(plain_style(command.word(3))):
            kinds = ["pair", *(kind for kind in BONDED_KINDS if kind in command.text.split())]
        elif command.name == "delete_bonds":
            words = command.arguments(2)
            kinds = [words[1]] if words[1] in BONDED_KINDS else list(BONDED_KINDS)
            kinds += ["pair"] * ("special" in words)
        with self._leaving_out(*kinds):
            super().execute(command)

    def _pair_coeff(self, words: list[str], place: Place) -> None:
        with self._leaving_out("pair"):
            super()._pair_coeff(words, place)

    def _bonded_style(self, kind: str, words: list[str], place: Place) -> None:
        with self._leaving_out(kind):
            super()._bonded_style(kind, words, place)

    def _bonded_coeff(self, kind: str, words: list[str], place: Place) -> None:
        with self._leaving_out(kind):
            super()._bonded_coeff(kind, words, place)

    @contextmanager
    def _leaving_out(self, *kinds: str) -> Iterator[None]:
        try:
            yield
        except InputError as refusal:
            if not kinds:
                raise
            self.refusals = dict.fromkeys(kinds, refusal) | self.refusals

    def assemble_the_rest(self) -> Model:
        for kind in self.refusals.keys() - {"pair"}:
            self.bonded[kind] = BondedStyle(kind, ["none"], self.place)
        # The dihedrals would hold the 1-4 pairs, and the bonds and angles would place TIP4P's site.
        needed = {"dihedral"} if isinstance(self.pair, PairStyle) and self.pair.has_pairs_14 else set()
        needed |= {"bond", "angle"} if "tip4p" in self.pair_keyword else set()
        for kind in needed & self.refusals.keys():
            self.refusals.setdefault("pair", self.refusals[kind])
        if "pair" not in self.refusals:
            with self._leaving_out("pair"):
                return assemble(self)
        return assemble(self, with_pairs=False)

    def left_out(self) -> dict[str, str]:
        """The reason for each term, without the list of what is supported instead."""
        return {
            term: f"an unsupported setting ({str(refusal).partition(', only ')[0]})"
            for kind, refusal in self.refusals.items()
            for term in _TERMS.get(kind, (kind,))
        }
