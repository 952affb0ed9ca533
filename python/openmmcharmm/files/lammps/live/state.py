"""A State whose atoms an installed LAMMPS builds. It gets only the commands that are listed here."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.lammps.formats.data import DataFile
from openmmcharmm.files.lammps.language import keywords
from openmmcharmm.files.lammps.language.script import Command
from openmmcharmm.files.lammps.live.process import LammpsProcess
from openmmcharmm.files.lammps.state import BUILDING_COMMANDS, State
from openmmcharmm.files.lammps.structure import Structure
from openmmcharmm.files.lammps.styles.bonded import plain_style
from openmmcharmm.files.nearby import is_file
from openmmcharmm.files.text import Source, integer
from openmmcharmm.model.arrays import Flags

# We check these before LAMMPS gets them, so it never gets a style that loads code.
_SHARED = re.compile(
    r"(pair|bond|angle|dihedral|improper)_(style|coeff)|(pair|kspace|neigh|comm|atom)_modify|(atom|kspace)_style"
    r"|units|dimension|boundary|dielectric|special_bonds|mass|labelmap|neighbor|clear|timestep|reset_timestep"
)
_ITS_OWN = (
    *BUILDING_COMMANDS,
    "lattice",
    "region",
    "group",
    "molecule",
    "change_box",
    "replicate",
    "read_dump",
    "set",
    "velocity",
)
_COMPUTES = ("property/atom", "reduce", "com", "gyration", "temp", "chunk/atom", "fragment/atom", "count/type")
_FORMULA = "openmmcharmm_formula"


class LiveState(State):
    def __init__(self, source: Source, variables: Mapping[str, object], lammps: LammpsProcess) -> None:
        super().__init__(source, variables)
        self._lammps = lammps
        self._sent_variables: dict[str, list[str]] = {}
        self._has_turned_off = False
        self._stale_exclusions: Place | None = None
        self.script.variables.evaluate_elsewhere = self._evaluate

    def execute(self, command: Command) -> None:
        name, place = command.name, command.place
        if name == "read_data":
            self._read_data(command)
        elif name in _ITS_OWN:
            self._send(self._with_copied_files(command), place)
            self._note_effects(command)
        else:
            super().execute(command)
            if name == "fix" and self.fixes[command.word(1)].style == "cmap":
                words = command.arguments(4)
                self._send([name, *words[:3], self._lammps.copy_in(self.open_potential(words[3], place))], place)
            elif _SHARED.fullmatch(name):
                self._send([name, *map(plain_style, command.arguments())], place)
            elif name == "compute" and command.word(3) in _COMPUTES:
                # Most serve only the output, and name others that LAMMPS has not been given.
                with suppress(InputError):
                    self._send([name, *command.arguments()], place)

    def finish(self) -> None:
        if self._stale_exclusions is not None:
            raise self._stale_exclusions.error("LAMMPS's exclusions are no longer those of its bonds; use special")
        self.structure = self._take_structure(self.place)
        if self._has_turned_off:
            self._lammps.command(["delete_bonds", "all", "stats", "remove"], self.place)
            self.structure = replace(self._take_structure(self.place), excluding_bonds=self.structure.terms["bond"][0])
        self.script.variables.evaluate_elsewhere = None
        del self._lammps

    def current_group(self, name: str, place: Place) -> tuple[Structure, Flags]:
        structure = self._take_structure(place)
        return structure, np.isin(structure.ids, self._lammps.ask("group", name, place))

    def _copy(self, name: str, place: Place) -> str:
        return self._lammps.copy_in(self.open(name, place))

    def _with_copied_files(self, command: Command) -> list[str]:
        words, name = [command.name, *command.arguments(1)], command.name
        if (
            name == "read_dump"
            and "format" in words
            and words[words.index("format") + 1 :] not in (["native"], ["xyz"])
        ):
            raise command.place.error("read_dump is supported only for the formats native and xyz")
        for index, word in enumerate(words):
            is_input = (name, index) == ("read_dump", 1) or (name == "create_atoms" and words[index - 1] == "mesh")
            if is_input or (name == "molecule" and index > 1 and (index == 2 or is_file(self.folder / word))):
                words[index] = self._copy(word, command.place)
        return words

    def _note_effects(self, command: Command) -> None:
        name, words = command.name, command.arguments()
        self._has_turned_off |= name == "delete_bonds"
        if name == "create_bonds" or (name == "delete_bonds" and "remove" in words):
            is_stale = words[-2:] == ["special", "no"] if name == "create_bonds" else "special" not in words
            self._stale_exclusions = command.place if is_stale else None
        if name in ("create_atoms", "displace_atoms", "delete_atoms") and "random" in words:
            self.random_at = command.place
        if name in ("create_box", "change_box"):
            self._follow_box(command.place)

    def _follow_box(self, place: Place) -> None:
        found = self._lammps.ask("box", "", place)
        self.type_counts, self.periodic = found["types"], np.array(found["periodic"], dtype=bool)

    def _read_data(self, command: Command) -> None:
        (name, *words), place = command.arguments(1), command.place
        options = dict(keywords.options("read_data", words, keywords.READ_DATA, place))
        data = DataFile(self.open(name, place))
        if any(data.labels.values()) and "add" in options:
            raise place.error("type labels in a second data file are not supported")
        self._send(["read_data", self._lammps.copy_in(data.source), *words], place)
        self._follow_box(place)
        self.labels = self.labels if "add" in options else data.labels
        offsets = [integer(word, place) for word in options.get("offset", [])]
        self.read_coefficients(data, "nocoeff" not in options, offsets)

    def _take_structure(self, place: Place) -> Structure:
        self._lammps.command(["write_data", "structure", "nocoeff", "noinit"], place)
        data = DataFile(Source(self._lammps.folder / "structure"))
        data.source.path = self.place.path  # type: ignore[assignment]
        return data.structure(self.atom_style, data.labels, self.periodic)

    def _send(self, words: list[str], place: Place) -> None:
        self._send_variables(place)
        self._lammps.command(words, place)

    def _send_variables(self, place: Place) -> None:
        wanted = self.script.variables.definitions()
        for name in {**self._sent_variables, **wanted}:
            words = wanted.get(name)
            if words != self._sent_variables.get(name):
                self._lammps.command(["variable", name, "delete"], place)
                if words and words[0] == "atomfile":
                    words = [words[0], self._copy(words[1], place)]
                if words:
                    self._lammps.command(["variable", name, *words], place)
        self._sent_variables = wanted

    def _evaluate(self, formula: str, place: Place) -> float:
        self._send(["variable", _FORMULA, "equal", formula], place)
        value = self._lammps.ask("variable", _FORMULA, place)
        if not isinstance(value, float) or not np.isfinite(value):
            raise InputError(f"{place}: LAMMPS cannot evaluate {formula[:80]!r}")
        return value
