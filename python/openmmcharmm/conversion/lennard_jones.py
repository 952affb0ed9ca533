"""Moves custom Lennard-Jones forces, and on request NonbondedForce's own terms, onto CharmmLennardJonesForce."""

import math
from typing import Any

import numpy as np
import openmm

from openmmcharmm.building.nonbonded import add_parameter_table
from openmmcharmm.conversion.editing import SystemEditor, TypeTable, rows, successor
from openmmcharmm.conversion.recognition import probing
from openmmcharmm.conversion.recognition.fitting import Fit, Form, exact_fit, find_form
from openmmcharmm.conversion.recognition.probing import Unmovable
from openmmcharmm.conversion.report import Report
from openmmcharmm.forces import CharmmLennardJonesForce as Force
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.units import plain

_MOST_TYPES = 1000
_NOT_OURS = "it is not A/r^12 - B/r^6 with one of the plugin's forms of cutoff"


def move_custom_forces(editor: SystemEditor, report: Report) -> None:
    for source in editor.forces(openmm.CustomNonbondedForce):
        try:
            force = _equivalent(source)
        except Unmovable as reason:
            report.stayed(source, str(reason))
            report.warn_if_costly(source, str(reason))
            continue
        editor.replace(source, [] if force is None else [force])
        if force is None:
            report.dropped(source, "it is Lennard-Jones with every epsilon zero")
        else:
            report.moved(source, f"Lennard-Jones with {form_of(force)}", Force)


def form_of(force: Force) -> Form:
    inner, outer = plain([force.getSwitchingDistance(), force.getCutoffDistance()])
    return Form(force.getLJMethod(), inner, math.inf if force.getNonbondedMethod() == force.NoCutoff else outer)


def move_from_nonbonded_force(editor: SystemEditor, report: Report, purpose: str) -> None:
    for source in editor.forces(openmm.NonbondedForce):
        offsets = rows(source.getParticleParameterOffset, source.getNumParticleParameterOffsets())
        offsets += rows(source.getExceptionParameterOffset, source.getNumExceptionParameterOffsets())
        if any(sigma or epsilon for *_, sigma, epsilon in offsets):
            raise ValueError(f"{purpose} cannot be applied to Lennard-Jones parameters that have offsets")
        particles = rows(source.getParticleParameters, source.getNumParticles())
        if not source.getIncludeDirectSpace() or not any(epsilon for _, _, epsilon in particles):
            continue
        if source.getNonbondedMethod() == source.LJPME:
            raise ValueError(f"{purpose} cannot be combined with LJPME")
        force = _like(source, min(source.getNonbondedMethod(), source.CutoffPeriodic))
        force.setUseDispersionCorrection(source.getUseDispersionCorrection())
        types = TypeTable(force.addAtomType)
        for index, (charge, sigma, epsilon) in enumerate(particles):
            force.addParticle(types[sigma, epsilon])
            source.setParticleParameters(index, charge, sigma, 0.0)
        force.addExclusions([row[:2] for row in rows(source.getExceptionParameters, source.getNumExceptions())])
        editor.replace(source, [source, force])
        report.moved(source, "Lennard-Jones", Force)


def _like(source: Any, method: int) -> Force:
    force = successor(source, Force())
    force.setNonbondedMethod(method)
    force.setCutoffDistance(source.getCutoffDistance())
    if method != force.NoCutoff and source.getUseSwitchingFunction():
        force.setLJMethod(force.OpenMMSwitch)
        force.setSwitchingDistance(max(plain([source.getSwitchingDistance()])[0], 0))
    return force


