"""What the bonds and constraints of a System say about its molecules."""

import math
from functools import cached_property
from itertools import pairwise

import openmm

from openmmcharmm.building.pairs import STRETCH
from openmmcharmm.conversion.editing import Pair, pair_of, rows

_SOFTEST_BOND = 1e4
"""In kJ/mol/nm^2. Anything softer is a restraint, which can be of any length."""


class Skeleton:
    def __init__(self, system: openmm.System, forces: list[openmm.Force]) -> None:
        self._system = system
        self._bond_forces = [force for force in forces if isinstance(force, openmm.HarmonicBondForce)]

    @cached_property
    def _lengths(self) -> dict[Pair, float]:
        lengths: dict[Pair, float] = {}
        for force in self._bond_forces:
            for i, j, length, stiffness in rows(force.getBondParameters, force.getNumBonds()):
                if stiffness >= _SOFTEST_BOND or pair_of(i, j) not in lengths:
                    lengths[pair_of(i, j)] = length if stiffness >= _SOFTEST_BOND else math.inf
        for i, j, length in rows(self._system.getConstraintParameters, self._system.getNumConstraints()):
            lengths[pair_of(i, j)] = length
        return lengths

    @cached_property
    def _parents(self) -> dict[int, int]:
        parents: dict[int, int] = {}
        for i, j in self._lengths:
            _join(parents, i, j)
        for index in filter(self._system.isVirtualSite, range(self._system.getNumParticles())):
            _join(parents, index, self._system.getVirtualSite(index).getParticle(0))
        return parents

    def longest_span(self, atoms: tuple[int, ...]) -> float:
        """How far apart the ends of a chain of atoms can get."""
        return STRETCH * sum(self._lengths.get(pair_of(i, j), math.inf) for i, j in pairwise(atoms))

    def join(self, first: int, second: int) -> bool:
        """Put two atoms in one molecule, and return whether they were in two."""
        return _join(self._parents, first, second)


def _join(parents: dict[int, int], *atoms: int) -> bool:
    roots = []
    for atom in atoms:
        while (parent := parents.get(atom, atom)) != atom:
            parents[atom] = parents.get(parent, parent)
            atom = parent
        roots.append(atom)
    parents[max(roots)] = min(roots)
    return roots[0] != roots[1]
