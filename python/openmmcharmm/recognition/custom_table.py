"""Recognises a CustomNonbondedForce of Lennard-Jones by what it computes."""

import math

import numpy as np
import openmm

from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import plain
from openmmcharmm.recognition.expression import Expression
from openmmcharmm.recognition.fitting import Fit, Form, candidate_forms
from openmmcharmm.recognition.pieces import PairEnergy
from openmmcharmm.recognition.probing import Unmovable

_PAIRS_AT_ONCE = 4096


class CustomTable:
    """The form of a custom force, with sigma and epsilon for each pair of rows of particle parameters."""

    def __init__(self, source: openmm.CustomNonbondedForce, parameters: Reals) -> None:
        has_cutoff = source.getNonbondedMethod() != source.NoCutoff
        self._source, self._cutoff = source, plain([source.getCutoffDistance()])[0] if has_cutoff else math.inf
        if not self._cutoff > 0:
            raise Unmovable("its cutoff is not above zero")
        self.form: Form | None = None
        """None if no pair has any energy."""
        self.has_correction = False

        names, parameters = _with_computed_values(source, parameters)
        expression, count = Expression(source), len(parameters)
        self.sigma, self.epsilon = np.zeros((2, count, count))
        for start in range(0, count * count, _PAIRS_AT_ONCE):
            i, j = np.divmod(np.arange(start, min(start + _PAIRS_AT_ONCE, count * count)), count)
            rows = np.hstack([parameters[i], parameters[j]])
            fit = self._fit(PairEnergy(expression, [name + end for end in "12" for name in names], rows))
            self.sigma[i, j], self.epsilon[i, j] = fit.sigma_and_epsilon()
        if np.isnan(self.sigma).any():
            raise Unmovable("some of its pairs only repel or only attract, which no sigma and epsilon give")
        if not all(np.allclose(table, table.T, rtol=1e-12, atol=0) for table in (self.sigma, self.epsilon)):
            raise Unmovable("its energy depends on the order of the two particles")

    def _fit(self, energy: PairEnergy) -> Fit:
        pieces = energy.pieces(0.0, self._cutoff)
        fit, is_first = Fit(energy, pieces[0]), self.form is None
        forms = [self.form] if self.form else candidate_forms(pieces)
        form = next((form for form in forms if fit.has_form(form, pieces)), None)
        if form is None:
            raise Unmovable("it is not A/r^12 - B/r^6 with one of the plugin's forms of cutoff")
        if fit.a.any() or fit.b.any():
            self.form = form
        if self._source.getUseLongRangeCorrection() and self._source.usesPeriodicBoundaryConditions():
            self._examine_tail(energy, fit, form, is_first)
        return fit

    def _examine_tail(self, energy: PairEnergy, fit: Fit, form: Form, is_first: bool) -> None:
        """OpenMM's long-range correction is the integral of the expression past the cutoff, whatever it is there."""
        tail = energy.pieces(self._cutoff, math.inf)
        has_tail = any(piece.terms for piece in tail)
        if is_first:
            self.has_correction = has_tail or self._source.getUseSwitchingFunction()
        is_plain = form.method == Form().method and fit.has_form(form, tail)
        if not is_plain if self.has_correction else has_tail:
            raise Unmovable("its long-range correction integrates something other than plain Lennard-Jones")


def _with_computed_values(source: openmm.CustomNonbondedForce, parameters: Reals) -> tuple[list[str], Reals]:
    """The names and the columns of all that the energy can know of a particle."""
    names = [source.getPerParticleParameterName(i) for i in range(source.getNumPerParticleParameters())]
    computed = dict(map(source.getComputedValueParameters, range(source.getNumComputedValues())))
    columns = [PairEnergy(Expression(source, text), names, parameters).at(np.ones(1)) for text in computed.values()]
    return [*names, *computed], np.hstack([parameters, *columns])
