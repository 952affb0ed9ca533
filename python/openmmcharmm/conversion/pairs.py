"""Moves 1-4 pairs from exceptions and known custom bond forces onto the dihedrals that span them."""

import math
import re
from collections.abc import Callable
from typing import Any

import openmm

from openmmcharmm.conversion.dihedrals import Dihedral, PendingDihedrals
from openmmcharmm.conversion.editing import (
    Pair,
    SystemEditor,
    bare_expression,
    exceptions_are_periodic,
    fixed_exceptions,
    pair_of,
    successor,
)
from openmmcharmm.forces import CharmmDihedralForce

PairValues = tuple[float, float, float]
"""chargeProd, sigma and epsilon."""

_NUMBER = r"(\d+\.?\d*(?:e[-+]?\d+)?)"


def move_pairs(editor: SystemEditor, dihedrals: list[PendingDihedrals]) -> None:
    carriers = _Carriers(dihedrals)
    for force in editor.forces(openmm.NonbondedForce):
        periodic = exceptions_are_periodic(force)
        for index, (i, j, charge_product, sigma, epsilon) in fixed_exceptions(force).items():
            if (charge_product or epsilon) and carriers.accept(pair_of(i, j), periodic, charge_product, sigma, epsilon):
                force.setExceptionParameters(index, i, j, 0.0, sigma, 0.0)
    for force in editor.forces(openmm.CustomBondForce):
        if (interpret := recognise(force)) is not None:
            _move_custom_bonds(editor, force, interpret, carriers)


class _Carriers:
    """The first dihedral that spans each pair. It has room for one Coulomb and one Lennard-Jones term."""

    def __init__(self, dihedrals: list[PendingDihedrals]) -> None:
        self._terms: dict[tuple[Pair, bool], Dihedral] = {}
        for pending in dihedrals:
            periodic = pending.force.usesPeriodicBoundaryConditions()
            for term in pending.terms:
                self._terms.setdefault((pair_of(term.atoms[0], term.atoms[3]), periodic), term)

    def accept(self, pair: Pair, periodic: bool, charge_product: float, sigma: float, epsilon: float) -> bool:
        term = self._terms.get((pair, periodic))
        valid = math.isfinite(charge_product + sigma + epsilon) and sigma >= 0 and epsilon >= 0
        if term is None or not valid or (charge_product and term.charge_product) or (epsilon and term.epsilon):
            return False
        term.charge_product += charge_product
        if epsilon:
            term.sigma, term.epsilon = sigma, epsilon
        return True


def recognise(force: openmm.CustomBondForce) -> Callable[..., PairValues] | None:
    """How to read the parameters of a bond, if this is a 1-4 force of OpenMM's readers or of toStandardForces()."""
    if force.getNumGlobalParameters():
        return None
    names = [force.getPerBondParameterName(i) for i in range(force.getNumPerBondParameters())]
    expression = bare_expression(force)
    lennard_jones = re.fullmatch(_NUMBER + re.escape("*epsilon*((sigma/r)^12-(sigma/r)^6)"), expression)
    if lennard_jones and names == ["sigma", "epsilon"]:
        scale = float(lennard_jones[1]) / 4
        return lambda sigma, epsilon: (0.0, sigma, scale * epsilon)
    if expression == "-C/r^6+A/r^12" and names == ["C", "A"]:
        return lambda c, a: (
            (0.0, (a / c) ** (1 / 6), c * c / (4 * a)) if a > 0 and c > 0 else (math.nan if a or c else 0.0, 0.0, 0.0)
        )
    coulomb = re.fullmatch(_NUMBER + re.escape("*chargeProd/r"), expression)
    if coulomb and names == ["chargeProd"]:
        ratio = float(coulomb[1]) / CharmmDihedralForce.CoulombConstantOpenMM
        return lambda charge_product: (ratio * charge_product, 0.0, 0.0)
    return None


def _move_custom_bonds(
    editor: SystemEditor, source: Any, interpret: Callable[..., PairValues], carriers: _Carriers
) -> None:
    kept = successor(source, openmm.CustomBondForce(source.getEnergyFunction()))
    for index in range(source.getNumPerBondParameters()):
        kept.addPerBondParameter(source.getPerBondParameterName(index))
    periodic = source.usesPeriodicBoundaryConditions()
    for index in range(source.getNumBonds()):
        i, j, values = source.getBondParameters(index)
        if not carriers.accept(pair_of(i, j), periodic, *interpret(*values)):
            kept.addBond(i, j, values)
    editor.replace(source, [kept] if kept.getNumBonds() else [])
