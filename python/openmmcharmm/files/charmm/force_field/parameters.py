"""The parameters that are in force once a program has read all the entries of its files."""

from dataclasses import dataclass, field
from typing import Any

from openmmcharmm.files.charmm.force_field.rules import CHARMM, Rules
from openmmcharmm.files.charmm.formats.parameter_lines import Entry, Key, ParameterLines

Series = dict[int, tuple[float, int, float]]
"""k, n and phase, by n. A repeated n has a negative key."""


def either_way(types: Key) -> Key:
    return min(types, types[::-1])


@dataclass
class ParameterSet:
    """In OpenMM's units. The order of each table matters."""

    masses: dict[str, float]
    bonds: dict[Key, tuple[float, ...]] = field(default_factory=dict)
    angles: dict[Key, tuple[float, ...]] = field(default_factory=dict)
    dihedrals: dict[Key, Series] = field(default_factory=dict)
    impropers: dict[Key, Series] = field(default_factory=dict)
    cmaps: dict[Key, list[float]] = field(default_factory=dict)
    lennard_jones: dict[str, tuple[float, ...]] = field(default_factory=dict)
    """sigma and epsilon, then the same for 1-4 pairs, as in nbfix."""
    nbfix: dict[Key, tuple[float, ...]] = field(default_factory=dict)
    rules: Rules = CHARMM
    nbthole: dict[Key, tuple[float, ...]] | None = None
    polarizabilities: dict[str, tuple[float, ...]] | None = None
    """In Å³ with the number of electrons, then the same for 1-4 pairs. Such a type's epsilon is negative."""


def combine(lines: ParameterLines, rules: Rules) -> ParameterSet:
    found = ParameterSet(lines.masses, rules=rules)
    previous = Entry("")
    for entry in _in_force(lines.entries, rules):
        key, values = either_way(entry.types), entry.values
        if entry.kind in ("bond", "angle"):
            (found.bonds if entry.kind == "bond" else found.angles)[key] = values
        elif entry.kind in ("dihedral", "improper"):
            table = found.dihedrals if entry.kind == "dihedral" else found.impropers
            is_adjacent = (previous.kind, either_way(previous.types)) == (entry.kind, key)
            adds = entry.kind == "dihedral" and (is_adjacent or not rules.separate_dihedral_line_replaces_series)
            # An X-PLOR entry is a whole series, which may repeat a multiplicity.
            terms = dict(enumerate(values)) if lines.is_xplor else {term[1]: term for term in values}
            series = table.get(key, {}) if adds and not lines.is_xplor else {}
            if series.keys() & terms.keys() and rules.repeated_multiplicity_adds and not lines.is_flexible:
                terms = {-len(series): values[0]}
            table[key] = series | terms
        elif entry.kind == "cmap":
            found.cmaps[entry.types] = values
        elif entry.kind == "nonbonded":
            _put_last(found.lennard_jones, entry.types[0], values)
        elif entry.kind == "nbfix":
            _put_last(found.nbfix, key, values)
        elif entry.kind == "polarizability":
            found.polarizabilities = (found.polarizabilities or {}) | {entry.types[0]: values}
        elif entry.kind == "nbthole":
            found.nbthole = (found.nbthole or {}) | {key: values}
        previous = entry
    return found


def _put_last(table: dict[Any, Any], key: Any, values: Any) -> None:
    table.pop(key, None)
    table[key] = values


def _in_force(entries: list[Entry], rules: Rules) -> list[Entry]:
    """Files that the user lists are always appended, so a fresh start reaches back only within one of them."""
    kept: list[Entry] = []
    start = 0
    for entry in entries:
        if entry.kind == "file":
            start = len(kept)
        elif entry.kind == "anew" and rules.read_without_append_starts_anew:
            del kept[start:]
        elif rules.reads_past_end or not entry.is_past_end:
            kept.append(entry)
    return kept
