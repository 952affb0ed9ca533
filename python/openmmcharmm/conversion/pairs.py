"""Moves 1-4 pairs from exceptions and custom bond forces onto dihedrals that span them, within their force group."""

import math
from collections import Counter
from typing import Any

import numpy as np
import openmm
from numpy.typing import NDArray

from openmmcharmm.conversion.dihedrals import PendingDihedrals
from openmmcharmm.conversion.lennard_jones import form_of
from openmmcharmm.conversion.report import Report, counted
from openmmcharmm.editing.editors import ForceEditor, exceptions_are_periodic, fixed_exceptions, successor
from openmmcharmm.editing.term_arrays import terms_of
from openmmcharmm.forces import CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.model import bondgraph
from openmmcharmm.model.arrays import Flags, Integers, Reals
from openmmcharmm.recognition.custom_pairs import CustomPairs, Switch, recognise
from openmmcharmm.recognition.probing import Unmovable

_MOVED, _DROPPED = "moved", "dropped"
_Outcomes = NDArray[np.object_]
"""For each pair, one of those two or why it stays."""


def move_pairs(editor: ForceEditor, dihedrals: list[PendingDihedrals], report: Report) -> None:
    """Appends to `dihedrals` the forces that carry the pairs of other groups."""
    carriers = _Carriers(editor, dihedrals)
    for force in editor.forces(openmm.NonbondedForce):
        indices, exceptions = fixed_exceptions(force)
        num_unfixed, has_energy = force.getNumExceptions() - len(indices), exceptions.values[:, [0, 2]].any(axis=1)
        indices, exceptions = indices[has_energy], exceptions[has_energy]
        outcomes = carriers.place(
            force, exceptions_are_periodic(force), CustomPairs(exceptions.atoms, exceptions.values)
        )
        moves = outcomes == _MOVED
        for index, ((i, j), (_, sigma, _)) in zip(indices[moves].tolist(), exceptions[moves].rows(), strict=True):
            force.setExceptionParameters(index, i, j, 0.0, sigma, 0.0)
        unfixed = Counter({"parameter offsets change them, or direct space is off": num_unfixed})
        _describe(force, Counter(outcomes) + unfixed, report)
    for force in editor.forces(openmm.CustomBondForce):
        try:
            found = recognise(force, force_switches(editor))
        except Unmovable as reason:
            report.stayed(force, str(reason))
        else:
            _describe(force, Counter(_move_custom_bonds(editor, force, found, carriers)), report)


