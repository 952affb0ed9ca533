"""What the bonds and constraints of a System say about its molecules."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import openmm

from openmmcharmm.building.pairs import STRETCH
from openmmcharmm.editing.term_arrays import constraints_of, terms_of
from openmmcharmm.model import Terms, bondgraph
from openmmcharmm.model.arrays import Flags, Integers, Reals
from openmmcharmm.model.units import plain

_SOFTEST_BOND = 1e4
"""In kJ/mol/nm^2. Anything softer is a restraint, which can be of any length."""


class Connectivity:
    def __init__(self, system: openmm.System, forces: list[Any], with_constraints: bool = True) -> None:
        self._system = system
        bonds = [terms_of(force) for force in forces if isinstance(force, openmm.HarmonicBondForce)]
        constraints = constraints_of(system) if with_constraints else Terms.empty(2, 1)
        self._pairs = np.concatenate([terms.atoms for terms in (constraints, *bonds)])
        lengths = [np.where(terms.values[:, 1] >= _SOFTEST_BOND, terms.values[:, 0], math.inf) for terms in bonds]
        self._lengths = np.concatenate([constraints.values[:, 0], *lengths])
        self.half_box = float(np.diag(plain(system.getDefaultPeriodicBoxVectors())).min()) / 2

    def are_bonded(self, first: Integers, second: Integers) -> Flags:
        keys = np.sort(bondgraph.pair_keys(*self._pairs[np.isfinite(self._lengths)].T))
        return bondgraph.contains(keys, bondgraph.pair_keys(first, second))

    def are_impropers(self, torsions: Integers) -> Flags:
        """Whether one of the four atoms is bonded to the other three, which no chain of a proper torsion is."""
        links = self.are_bonded(np.repeat(torsions, 4, axis=1), np.tile(torsions, 4)).reshape(-1, 4, 4)
        return np.asarray((links.sum(axis=2) == 3).any(axis=1) & ~links[:, [0, 1, 2], [1, 2, 3]].all(axis=1))

    def links(self) -> Integers:
        """The bonds and constraints, and each virtual site with its first host."""
        count = self._system.getNumParticles()
        sites = [
            (i, self._system.getVirtualSite(i).getParticle(0)) for i in range(count) if self._system.isVirtualSite(i)
        ]
        return self._checked(np.concatenate([self._pairs, np.array(sites, dtype=np.int64).reshape(-1, 2)]))

    @cached_property
    def _molecules(self) -> Integers:
        return bondgraph.components(self._system.getNumParticles(), self.links())

    def longest_spans(self, chains: Integers) -> Reals:
        """How far apart the ends of each chain of atoms can get."""
        is_stiff = np.isfinite(self._lengths)
        links = bondgraph.pair_keys(chains[:, :-1], chains[:, 1:])
        places = bondgraph.find(bondgraph.pair_keys(*self._pairs[is_stiff].T), links)
        return np.asarray(STRETCH * np.append(self._lengths[is_stiff], math.inf)[places].sum(axis=1))

    def join(self, pairs: Integers) -> Flags:
        """Put each pair in one molecule, in turn, and return whether it was in two."""
        molecules, joins = self._molecules, np.zeros(len(pairs), dtype=bool)
        merged: dict[int, int] = {}

        def root_of(molecule: int) -> int:
            while molecule in merged:
                merged[molecule] = merged.get(merged[molecule], merged[molecule])
                molecule = merged[molecule]
            return molecule

        ends = molecules[self._checked(pairs)]
        for index in np.flatnonzero(ends[:, 0] != ends[:, 1]):
            first, second = sorted(map(root_of, ends[index].tolist()))
            if first != second:
                merged[second], joins[index] = first, True
        molecules[:] = bondgraph.components(len(molecules), ends[joins])[molecules]
        return joins

    def _checked(self, pairs: Integers) -> Integers:
        if (wrong := pairs[(pairs < 0) | (pairs >= self._system.getNumParticles())]).size:
            raise ValueError(f"a bond has particle {wrong[0]}, but the System has {self._system.getNumParticles()}")
        return pairs
