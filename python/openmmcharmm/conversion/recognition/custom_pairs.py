"""Recognises a CustomBondForce of Lennard-Jones or Coulomb pairs by what it computes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import openmm

from openmmcharmm.conversion.editing import rows
from openmmcharmm.conversion.recognition import fitting, probing
from openmmcharmm.conversion.recognition.probing import Unmovable
from openmmcharmm.forces import CharmmDihedralForce
from openmmcharmm.model.arrays import Reals

Switch = tuple[float, float]
"""The distances of a force switch, whose constant a pair has."""
NO_SWITCH = (0.0, 0.0)

_INSIDE_ANY_SWITCH = 0.25


@dataclass(frozen=True)
class CustomPairs:
    pairs: list[tuple[int, int, float, float, float]]
    """The two particles, chargeProd, sigma and epsilon. The last two are NaN for a pair that only repels."""
    switch: Switch = NO_SWITCH
    reach: float = math.inf
    """Up to where this is what the force computes. CHARMM-GUI's switches its pairs, which a dihedral never does."""


def recognise(force: openmm.CustomBondForce, switches: list[Switch]) -> CustomPairs:
    """Only the product of a switch's distances shows in a pair, so `switches` are tried first. Raises Unmovable."""
    probing.require_fixed_parameters(force)
    bonds = rows(force.getBondParameters, force.getNumBonds())
    if not bonds:
        raise Unmovable("it is empty")
    parameters, kinds = probing.distinct_rows([values for _, _, values in bonds])
    names = [force.getPerBondParameterName(i) for i in range(force.getNumPerBondParameters())]
    r = probing.distances_to(math.inf, len(parameters))
    energies = probing.evaluate(force, force.getEnergyFunction(), names, parameters, r)
    if not energies.any():
        raise Unmovable("it has no energy")

    values, switch, reach = np.zeros((len(parameters), 3)), NO_SWITCH, math.inf
    if np.allclose(energies * r, energies[:, :1] * r[0], rtol=fitting.ROUNDING, atol=0):
        values[:, 0] = energies[:, 0] * r[0] / CharmmDihedralForce.CoulombConstantOpenMM
    else:
        fit, switch, reach = _fit_lennard_jones(r, energies, switches)
        values[:, 1], values[:, 2] = fit.sigma_and_epsilon()
    table = [(charge_product, sigma, epsilon) for charge_product, sigma, epsilon in values.tolist()]
    return CustomPairs([(i, j, *table[kind]) for (i, j, _), kind in zip(bonds, kinds, strict=True)], switch, reach)


def _fit_lennard_jones(r: Reals, energies: Reals, switches: list[Switch]) -> tuple[fitting.Fit, Switch, float]:
    near = r < _INSIDE_ANY_SWITCH
    for switch in _candidates(r[near], energies[:, near], switches):
        shapes = _shapes(r, math.prod(switch))
        # The whole range gives B with more digits than the core does.
        if fit := fitting.exact_fit(shapes, r, energies):
            return fit, switch, math.inf
        if fit := fitting.exact_fit(shapes[:, near], r[near], energies[:, near]):
            matches = fit.matches(shapes, r, energies)
            return fit, switch, math.inf if matches.all() else float(r[matches.argmin() - 1])
    raise Unmovable("it is neither Lennard-Jones nor Coulomb")


def _candidates(r: Reals, energies: Reals, switches: list[Switch]) -> Iterator[Switch]:
    yield from (NO_SWITCH, *switches)
    for product in fitting.best_values(lambda p: _shapes(r, p), r, fitting.most_attractive(r, energies), 10.0):
        yield math.sqrt(product / 1.2), math.sqrt(product * 1.2)


def _shapes(r: Reals, product: float) -> Reals:
    shift = product**-3 if product else 0.0
    return np.stack([r**-12.0 - shift**2, shift - r**-6.0])