def force_switches(editor: ForceEditor) -> list[Switch]:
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

    def __init__(self, editor: ForceEditor, dihedrals: list[PendingDihedrals]) -> None:
        self._editor, self._dihedrals = editor, dihedrals
        self._torsions, self._extras = list(dihedrals), list[PendingDihedrals]()

    def place(self, source: Any, periodic: bool, pairs: CustomPairs) -> _Outcomes:
        keys, outcomes = bondgraph.pair_keys(*pairs.atoms.T), np.full(len(pairs.atoms), _MOVED, dtype=object)
        owners = [pending for pending in self._torsions if pending.periodic == periodic]
        quads = np.concatenate([np.zeros((0, 4), dtype=np.int64), *(pending.atoms for pending in owners)])
        spans, connectivity = _ends(quads), self._editor.connectivity
        # The last reason that holds is the one that is given.
        limits = {
            "past which the force is switched or cut off": pairs.plain_range,
            # Our periodic 1-4 vector is the sum of three bonds, which past there is not the nearest image.
            "which is half the box": connectivity.half_box if periodic else math.inf,
        }
        for meaning, limit in limits.items():
            if limit < math.inf:
                short = np.sort(spans[connectivity.longest_spans(quads) < limit])
                outcomes[~bondgraph.contains(short, keys)] = f"no bonds keep them within {limit:.2f} nm, {meaning}"
        is_usual = np.isfinite(pairs.values).all(axis=1) & (pairs.values[:, 1:] >= 0).all(axis=1)
        outcomes[~is_usual] = "no sigma and epsilon give their energy"
        carriers = bondgraph.find(spans, keys)
        outcomes[carriers < 0] = "no dihedral with their periodicity spans them"

        can_move, start = outcomes == _MOVED, 0
        for owner in owners:
            is_owned = can_move & (carriers >= start) & (carriers < start + len(owner.atoms))
            for needed in (pairs.switch, None):
                if not len(chosen := np.flatnonzero(is_owned & ((pairs.values[:, 2] != 0) == (needed is not None)))):
                    continue
                target, places = owner, carriers[chosen] - start
                if not owner.suits(source.getForceGroup(), periodic, needed):
                    target = self._extra(source, periodic, needed)
                    places = _places_in(target, owner.atoms[places])
                fits = _put(target, places, pairs.values[chosen])
                outcomes[chosen[~fits]] = "their dihedrals carry such a pair already"
                target.switch = needed if needed and fits.any() else target.switch
            start += len(owner.atoms)
        return outcomes

    def _extra(self, source: Any, periodic: bool, switch: Switch | None) -> PendingDihedrals:
        """A force of dihedrals that have no torsion energy."""
        for pending in self._extras:
            if pending.suits(source.getForceGroup(), periodic, switch):
                return pending
        force = CharmmDihedralForce()
        force.setName("Pairs14")
        successor(source, force).setUsesPeriodicBoundaryConditions(periodic)
        previous = self._dihedrals[-1].force
        self._editor.replace(previous, [previous, force])
        self._dihedrals.append(PendingDihedrals(force))
        self._extras.append(self._dihedrals[-1])
        return self._extras[-1]


def _ends(quads: Integers) -> Integers:
    return bondgraph.pair_keys(quads[:, 0], quads[:, 3])


def _places_in(extra: PendingDihedrals, quads: Integers) -> Integers:
    """The dihedral with the ends of each, which is added if there is none."""
    is_new = (bondgraph.find(_ends(extra.atoms), _ends(quads)) < 0) & (bondgraph.repeats(_ends(quads)) == 0)
    extra.add(quads[is_new], np.zeros((is_new.sum(), 3)))
    return bondgraph.find(_ends(extra.atoms), _ends(quads))


def _put(target: PendingDihedrals, places: Integers, values: Reals) -> Flags:
    """Returns which pairs found room."""
    fits = (bondgraph.repeats(places) == 0) & ~((values != 0) & (target.pairs[places] != 0))[:, [0, 2]].any(axis=1)
    target.pairs[places[fits], 0] += values[fits, 0]
    has_well = fits & (values[:, 2] != 0)
    target.pairs[places[has_well], 1:] = values[has_well, 1:]
    return np.asarray(fits)


def _move_custom_bonds(editor: ForceEditor, source: Any, found: CustomPairs, carriers: _Carriers) -> _Outcomes:
    outcomes, joins = np.full(len(found.atoms), _DROPPED, dtype=object), editor.connectivity.join(found.atoms)
    outcomes[joins] = "they alone join their atoms into one molecule"
    offered = ~joins & found.values[:, [0, 2]].any(axis=1)
    pairs = CustomPairs(found.atoms[offered], found.values[offered], found.switch, found.plain_range)
    outcomes[offered] = carriers.place(source, source.usesPeriodicBoundaryConditions(), pairs)
    kept = successor(source, openmm.CustomBondForce(source.getEnergyFunction()))
    for index in range(source.getNumPerBondParameters()):
        kept.addPerBondParameter(source.getPerBondParameterName(index))
    for atoms, values in terms_of(source)[(outcomes != _MOVED) & (outcomes != _DROPPED)].rows():
        kept.addBond(*atoms, values)
    editor.replace(source, [kept] if kept.getNumBonds() else [])
    return outcomes
