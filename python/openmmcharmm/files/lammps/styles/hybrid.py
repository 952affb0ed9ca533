"""pair_style hybrid and hybrid/overlay, where the sub-styles come to one form."""

from copy import copy

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.lammps.styles.bonded import plain_style
from openmmcharmm.files.lammps.styles.pair import PairStyle, among, type_pairs
from openmmcharmm.files.text import integer, is_number
from openmmcharmm.model.arrays import Flags, Integers, Reals

HYBRIDS = ("hybrid", "hybrid/overlay")


class HybridPairStyle:
    def __init__(self, arguments: list[str], place: Place) -> None:
        self.place, self._is_overlay = place, plain_style(arguments[0]) == "hybrid/overlay"
        # The four types of a TIP4P style can be labels.
        starts: list[int] = []
        for index, word in enumerate(arguments[1:], 1):
            if not is_number(word) and not (starts and "tip4p" in arguments[starts[-1]] and index <= starts[-1] + 4):
                starts.append(index)
        if starts[:1] != [1]:
            raise place.error("expected the sub-styles of the hybrid")
        self.styles = [PairStyle(arguments[a:b], place) for a, b in zip(starts, [*starts[1:], None], strict=True)]
        self._assignments: list[tuple[range, range, int | None]] = []

    def _sub_style(self, words: list[str], place: Place) -> tuple[int, list[str]]:
        """A style that is listed twice is followed by its number."""
        name = plain_style("".join(words[:1]))
        found = [index for index, style in enumerate(self.styles) if style.name == name]
        number = integer("".join(words[1:2]), place) if len(found) > 1 else 1
        if not 0 < number <= len(found):
            raise place.error(f"{name!r} is not one of the hybrid pair styles")
        return found[number - 1], words[1 + (len(found) > 1) :]

    def modify(self, words: list[str], place: Place) -> None:
        index, words = self._sub_style(words[1:], place) if words[0] == "pair" else (None, words)
        for style in self.styles if index is None else [self.styles[index]]:
            style.modify(words, place)

    def set_coefficients(self, first: range, second: range, words: list[str], place: Place) -> None:
        index = None
        if words != ["none"]:
            index, words = self._sub_style(words, place)
            self.styles[index].set_coefficients(first, second, words, place)
        self._assignments.append((*type_pairs(first, second, place), index))

    def resolved(self, types: Integers, is_charged: Flags) -> tuple[PairStyle, Reals]:
        """The one form, and its tables. Takes the atom types, and a flag for each."""
        used = self._used_by_pair(types)
        lennard_jones = [i for i, style in enumerate(self.styles) if style.vdw and used[i].any()]
        coulomb = [i for i, style in enumerate(self.styles) if style.elec and used[i].any()]
        for indices, forms in ((lennard_jones, PairStyle.vdw_form), (coulomb, PairStyle.elec_form)):
            if len({forms(self.styles[i]) for i in indices}) > 1 or used[indices].sum(axis=0).max() > 1:
                names = " and ".join(self.styles[i].name for i in indices)
                raise self.place.error(f"the sub-styles {names} differ in form or cutoff, or lie on the same pairs")
        if coulomb and (np.outer(is_charged, is_charged) & ~used[coulomb].any(axis=0)).any():
            raise self.place.error("some pairs of charged atom types have a Coulomb sub-style and others have none")
        form = copy(self.styles[[*lennard_jones, *coulomb, 0][0]])
        form.take_coulomb_of(self.styles[coulomb[0]] if coulomb else None)
        form.has_pairs_14 &= len(self.styles) == 1
        tables = np.zeros((4, *used.shape[1:]))
        for index in lennard_jones:
            tables = np.where(used[index], self.styles[index].tables(types, needs_every_type=False), tables)
        return form, tables

    def _used_by_pair(self, types: Integers) -> Flags:
        """By sub-style and pair of types. A pair that is not set takes the sub-styles that both its types have."""
        count = len(types)
        used, is_set = np.zeros((len(self.styles), count, count), dtype=bool), np.zeros((count, count), dtype=bool)
        for first, second, index in self._assignments:
            block = among(types, first), among(types, second)
            is_set[block] = True
            if index is None or not self._is_overlay:
                used[:, block[0], block[1]] = False
            if index is not None:
                used[index][block] = True
        used, is_set = np.triu(used) | np.triu(used).transpose(0, 2, 1), np.triu(is_set) | np.triu(is_set).T
        own = used.diagonal(axis1=1, axis2=2)
        unmixable = ~is_set & ((own[:, :, None] != own[:, None]).any(axis=0) | ~is_set.diagonal())
        if unmixable.any():
            raise self.place.error(
                f"the atom types {(types[np.argwhere(unmixable)[0]] + 1).tolist()} have no pair_coeff"
            )
        return np.where(is_set, used, own[:, :, None])
