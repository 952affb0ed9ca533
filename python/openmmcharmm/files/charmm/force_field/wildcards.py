"""CHARMM's patterns for names, and which entry a bonded term takes where X stands for any type."""

from fnmatch import fnmatchcase
from typing import Any

from openmmcharmm.files.charmm.force_field.parameters import either_way
from openmmcharmm.files.charmm.force_field.rules import Rules
from openmmcharmm.files.charmm.formats.parameter_lines import Key

# The order of CHARMM's search without FLEX. It knows no other patterns, which therefore come last.
DIHEDRAL_PATTERNS = ("X..X",)
IMPROPER_PATTERNS = (".XX.", "X...", "X..X", "XX..")


def matches(name: str, pattern: str) -> bool:
    return fnmatchcase(name, pattern.replace("%", "?").replace("+", "[0-9]").replace("#", "[0-9]*"))


class Lookup:
    def __init__(self, table: dict[Key, Any], classic: tuple[str, ...], rules: Rules, is_flexible: bool) -> None:
        def rank(key: Key) -> tuple[int, int]:
            pattern = "".join("X" if name == "X" else "." for name in key)
            ranks = [classic.index(way) for way in (pattern, pattern[::-1]) if way in classic and not is_flexible]
            return min(ranks, default=len(classic)), key.count("X")

        self._table = table
        self._wildcards = [key for key in table if "X" in key]
        if not rules.first_wildcard_entry_wins:
            self._wildcards.reverse()
            self._wildcards.sort(key=rank)

    def find(self, types: Key) -> Any:
        if either_way(types) in self._table:
            return self._table[either_way(types)]
        for key in self._wildcards:
            for way in (types, types[::-1]):
                if all(wanted in ("X", name) for wanted, name in zip(key, way, strict=True)):
                    return self._table[key]
        return None
