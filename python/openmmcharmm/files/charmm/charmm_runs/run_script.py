"""What a CHARMM script sets up besides parameters, up to its first energy."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.charmm_runs import effects
from openmmcharmm.files.charmm.charmm_runs.command import Command
from openmmcharmm.files.charmm.charmm_runs.images import lattice_of
from openmmcharmm.files.charmm.force_field.settings import read_options
from openmmcharmm.files.text import Source, reals
from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import ANGSTROM

_EVALUATES = ("ENER", "MINI", "DYNA", "GETE")


@dataclass
class RunScript:
    psf: tuple[Path, Place] | None = None
    coordinates: tuple[Path, Place] | Source | None = None
    frame: int = 0
    box: Reals | None = None
    options: dict[str, Any] = field(default_factory=dict)
    has_evaluated: bool = False
    builds_at: Place | None = None
    """The first command that makes the structure or the coordinates other than the files that were read."""

    def command(self, command: Command) -> None:
        name, place = command.name, command.place
        if name in ("NBON", "UPDA", *_EVALUATES):
            self.options |= read_options(command.words[1:], place)
            self.has_evaluated = name in _EVALUATES
        elif name == "HYPE":
            self.options |= effects.wall_of(command)
        elif name == "CRYS":
            self._crystal(command)
        elif name in effects.CHANGES_STRUCTURE or command.moves_atoms or (command.kind == "PSF" and name == "READ"):
            self.builds_at = self.builds_at or place
        elif effects.change_by(command) or (name == "SKIP" and effects.after_skip(frozenset(), command)):
            raise place.error(f"{' '.join(command.words[:2])} changes the energy in a way that is not supported")
        elif name in effects.OWN_TERMS:
            place.warn(f"{command.words[0]} is no part of the force field, and is left out")
        elif not effects.is_known(command):
            cause = f"the command {command.words[0][:40]} is not known"
            if self.psf is not None:
                raise place.error(f"{cause}, and might change the energy")
            place.warn(f"{cause}, and is passed over")

    def take_images(self, translations: Reals, place: Place) -> None:
        self.box = lattice_of(translations)
        if self.box is None and len(translations):
            raise place.error("images that do not fill space in all three directions are not supported")

    def _crystal(self, command: Command) -> None:
        if command.action == "DEFI":
            cell = np.array(reals(command.words[3:], command.place, 6))
            with command.place.blamed():
                self.box = cells.from_parameters(ANGSTROM * cell[:3], cell[3:], symmetric=True)
        elif command.action == "FREE":
            self.box = None
        elif (command.value("NOPE") or "0") != "0":
            raise command.place.error("crystal symmetry other than translation is not supported")
