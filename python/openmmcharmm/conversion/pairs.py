"""Moves 1-4 pairs from exceptions and custom bond forces onto dihedrals that span them, within their force group."""

import math
from collections import Counter, defaultdict
from typing import Any

import openmm

from openmmcharmm.conversion.dihedrals import Dihedral, PendingDihedrals
from openmmcharmm.conversion.editing import (
    Pair,
    SystemEditor,
    exceptions_are_periodic,
    fixed_exceptions,
    pair_of,
    successor,
)
from openmmcharmm.conversion.lennard_jones import form_of
from openmmcharmm.conversion.recognition.custom_pairs import NO_SWITCH, CustomPairs, Switch, recognise
from openmmcharmm.conversion.recognition.probing import Unmovable
from openmmcharmm.conversion.report import Report, counted
from openmmcharmm.conversion.skeleton import Skeleton
from openmmcharmm.forces import CharmmDihedralForce, CharmmLennardJonesForce

_MOVED, _DROPPED = "moved", "dropped"


def move_pairs(editor: SystemEditor, dihedrals: list[PendingDihedrals], report: Report) -> None:
    """Appends to `dihedrals` the forces that carry the pairs of other groups."""
    carriers = _Carriers(editor, dihedrals)
    for force in editor.forces(openmm.NonbondedForce):
        periodic, outcomes = exceptions_are_periodic(force), Counter[str]()
        movable = fixed_exceptions(force)
        for index, (i, j, charge_product, sigma, epsilon) in movable.items():
            if charge_product or epsilon:
                outcome = carriers.place(force, periodic, pair_of(i, j), charge_product, sigma, epsilon)
                outcomes[outcome] += 1
                if outcome == _MOVED:
                    force.setExceptionParameters(index, i, j, 0.0, sigma, 0.0)
        outcomes["parameter offsets change them, or direct space is off"] = force.getNumExceptions() - len(movable)
        _describe(force, outcomes, report)
    for force in editor.forces(openmm.CustomBondForce):
        try:
            found = recognise(force, force_switches(editor))
        except Unmovable as reason:
            report.stayed(force, str(reason))
        else:
            _describe(force, _move_custom_bonds(editor, force, found, carriers), report)


def force_switches(editor: SystemEditor) -> list[Switch]:
    forms = map(form_of, editor.forces(CharmmLennardJonesForce))
    return [(form.inner, form.outer) for form in forms if form.method == CharmmLennardJonesForce.ForceSwitch]


def _describe(source: Any, outcomes: Counter[str], report: Report) -> None:
    for outcome, count in (+outcomes).items():
        if outcome == _DROPPED:
            report.dropped(source, f"{counted(count, 'pair')} without energy")
        elif outcome != _MOVED:
            report.stayed(source, f"{counted(count, 'pair')}, as {outcome}")
        else:
            report.moved(source, counted(count, "1-4 pair"), CharmmDihedralForce)


class _Carriers:
    """Finds each pair a dihedral in its own force group. One has room for a Coulomb and a Lennard-Jones term."""

    def __init__(self, editor: SystemEditor, dihedrals: list[PendingDihedrals]) -> None:
        self.skeleton = Skeleton(editor.system, editor.originals)
        self._editor, self._dihedrals = editor, dihedrals
        self._extras: list[tuple[PendingDihedrals, dict[Pair, Dihedral]]] = []
        self._spans: dict[tuple[Pair, bool], list[tuple[PendingDihedrals, Dihedral]]] = defaultdict(list)
        for pending in dihedrals:
            for term in pending.terms:
                self._spans[pair_of(term.atoms[0], term.atoms[3]), pending.periodic].append((pending, term))

    def place(
        self,
        source: Any,
        periodic: bool,
        pair: Pair,
        charge_product: float,
        sigma: float,
        epsilon: float,
        switch: Switch = NO_SWITCH,
        reach: float = math.inf,
    ) -> str:
        """_MOVED, or why the pair stays."""
        spans = self._spans.get((pair, periodic))
        if not spans:
            return "no dihedral with their periodicity spans them"
        if not (math.isfinite(charge_product + sigma + epsilon) and sigma >= 0 and epsilon >= 0):
            return "no sigma and epsilon give their energy"
        if reach < math.inf and all(self.skeleton.longest_span(term.atoms) >= reach for _, term in spans):
            return f"no bonds keep them within {reach:.2f} nm, past which the force is switched or cut off"
        needed = switch if epsilon else None
        pending, term = spans[0]
        if not pending.suits(source.getForceGroup(), periodic, needed):
            pending, terms = self._extra(source, periodic, needed)
            if pair not in terms:
                terms[pair] = Dihedral(term.atoms, (0.0, 0, 0.0))
                pending.terms.append(terms[pair])
            term = terms[pair]
        if (charge_product and term.charge_product) or (epsilon and term.epsilon):
            return "their dihedrals carry such a pair already"
        term.charge_product += charge_product
        if epsilon:
            term.sigma, term.epsilon, pending.switch = sigma, epsilon, switch
        return _MOVED

    def _extra(
        self, source: Any, periodic: bool, switch: Switch | None
    ) -> tuple[PendingDihedrals, dict[Pair, Dihedral]]:
        """A force of dihedrals that have no torsion energy."""
        for pending, terms in self._extras:
            if pending.suits(source.getForceGroup(), periodic, switch):
                return pending, terms
        force = CharmmDihedralForce()
        force.setName("Pairs14")
        successor(source, force).setUsesPeriodicBoundaryConditions(periodic)
        previous = self._dihedrals[-1].force
        self._editor.replace(previous, [previous, force])
        self._dihedrals.append(PendingDihedrals(force))
        self._extras.append((self._dihedrals[-1], {}))
        return self._extras[-1]


def _move_custom_bonds(editor: SystemEditor, source: Any, found: CustomPairs, carriers: _Carriers) -> Counter[str]:
    kept = successor(source, openmm.CustomBondForce(source.getEnergyFunction()))
    for index in range(source.getNumPerBondParameters()):
        kept.addPerBondParameter(source.getPerBondParameterName(index))
    periodic, outcomes = source.usesPeriodicBoundaryConditions(), Counter[str]()
    for index, (i, j, charge_product, sigma, epsilon) in enumerate(found.pairs):
        outcome = _DROPPED
        if carriers.skeleton.join(i, j):
            outcome = "they alone join their atoms into one molecule"
        elif charge_product or epsilon:
            values = charge_product, sigma, epsilon, found.switch, found.reach
            outcome = carriers.place(source, periodic, pair_of(i, j), *values)
        outcomes[outcome] += 1
        if outcome not in (_MOVED, _DROPPED):
            kept.addBond(*source.getBondParameters(index))
    editor.replace(source, [kept] if kept.getNumBonds() else [])
    return outcomes
