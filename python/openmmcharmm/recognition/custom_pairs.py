"""Recognises a CustomBondForce of Lennard-Jones or Coulomb pairs by what it computes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import takewhile

import numpy as np
import openmm

from openmmcharmm.editing.term_arrays import terms_of
from openmmcharmm.forces import CharmmDihedralForce
from openmmcharmm.model.arrays import Integers, Reals, distinct_rows
from openmmcharmm.recognition.expression import Expression
from openmmcharmm.recognition.fitting import ROUNDING, Fit
from openmmcharmm.recognition.pieces import PairEnergy, Piece
from openmmcharmm.recognition.probing import Unmovable, require_fixed_parameters

Switch = tuple[float, float]
"""The distances of a force switch, whose constant a pair has."""
NO_SWITCH = (0.0, 0.0)

_INSIDE_ANY_SWITCH = 0.25


@dataclass(frozen=True)
class CustomPairs:
    atoms: Integers
    values: Reals
    """chargeProd, sigma and epsilon. The last two are NaN for a pair that only repels."""
    switch: Switch = NO_SWITCH
    plain_range: float = math.inf
    """Where the force starts to switch its pairs or cuts them off, as CHARMM-GUI's does and a dihedral never does."""


def recognise(force: openmm.CustomBondForce, switches: list[Switch]) -> CustomPairs:
    """Only the product of a switch's distances shows in a pair, so `switches` are tried first. Raises Unmovable."""
    require_fixed_parameters(force)
    bonds = terms_of(force)
    if not len(bonds):
        raise Unmovable("it is empty")
    parameters, kinds = distinct_rows(bonds.values)
    names = [force.getPerBondParameterName(i) for i in range(force.getNumPerBondParameters())]
    energy = PairEnergy(Expression(force), names, parameters)
    pieces = energy.pieces(0.0, math.inf)
    if not any(piece.terms for piece in pieces):
        raise Unmovable("it has no energy")

    values, switch, plain_range = np.zeros((len(parameters), 3)), NO_SWITCH, math.inf
    strength, r = energy.coefficients(pieces[0], -1), np.concatenate([piece.distances(1) for piece in pieces])
    if np.allclose(energy.at(r) * r, strength[:, None], rtol=ROUNDING, atol=0):
        values[:, 0] = strength / CharmmDihedralForce.CoulombConstantOpenMM
    else:
        fit = Fit(energy, pieces[0])
        switch, plain_range = _find_switch(fit, pieces, _candidates(fit, energy.coefficients(pieces[0], 0), switches))
        values[:, 1], values[:, 2] = fit.sigma_and_epsilon()
    return CustomPairs(bonds.atoms, values[kinds], switch, plain_range)


def _find_switch(fit: Fit, pieces: list[Piece], candidates: Iterator[Switch]) -> tuple[Switch, float]:
    for switch in candidates:
        matching = list(takewhile(partial(fit.matches, partial(_shapes, product=math.prod(switch))), pieces))
        if matching and matching[-1].high >= _INSIDE_ANY_SWITCH:
            return switch, matching[-1].high
    raise Unmovable("it is neither Lennard-Jones nor Coulomb")


def _candidates(fit: Fit, constants: Reals, switches: list[Switch]) -> Iterator[Switch]:
    yield from (NO_SWITCH, *switches)
    # The constant is B x - A x^2, where x is the inverse cube of the product of the two distances.
    row = np.lexsort([fit.a, fit.b])[-1]
    a, b, constant = fit.a[row], fit.b[row], constants[row]
    root = math.sqrt(max(b * b - 4 * a * constant, 0))
    for numerator, denominator in ((b + root, 2 * constant), (2 * a, b + root)):
        if numerator * denominator > 0:
            product = float(numerator / denominator) ** (1 / 3)
            yield math.sqrt(product / 1.2), math.sqrt(product * 1.2)


def _shapes(r: Reals, product: float) -> Reals:
    shift = product**-3 if product else 0.0
    return np.stack([r**-12.0 - shift**2, shift - r**-6.0])
