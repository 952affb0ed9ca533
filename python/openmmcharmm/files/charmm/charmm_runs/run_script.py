"""What a CHARMM script sets up besides parameters, up to its first energy."""

from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.force_field.settings import read_options
from openmmcharmm.files.text import reals
from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import ANGSTROM

CHANGES_ENERGY = {
    "SKIP": "SKIPE", "BLOC": "BLOCK", "PERT": "PERT", "TSM": "TSM", "REPL": "REPLICA", "ETEN": "ETEN", "ETSR": "ETSR",
    "EEF1": "EEF1", "FACT": "FACTS", "SCPI": "SCPISM", "CHEQ": "CHEQ", "PIPF": "PIPF", "MNDO": "QM/MM", "QUAN": "QM/MM",
    "SCCD": "QM/MM", "QCHE": "QM/MM", "GAME": "QM/MM",
}  # fmt: skip
"""Commands after which the usual terms are not those of the force field alone."""
CHANGES_STRUCTURE = ("GENE", "PATC", "DELE", "JOIN", "LONE", "AUTO", "MKDR")

_EVALUATES = ("ENER", "MINI", "DYNA", "GETE")
_ADDS_TERMS = ("CONS", "MMFP", "NOE", "RESD", "RGYR", "GBSW", "GBMV", "GBOR", "SASA", "SHAK", "SBOU")
_HARMLESS = {
    "BOML", "BOMB", "WRNL", "PRNL", "DIME", "IOFO", "CLOS", "REWI", "PRIN", "WRIT", "TITL", "ECHO", "LABE", "ENDI",
    "SYST", "FAST", "DEFI", "RENA", "TIME", "DATE", "LONG", "SHOR", "FORM", "OUTU", "RAND", "HBON", "SHOW", "DOMD",
    "OMM", "BLAD", "END", "LOWE", "UPPE", "TEST",
}  # fmt: skip
_LEAVES_COORDINATES = ("STAT", "COPY", "RMS", "DIST", "MIND", "MAXD", "RGYR", "VOLU", "SURF", "AXIS", "DIPO", "WRIT")


@dataclass
class RunScript:
    psf: tuple[Path, Place] | None = None
    coordinates: tuple[Path, Place] | None = None
    box: Reals | None = None
    options: dict[str, Any] = field(default_factory=dict)
    has_evaluated: bool = False
    builds_at: Place | None = None
    """The first command that makes the structure or the coordinates other than the files that were read."""

    def command(self, words: list[str], place: Place) -> None:
        """Takes upper-case words."""
        name, second = words[0][:4], "".join(words[1:2])[:4]
        if name in ("NBON", "UPDA", *_EVALUATES):
            self.options |= read_options(words[1:], place)
            self.has_evaluated = name in _EVALUATES
        elif name == "CRYS":
            self._crystal(second, words, place)
        elif name in (*CHANGES_STRUCTURE, "IC", "HBUI", "READ", "COOR"):
            if name != "COOR" or second not in _LEAVES_COORDINATES:
                self.builds_at = self.builds_at or place
        elif name in CHANGES_ENERGY or (name == "SCAL" and second in ("CHAR", "RSCA", "EFFE", "RADI")):
            raise place.error(f"{' '.join(words[:2])} changes the energy in a way that is not supported")
        elif name in _ADDS_TERMS:
            place.warn(f"{words[0]} is no part of the force field, and is left out")
        elif name not in (*_HARMLESS, "SCAL", "IMAG"):
            cause = f"the command {words[0][:40]} is not known"
            if self.psf is not None:
                raise place.error(f"{cause}, and might change the energy")
            place.warn(f"{cause}, and is passed over")

    def _crystal(self, action: str, words: list[str], place: Place) -> None:
        if action == "DEFI":
            cell = np.array(reals(words[3:], place, 6))
            with place.blamed():
                self.box = cells.from_parameters(ANGSTROM * cell[:3], cell[3:], symmetric=True)
        elif action == "FREE":
            self.box = None
        elif any(word.startswith("NOPE") and count != "0" for word, count in pairwise(words)):
            raise place.error("crystal symmetry other than translation is not supported")