def _equivalent(source: openmm.CustomNonbondedForce) -> Force | None:
    """None for a force without energy, which CHARMM-GUI's force switch adds beside an NBFIX table."""
    probing.require_fixed_parameters(source)
    if source.getNumInteractionGroups():
        raise Unmovable("it has interaction groups")
    parameters, types = probing.distinct_rows(rows(source.getParticleParameters, source.getNumParticles()))
    if not 0 < len(parameters) <= _MOST_TYPES:
        raise Unmovable(f"it has {len(parameters)} sets of particle parameters, and 1 to {_MOST_TYPES} can be checked")
    table = _Table(source, parameters)
    if table.form is None:
        # Other forces are sometimes added with zeros, to be given values later.
        _Table(source, np.where(parameters == 0, 0.25, parameters)[:1])
        return None

    force = _like(source, source.getNonbondedMethod())
    if force.getLJMethod() != Force.OpenMMSwitch:
        force.setLJMethod(table.form.method)
        force.setSwitchingDistance(table.form.inner)
    elif table.form.method != Force.Truncated or not form_of(force).inner:
        raise Unmovable("it has OpenMM's switch on top of a switch or shift of its own, or from a distance of zero")
    force.setUseDispersionCorrection(table.has_correction)
    add_parameter_table(force, table.sigma, table.epsilon)
    force.addParticles(types)
    force.addExclusions(rows(source.getExclusionParticles, source.getNumExclusions()))
    return force


class _Table:
    """The form of a custom force, with sigma and epsilon for each pair of rows of particle parameters."""

    def __init__(self, source: openmm.CustomNonbondedForce, parameters: Reals) -> None:
        self._source, self._parameters = source, parameters
        self._names = [source.getPerParticleParameterName(i) for i in range(source.getNumPerParticleParameters())]
        self._add_computed_values()
        has_cutoff = source.getNonbondedMethod() != source.NoCutoff
        self._cutoff = plain([source.getCutoffDistance()])[0] if has_cutoff else math.inf
        if not self._cutoff > 0:
            raise Unmovable("its cutoff is not above zero")
        self.form: Form | None = None
        self.has_correction = False

        # A few pairs at many distances find the form, and turn most other forces away at little cost.
        count = len(parameters)
        self._fit(np.stack([np.arange(min(count, 30))] * 2, axis=1))
        pairs = np.indices((count, count)).reshape(2, -1).T
        fit = self._fit(pairs)
        self.sigma, self.epsilon = (values.reshape(count, count) for values in fit.sigma_and_epsilon())
        if np.isnan(self.sigma).any():
            raise Unmovable("some of its pairs only repel or only attract, which no sigma and epsilon give")
        if not all(np.allclose(table, table.T, rtol=1e-12, atol=0) for table in (self.sigma, self.epsilon)):
            raise Unmovable("its energy depends on the order of the two particles")
        if self.form and source.getUseLongRangeCorrection() and source.usesPeriodicBoundaryConditions():
            self._examine_tail(fit, pairs, self.form)

    def _add_computed_values(self) -> None:
        computed = dict(rows(self._source.getComputedValueParameters, self._source.getNumComputedValues()))
        columns = [
            probing.evaluate(self._source, expression, self._names, self._parameters, np.ones(1))
            for expression in computed.values()
        ]
        self._names, self._parameters = [*self._names, *computed], np.hstack([self._parameters, *columns])

    def _energies(self, pairs: Integers, r: Reals) -> Reals:
        names = [name + end for end in "12" for name in self._names]
        values = self._parameters[pairs].reshape(len(pairs), -1)
        return probing.evaluate(self._source, self._source.getEnergyFunction(), names, values, r)

    def _fit(self, pairs: Integers) -> Fit:
        r = probing.distances_to(self._cutoff, len(pairs))
        energies = self._energies(pairs, r)
        if self.form is None and energies.any():
            self.form = find_form(r, energies, self._cutoff)
        fit = exact_fit((self.form or Form()).shapes(r), r, energies)
        if fit is None or (self.form is None and energies.any()):
            raise Unmovable(_NOT_OURS)
        return fit

    def _examine_tail(self, fit: Fit, pairs: Integers, form: Form) -> None:
        """OpenMM's long-range correction is the integral of the expression past the cutoff, whatever it is there."""
        r = probing.distances_beyond(self._cutoff)
        energies = self._energies(pairs, r)
        self.has_correction = bool(energies.any() or self._source.getUseSwitchingFunction())
        is_plain = form.method == Force.Truncated and fit.matches(form.shapes(r), r, energies).all()
        if self.has_correction and not is_plain:
            raise Unmovable("its long-range correction integrates something other than plain Lennard-Jones")
