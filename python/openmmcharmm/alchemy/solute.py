"""The atoms that are turned off, and the check that no term ties them to the rest."""

import operator
from collections.abc import Iterable, Sequence
from typing import Any

import openmm
from openmm import app

from openmmcharmm.alchemy.drude import drude_pairs

STERICS, ELECTROSTATICS = "lambda_sterics", "lambda_electrostatics"


class Solute:
    def __init__(self, system: openmm.System, atoms: Iterable[Any], annihilates_sterics: bool) -> None:
        self.annihilates_sterics = annihilates_sterics
        self._members = _indices(atoms, system.getNumParticles())
        sites = {
            i: _hosts(system.getVirtualSite(i)) for i in range(system.getNumParticles()) if system.isVirtualSite(i)
        }
        sites |= {drude: [core] for drude, core in drude_pairs(system)}
        # A site may be the host of another.
        while more := {site for site, hosts in sites.items() if self._members.issuperset(hosts)} - self._members:
            self._members |= more
        self.atoms = sorted(self._members)
        for site, hosts in sites.items():
            self.holds([site, *hosts], "a virtual site or a Drude particle")
        for index in range(system.getNumConstraints()):
            self.holds(system.getConstraintParameters(index)[:2], "a constraint")

    def __contains__(self, atom: int) -> bool:
        return atom in self._members

    def holds(self, atoms: Sequence[int], term: str) -> bool:
        """Whether a term is inside the solute. One that is partly inside is refused."""
        inside = self._members.intersection(atoms)
        if inside and (outside := set(atoms) - inside):
            raise ValueError(
                f"{term} joins atom {min(inside)} of the solute to atom {min(outside)}, which is not in it. Give whole "
                "molecules, and add restraints between the solute and the rest to the System that is returned"
            )
        return bool(inside)


def _indices(atoms: Iterable[Any], count: int) -> set[int]:
    found: set[int] = set()
    for atom in atoms:
        # A mask of booleans would pass for the indices 0 and 1.
        if isinstance(atom, bool) or not (isinstance(atom, app.Atom) or hasattr(atom, "__index__")):
            raise TypeError(f"atoms must be indices or a Topology's atoms, but one is {atom!r}")
        index = atom.index if isinstance(atom, app.Atom) else operator.index(atom)
        if not 0 <= index < count:
            raise ValueError(f"there is no atom {index}; the System has {count}")
        if index in found:
            raise ValueError(f"atom {index} is given twice")
        found.add(index)
    if not found:
        raise ValueError("the solute has no atoms")
    return found


def _hosts(site: openmm.VirtualSite) -> list[int]:
    return [site.getParticle(index) for index in range(site.getNumParticles())]
