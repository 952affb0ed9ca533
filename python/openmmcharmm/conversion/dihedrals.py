"""Moves periodic torsions onto CharmmDihedralForce."""

import math
from dataclasses import dataclass

import openmm

from openmmcharmm.conversion.editing import SystemEditor, TypeTable, rows, successor
from openmmcharmm.forces import CharmmDihedralForce


@dataclass(slots=True)
class Dihedral:
    atoms: tuple[int, int, int, int]
    torsion: tuple[float, int, float]
    charge_product: float = 0.0
    sigma: float = 0.0
    epsilon: float = 0.0


@dataclass
class PendingDihedrals:
    """A new force, and the terms that it will get once their 1-4 pairs are known."""

    force: CharmmDihedralForce
    terms: list[Dihedral]

    def fill(self) -> None:
        types = TypeTable(self.force.addDihedralType)
        for term in self.terms:
            weight = 1.0 if term.charge_product or term.epsilon else 0.0
            index = types[(*term.torsion, weight)]
            self.force.addDihedral(*term.atoms, index, term.charge_product, term.sigma, term.epsilon)


def move_torsions(editor: SystemEditor) -> list[PendingDihedrals]:
    pending = []
    for source in editor.forces(openmm.PeriodicTorsionForce):
        moved = PendingDihedrals(successor(source, CharmmDihedralForce()), [])
        kept = successor(source, openmm.PeriodicTorsionForce())
        for i, j, k, l, n, phase, height in rows(source.getTorsionParameters, source.getNumTorsions()):
            if (
                len({i, j, k, l}) == 4
                and 0 <= n <= CharmmDihedralForce.MaxPeriodicity
                and math.isfinite(phase + height)
            ):
                moved.terms.append(Dihedral((i, j, k, l), (height, n, phase)))
            else:
                kept.addTorsion(i, j, k, l, n, phase, height)
        editor.replace(source, [moved.force, kept] if kept.getNumTorsions() else [moved.force])
        pending.append(moved)
    return pending
