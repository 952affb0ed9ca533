"""Moves harmonic angles, and the springs between their ends, onto CharmmAngleForce."""

import math
from collections import defaultdict
from typing import Any

import openmm

from openmmcharmm.conversion.editing import Pair, SystemEditor, TypeTable, pair_of, rows, successor
from openmmcharmm.conversion.report import Report, counted
from openmmcharmm.forces import CharmmAngleForce


def move_angles(editor: SystemEditor, report: Report) -> None:
    angles = {
        force: rows(force.getAngleParameters, force.getNumAngles())
        for force in editor.forces(openmm.HarmonicAngleForce)
    }
    if not angles:
        return
    # In a three-membered ring the ends of an angle are joined by a real bond, which is no Urey-Bradley spring.
    arms = {pair_of(row[1], end) for force_rows in angles.values() for row in force_rows for end in (row[0], row[2])}
    springs = _Springs(editor, arms)
    for source, force_rows in angles.items():
        moved, kept = _Angles(successor(source, CharmmAngleForce())), successor(source, openmm.HarmonicAngleForce())
        periodic, group = source.usesPeriodicBoundaryConditions(), source.getForceGroup()
        by_group = {group: moved}
        for i, j, k, theta0, stiffness in force_rows:
            if not (i != j != k != i and 0 <= theta0 <= math.pi * 1.000001 and math.isfinite(stiffness)):
                kept.addAngle(i, j, k, theta0, stiffness)
                continue
            owner, *spring = springs.take(pair_of(i, k), periodic)
            if owner is not None and (other := owner.getForceGroup()) != group:
                if other not in by_group:
                    by_group[other] = _Angles(successor(owner, _named_for_springs()))
                by_group[other].add(i, j, k, 0.0, 0.0, *spring)
                spring = [0.0, 0.0]
            moved.add(i, j, k, stiffness / 2, theta0, *spring)
        editor.replace(source, [*(part.force for part in by_group.values()), *[kept] * bool(kept.getNumAngles())])
        report.moved(source, counted(moved.force.getNumAngles(), "angle"), CharmmAngleForce)
        if kept.getNumAngles():
            report.stayed(source, f"{counted(kept.getNumAngles(), 'angle')}, as their atoms or values are unusual")
    springs.remove_taken(editor, report)


def _named_for_springs() -> CharmmAngleForce:
    force = CharmmAngleForce()
    force.setName("UreyBradley")
    return force


class _Angles:
    def __init__(self, force: CharmmAngleForce) -> None:
        self.force, self._types = force, TypeTable(force.addAngleType)

    def add(self, i: int, j: int, k: int, *parameters: float) -> None:
        self.force.addAngle(i, j, k, self._types[parameters])


class _Springs:
    """The harmonic bonds of a System that could be Urey-Bradley springs."""

    def __init__(self, editor: SystemEditor, real_bonds: set[Pair]) -> None:
        self._bonds = {
            force: dict(enumerate(rows(force.getBondParameters, force.getNumBonds())))
            for force in editor.forces(openmm.HarmonicBondForce)
        }
        self._candidates: dict[tuple[Pair, bool], list[tuple[Any, int]]] = defaultdict(list)
        for force, bonds in self._bonds.items():
            periodic = force.usesPeriodicBoundaryConditions()
            for index, (i, j, length, stiffness) in bonds.items():
                if pair_of(i, j) not in real_bonds and 0 <= length < math.inf and 0 < abs(stiffness) < math.inf:
                    self._candidates[pair_of(i, j), periodic].append((force, index))

    def take(self, ends: Pair, periodic: bool) -> tuple[Any, float, float]:
        """The force, kUB and rUB of a spring between these atoms, or None and zeros."""
        if not self._candidates.get((ends, periodic)):
            return None, 0.0, 0.0
        force, index = self._candidates[ends, periodic].pop()
        _, _, length, stiffness = self._bonds[force].pop(index)
        return force, stiffness / 2, length

    def remove_taken(self, editor: SystemEditor, report: Report) -> None:
        for source, bonds in self._bonds.items():
            if len(bonds) < source.getNumBonds():
                kept = successor(source, openmm.HarmonicBondForce())
                for bond in bonds.values():
                    kept.addBond(*bond)
                editor.replace(source, [kept] if bonds else [])
                taken = counted(source.getNumBonds() - len(bonds), "Urey-Bradley spring")
                report.moved(source, taken, CharmmAngleForce)
