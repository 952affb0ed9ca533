"""The keywords of the commands that could change the potential. One that is not listed here is refused."""

from collections.abc import Iterator, Mapping

from openmmcharmm.errors import InputError, Place

_KINDS = ("atom", "bond", "angle", "dihedral", "improper")

# How many values each takes.
KSPACE_MODIFY = {
    "mesh": 3, "order": 1, "minorder": 1, "overlap": 1, "force": 1, "gewald": 1, "diff": 1, "collective": 1,
    "fftbench": 1, "pressure/scalar": 1, "kmax/ewald": 3, "cutoff/adjust": 1, "compute": 1, "slab": 1, "wire": 1,
}  # fmt: skip
NEIGH_MODIFY = {
    "delay": 1, "every": 1, "check": 1, "once": 1, "cluster": 1, "page": 1, "one": 1, "binsize": 1, "include": 1,
    "exclude": 1,
}  # fmt: skip
COMM_MODIFY = {"mode": 1, "cutoff": 1, "cutoff/multi": 2, "vel": 1, "reduce/multi": 0, "group": 1}
PAIR_MODIFY = {
    "mix": 1, "shift": 1, "tail": 1, "compute": 1, "table": 1, "table/disp": 1, "tabinner": 1, "tabinner/disp": 1,
    "neigh/trim": 1, "nofdotr": 0,
}  # fmt: skip
READ_DATA = {
    "nocoeff": 0, "fix": 3, "group": 1, "add": 1, "offset": 5, "shift": 3, "extra/special/per/atom": 1,
    **{f"extra/{kind}/{what}": 1 for kind in _KINDS for what in ("types", "per/atom")},
}  # fmt: skip

_YES, _NO = ("yes", "on", "true", "1"), ("no", "off", "false", "0")
_HARMLESS_VALUES = {
    "compute": _YES,
    "slab": (),
    "wire": (),
    "exclude": ("none",),
    "include": ("all",),
    "group": ("all",),
}


def options(name: str, words: list[str], counts: Mapping[str, int], place: Place) -> Iterator[tuple[str, list[str]]]:
    while words:
        if words[0] not in counts:
            raise place.error(f"{name}'s keyword {words[0][:40]} is not supported")
        end = 1 + counts[words[0]]
        # The atom ids of `add` may be followed by those of the molecules.
        end += words[0] == "add" and "".join(words[2:3]).isdecimal()
        if len(words) < end:
            raise place.error(f"{name}'s keyword {words[0]} needs {counts[words[0]]} values")
        yield words[0], words[1:end]
        words = words[end:]


def harmless_options(name: str, words: list[str], counts: Mapping[str, int], place: Place) -> dict[str, list[str]]:
    found = {}
    for keyword, values in options(name, words, counts, place):
        if keyword in _HARMLESS_VALUES and values[0] not in _HARMLESS_VALUES[keyword]:
            raise place.error(f"{name} {keyword} changes the energy, and is not supported")
        found[keyword] = values
    return found


def read_switch(word: str, place: Place) -> bool:
    if word not in _YES + _NO:
        raise place.error(f"expected yes or no, but found {word!r}")
    return word in _YES


def needs_lammps(cause: str, place: Place) -> InputError:
    return place.error(f"{cause}; with --run-setup, an installed LAMMPS does that")
