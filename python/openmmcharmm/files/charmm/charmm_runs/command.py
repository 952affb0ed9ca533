"""One command of CHARMM, whose keywords come in any order and count by their first four letters."""

import re
from functools import cached_property

from openmmcharmm.errors import Place

_WORD = re.compile(r'"[^"]*"|[^\s=]+')
_SELECTION = re.compile(r"\bSELE\w*(.*?)\bEND\b", re.IGNORECASE)
_FILE_KINDS = ("RTF", "PAR", "PSF", "COO", "SEQ", "IMA", "IC", "CON", "NBO", "HBO", "TAB", "UNI", "TRA", "TIT", "NAM")
_MOVE_NOTHING = {
    "STAT", "RMS", "DIST", "MIND", "MAXD", "RGYR", "VOLU", "SURF", "AXIS", "DIPO", "WRIT", "PRIN", "HBON", "CONT",
    "SEAR", "INER", "LSQP", "PAXA", "HELI", "PUCK", "COVA", "DMAT", "ANAL", "SECS", "HIST", "OPER", "DRAW", "ENTR",
}  # fmt: skip


class Command:
    """`output` is what a log has between this command and the next."""

    def __init__(self, text: str, place: Place, output: str = "") -> None:
        self.text, self.place, self.output = text, place, output
        self.spelled = [word.strip('"') for word in _WORD.findall(_SELECTION.sub("SELE", text))]
        self.words = [word.upper() for word in self.spelled]
        self.name, self.action = (word[:4] for word in [*self.words, "", ""][:2])
        # The one command that CHARMM tells from another by more letters.
        if text.upper().lstrip().startswith("DRUDEHARD"):
            self.name = "HARD"

    @cached_property
    def _keywords(self) -> dict[str, int]:
        """Where each first stands. A file's name or a unit is none."""
        found: dict[str, int] = {}
        indices = iter(range(1, len(self.words)))
        for index in indices:
            found.setdefault(keyword := self.words[index][:4], index)
            if keyword in ("NAME", "UNIT"):
                next(indices, None)
        return found

    def has(self, *keywords: str) -> bool:
        """Whether it has any of them."""
        return any(keyword in self._keywords for keyword in keywords)

    def value(self, keyword: str) -> str | None:
        index = self._keywords.get(keyword, len(self.words)) + 1
        return self.spelled[index] if index < len(self.words) else None

    def unit(self, keyword: str = "UNIT") -> str:
        """Empty for the script itself."""
        number = (self.value(keyword) or "").lstrip("0")
        return "" if number == "5" or number.startswith("-") else number

    @property
    def selection(self) -> str | None:
        match = _SELECTION.search(self.text)
        return match and match[1].upper()

    @property
    def kind(self) -> str:
        """What READ or WRITE is about, in three letters."""
        named = (word for word in self._keywords if word not in ("NAME", "UNIT"))
        return next((word[:3] for word in named if word[:3] in _FILE_KINDS), "")

    def reads(self, kind: str) -> bool:
        return self.name == "READ" and self.kind == kind

    @property
    def has_all_coordinates(self) -> bool:
        """Whether it reads or writes the main set, and for every atom."""
        is_part = self.has("APPE", "OFFS") or (self.selection or "ALL").strip() != "ALL"
        return self.name in ("READ", "WRIT") and self.kind == "COO" and not (is_part or self.has("COMP"))

    @property
    def hides_commands(self) -> bool:
        return self.name == "PRNL" and (self.action in ("0", "1", "2") or self.action.startswith("-"))

    @property
    def moves_atoms(self) -> bool:
        if self.name == "COOR":
            return self.action == "SWAP" or not (self.action in _MOVE_NOTHING or self.has("COMP", "WEIG"))
        if self.name == "SCAL":
            return self.action in ("X", "Y", "Z") and not self.has("SHOW", "STAT", "STOR", "WRIT")
        if self.name == "READ":
            return self.kind in ("COO", "NAM") and not self.has("COMP")
        return self.name in ("HBUI", "MC") or (self.name, self.action) in (
            ("IC", "BUIL"),
            ("IC", "SEED"),
            ("TRAJ", "READ"),
        )
