"""Moves periodic torsions onto CharmmDihedralForce."""

import numpy as np
import openmm

from openmmcharmm.building.bonded import add_types
from openmmcharmm.conversion.report import Report, counted
from openmmcharmm.editing.editors import ForceEditor, successor
from openmmcharmm.editing.term_arrays import terms_of
from openmmcharmm.forces import CharmmDihedralForce
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.recognition.custom_pairs import NO_SWITCH, Switch


class PendingDihedrals:
    """A new force, and the terms that it will get once their 1-4 pairs are known."""

    def __init__(self, force: CharmmDihedralForce) -> None:
        self.force, self.group, self.periodic = force, force.getForceGroup(), force.usesPeriodicBoundaryConditions()
        self.atoms = np.zeros((0, 4), dtype=np.int64)
        self._torsions = np.zeros((0, 3))
        self.pairs = np.zeros((0, 3))
        """chargeProd, sigma and epsilon."""
        self.switch: Switch | None = None
        """That of its Lennard-Jones pairs, once it has any."""

    def add(self, atoms: Integers, torsions: Reals) -> None:
        """Takes the height, periodicity and phase of each."""
        self.atoms, self._torsions = np.vstack([self.atoms, atoms]), np.vstack([self._torsions, torsions])
        self.pairs = np.vstack([self.pairs, np.zeros_like(torsions)])

    def suits(self, group: int, periodic: bool, switch: Switch | None) -> bool:
        same_form = switch is None or self.switch in (None, switch)
        return same_form and (self.group, self.periodic) == (group, periodic)

    def fill(self) -> None:
        if self.switch and self.switch != NO_SWITCH:
            set_force_switch(self.force, self.switch)
        weights = self.pairs[:, [0, 2]].any(axis=1)
        types = add_types(self.force.addDihedralTypes, np.column_stack([self._torsions, weights]))
        self.force.addDihedrals(self.atoms, types, *self.pairs.T)


def set_force_switch(force: CharmmDihedralForce, switch: Switch) -> None:
    force.setLJMethod(force.ForceSwitch)
    force.setLJSwitchingDistance(switch[0])
    force.setLJCutoffDistance(switch[1])


def move_torsions(editor: ForceEditor, report: Report) -> list[PendingDihedrals]:
    pending = []
    for source in editor.forces(openmm.PeriodicTorsionForce):
        moved = PendingDihedrals(successor(source, CharmmDihedralForce()))
        kept = successor(source, openmm.PeriodicTorsionForce())
        terms = terms_of(source)
        n, phase, height = terms.values.T
        is_usual = (np.diff(np.sort(terms.atoms), axis=1) != 0).all(axis=1) & np.isfinite(phase + height)
        is_usual &= (n >= 0) & (n <= CharmmDihedralForce.MaxPeriodicity)
        moved.add(terms.atoms[is_usual], np.column_stack([height, n, phase])[is_usual])
        for atoms, (periodicity, *values) in terms[~is_usual].rows():
            kept.addTorsion(*atoms, int(periodicity), *values)
        editor.replace(source, [moved.force, kept] if kept.getNumTorsions() else [moved.force])
        pending.append(moved)
        report.moved(source, counted(len(moved.atoms), "torsion"), CharmmDihedralForce)
        if kept.getNumTorsions():
            report.stayed(source, f"{counted(kept.getNumTorsions(), 'torsion')}, as their atoms or values are unusual")
    return pending
