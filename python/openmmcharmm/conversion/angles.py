"""Moves harmonic angles, and the springs between their ends, onto CharmmAngleForce."""

import math
from typing import Any

import numpy as np
import openmm

from openmmcharmm.building.bonded import add_types
from openmmcharmm.conversion.report import Report, counted
from openmmcharmm.editing.editors import ForceEditor, successor
from openmmcharmm.editing.term_arrays import terms_of
from openmmcharmm.forces import CharmmAngleForce
from openmmcharmm.model import bondgraph
from openmmcharmm.model.arrays import Flags, Integers, Reals


def move_angles(editor: ForceEditor, report: Report) -> None:
    angles = {force: terms_of(force) for force in editor.forces(openmm.HarmonicAngleForce)}
    if not angles:
        return
    # In a three-membered ring the ends of an angle are joined by a real bond, which is no Urey-Bradley spring.
    corners = np.concatenate([terms.atoms for terms in angles.values()])
    arms = np.sort(bondgraph.pair_keys(corners[:, :2], corners[:, 1:]).ravel())
    springs = [_Springs(force, arms) for force in editor.forces(openmm.HarmonicBondForce)]
    for source, terms in angles.items():
        (i, j, k), (theta0, stiffness) = terms.atoms.T, terms.values.T
        is_usual = (i != j) & (j != k) & (k != i) & (theta0 >= 0) & (theta0 <= math.pi * 1.000001)
        is_usual &= np.isfinite(stiffness)
        atoms, kept = terms.atoms[is_usual], successor(source, openmm.HarmonicAngleForce())
        for row, values in terms[~is_usual].rows():
            kept.addAngle(*row, *values)
        periodic, group = source.usesPeriodicBoundaryConditions(), source.getForceGroup()
        # Our periodic 1-3 vector is the sum of two bonds, which is the nearest image only within half the box.
        has_room = (
            editor.connectivity.longest_spans(atoms) < editor.connectivity.half_box
            if periodic
            else np.ones(len(atoms), bool)
        )
        parameters = np.column_stack([stiffness / 2, theta0, np.zeros((len(terms), 2))])[is_usual]
        by_group = {group: successor(source, CharmmAngleForce())}
        for bonds in springs:
            if bonds.force.usesPeriodicBoundaryConditions() != periodic:
                continue
            takers, spring_values = bonds.take(atoms, has_room)
            has_room[takers] = False
            if (other := bonds.force.getForceGroup()) == group:
                parameters[takers, 2:] = spring_values
            elif len(takers):
                carrier = by_group.setdefault(other, successor(bonds.force, _named_for_springs()))
                _add(carrier, atoms[takers], np.hstack([np.zeros_like(spring_values), spring_values]))
        _add(by_group[group], atoms, parameters)
        editor.replace(source, [*by_group.values(), *[kept] * bool(kept.getNumAngles())])
        report.moved(source, counted(len(atoms), "angle"), CharmmAngleForce)
        if kept.getNumAngles():
            report.stayed(source, f"{counted(kept.getNumAngles(), 'angle')}, as their atoms or values are unusual")
    for bonds in springs:
        bonds.remove_taken(editor, report)


def _named_for_springs() -> CharmmAngleForce:
    force = CharmmAngleForce()
    force.setName("UreyBradley")
    return force


def _add(force: CharmmAngleForce, atoms: Integers, parameters: Reals) -> None:
    force.addAngles(atoms, add_types(force.addAngleTypes, parameters))


class _Springs:
    """The bonds of a HarmonicBondForce that could be Urey-Bradley springs."""

    def __init__(self, force: Any, real_bonds: Integers) -> None:
        self.force, self._bonds = force, terms_of(force)
        self._keys, (length, stiffness) = bondgraph.pair_keys(*self._bonds.atoms.T), self._bonds.values.T
        self._is_spring = ~bondgraph.contains(real_bonds, self._keys) & (length >= 0) & (stiffness != 0)
        self._is_spring &= np.isfinite(length + stiffness)
        self._is_taken = np.zeros(len(self._bonds), dtype=bool)

    def take(self, angles: Integers, has_room: Flags) -> tuple[Integers, Reals]:
        """The indices of the angles that get a spring, and its kUB and rUB."""
        ends, given = bondgraph.pair_keys(angles[:, 0], angles[:, 2]), np.full(len(angles), -1)
        while True:
            # Two angles may have the same ends, and there may be a spring for each.
            free, waiting = np.flatnonzero(self._is_spring & ~self._is_taken), np.flatnonzero(has_room & (given < 0))
            waiting = waiting[bondgraph.repeats(ends[waiting]) == 0]
            places = bondgraph.find(self._keys[free], ends[waiting])
            if (places < 0).all():
                length, stiffness = self._bonds.values[given[given >= 0]].T
                return np.flatnonzero(given >= 0), np.column_stack([stiffness / 2, length])
            given[waiting[places >= 0]] = taken = free[places[places >= 0]]
            self._is_taken[taken] = True

    def remove_taken(self, editor: ForceEditor, report: Report) -> None:
        if self._is_taken.any():
            kept = successor(self.force, openmm.HarmonicBondForce())
            for atoms, values in self._bonds[~self._is_taken].rows():
                kept.addBond(*atoms, *values)
            editor.replace(self.force, [kept] if kept.getNumBonds() else [])
            report.moved(self.force, counted(int(self._is_taken.sum()), "Urey-Bradley spring"), CharmmAngleForce)
