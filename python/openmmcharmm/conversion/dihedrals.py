"""Moves periodic torsions onto CharmmDihedralForce."""

import math
from dataclasses import dataclass, field

import openmm

from openmmcharmm.conversion.editing import SystemEditor, TypeTable, rows, successor
from openmmcharmm.conversion.recognition.custom_pairs import NO_SWITCH, Switch
from openmmcharmm.conversion.report import Report, counted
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
    terms: list[Dihedral] = field(default_factory=list)
    switch: Switch | None = None
    """That of its Lennard-Jones pairs, once it has any."""

    def __post_init__(self) -> None:
        self.group, self.periodic = self.force.getForceGroup(), self.force.usesPeriodicBoundaryConditions()

    def suits(self, group: int, periodic: bool, switch: Switch | None) -> bool:
        same_form = switch is None or self.switch in (None, switch)
        return same_form and (self.group, self.periodic) == (group, periodic)

    def fill(self) -> None:
        if self.switch and self.switch != NO_SWITCH:
            set_force_switch(self.force, self.switch)
        types = TypeTable(self.force.addDihedralType)
        for term in self.terms:
            weight = 1.0 if term.charge_product or term.epsilon else 0.0
            index = types[(*term.torsion, weight)]
            self.force.addDihedral(*term.atoms, index, term.charge_product, term.sigma, term.epsilon)


def set_force_switch(force: CharmmDihedralForce, switch: Switch) -> None:
    force.setLJMethod(force.ForceSwitch)
    force.setLJSwitchingDistance(switch[0])
    force.setLJCutoffDistance(switch[1])


def move_torsions(editor: SystemEditor, report: Report) -> list[PendingDihedrals]:
    pending = []
    for source in editor.forces(openmm.PeriodicTorsionForce):
        moved = PendingDihedrals(successor(source, CharmmDihedralForce()))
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
        report.moved(source, counted(len(moved.terms), "torsion"), CharmmDihedralForce)
        if kept.getNumTorsions():
            report.stayed(source, f"{counted(kept.getNumTorsions(), 'torsion')}, as their atoms or values are unusual")
    return pending
