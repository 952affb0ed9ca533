"""Every part of a System's energy under its term: totals from a Context, and shares from the host."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import openmm

from openmmcharmm.analysis import nonbonded
from openmmcharmm.analysis.drude import Nbthole, drude_parts
from openmmcharmm.analysis.listed import Listed, by_formula, listed_parts
from openmmcharmm.analysis.naming import is_dispersion_mesh, named_forces
from openmmcharmm.analysis.parts import OTHER, PAIR_TERMS, Part, Scale, Sides, Snapshot
from openmmcharmm.building import expressions
from openmmcharmm.building.drude import NBTHOLE
from openmmcharmm.editing.editors import exceptions_are_periodic, fixed_exceptions
from openmmcharmm.editing.term_arrays import global_parameters
from openmmcharmm.energies.terms import TERMS, make_context
from openmmcharmm.forces import CharmmBondedForce, CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import plain
from openmmcharmm.recognition.probing import Unmovable

ALL_TERMS = (*TERMS, OTHER)
_PARTS_GROUP, _UNUSED_GROUP = 30, 31


@dataclass
class _Entry:
    term: str
    force: Any
    is_on_host: bool = False
    """Whether its energy is the sum of its shares, and not that of the Context."""
    scales: list[Scale] = field(default_factory=list)
    """The System's own parameter for each part of a plugin's bonded force."""


class EnergyDecomposition:
    def __init__(
        self, system: openmm.System, parameters: Mapping[str, float], platform: str, is_converged: bool
    ) -> None:
        editor, named = named_forces(system, parameters)
        self._is_converged, self._box = is_converged, np.array(plain(system.getDefaultPeriodicBoxVectors()))
        self._entries, self._exceptions = [_Entry(*pair) for pair in named], list[Listed]()
        self._derivatives: dict[str, tuple[str, Scale]] = {}
        for entry in self._entries:
            self._prepare(entry, platform.lower() == "reference")
        self._groups = {entry.force.getForceGroup() for entry in self._entries} - {_UNUSED_GROUP}
        self._system = editor.finish()
        self._context = make_context(self._system, platform)
        self._has_sites = any(map(system.isVirtualSite, range(system.getNumParticles())))
        self._loaded: Snapshot | None = None

    def _prepare(self, entry: _Entry, is_reference: bool) -> None:
        force, group = entry.force, ALL_TERMS.index(entry.term)
        if isinstance(force, CharmmBondedForce):
            entry.scales = [
                Scale(force.getScaleParameter(part), force.getScalePower(part)) for part in range(force.getNumParts())
            ]
            entry.is_on_host, group = force.getNumEnergyParameterDerivatives() > 0, _PARTS_GROUP
            terms = (
                (entry.term, "vdw14", "elec14") if isinstance(force, CharmmDihedralForce) else ("angle", "urey_bradley")
            )
            for part, term in enumerate(() if entry.is_on_host else terms):
                # Each part gets a scale of its own, whose derivative is its energy.
                self._derivatives[name := f"part{len(self._derivatives)}_of_analysis"] = term, entry.scales[part]
                force.setScaleParameter(part, name)
                force.setScalePower(part, 1)
                force.addEnergyParameterDerivative(name)
        elif isinstance(force, openmm.NonbondedForce):
            force.setReciprocalSpaceForceGroup(-1)
            self._exceptions += _take_exceptions(force)
            # The Reference platform misses pairs in some cells, and takes longer than the host's sum.
            is_exact = is_reference and force.getNonbondedMethod() != force.Ewald
            entry.is_on_host = (is_exact or self._is_converged) and not is_dispersion_mesh(force)
        elif isinstance(force, CharmmLennardJonesForce):
            entry.is_on_host = self._is_converged and force.getLJMethod() == force.PME
        else:
            entry.is_on_host = isinstance(force, openmm.DrudeForce)
        force.setForceGroup(_UNUSED_GROUP if entry.is_on_host else group)

    def with_sites(self, at: Snapshot) -> Snapshot:
        if not self._has_sites:
            return at
        self._load(at).computeVirtualSites()
        positions = self._context.getState(getPositions=True).getPositions(asNumpy=True)._value
        self._loaded = Snapshot(positions, at.box, at.parameters)
        return self._loaded

    def terms(self, at: Snapshot) -> dict[str, float]:
        context, totals = self._load(at), dict.fromkeys(ALL_TERMS, 0.0)
        for group in self._groups - {_PARTS_GROUP}:
            totals[ALL_TERMS[group]] += context.getState(getEnergy=True, groups={group}).getPotentialEnergy()._value
        if self._derivatives:
            state = context.getState(getEnergy=True, getParameterDerivatives=True, groups={_PARTS_GROUP})
            slopes = state.getEnergyParameterDerivatives()
            for name, (term, scale) in self._derivatives.items():
                totals[term] += slopes[name] * scale.at(at)
        on_host = [
            part for index, one in enumerate(self._entries) if one.is_on_host for part in self._parts[index] or []
        ]
        for part in [*on_host, *self._exceptions]:
            totals[part.term] += float(part.shares(at).sum())
        return totals

    def shares(self, at: Snapshot) -> tuple[dict[str, Reals], dict[str, str]]:
        """Also the forces whose shares are not known, each with its term."""
        found, unknown = {term: np.zeros(len(at.positions)) for term in ALL_TERMS}, {}
        for entry, parts in zip(self._entries, self._parts, strict=True):
            if parts is None:
                unknown[entry.force.getName()] = entry.term
            try:
                for part in parts or []:
                    found[part.term] += part.shares(at)
            except Unmovable:
                unknown[entry.force.getName()] = entry.term
        for exceptions in self._exceptions:
            found[exceptions.term] += exceptions.shares(at)
        return found, unknown

    def across(self, at: Snapshot, sides: Sides) -> tuple[dict[str, Reals], list[str]]:
        """Also the forces that could join the two sides, and are left out."""
        chosen: list[Part] = list(self._exceptions)
        found, left_out = {term: np.zeros(len(sides)) for term in ("vdw", "elec")}, []
        for entry, parts in zip(self._entries, self._parts, strict=True):
            chosen += [part for part in parts or [] if part.term in PAIR_TERMS]
            if (parts is None and entry.term in (*PAIR_TERMS, OTHER)) or any(
                _joins_unnamed(part, sides) for part in parts or []
            ):
                left_out.append(entry.force.getName())
        with ThreadPoolExecutor(2) as pool:
            for part, values in zip(chosen, pool.map(lambda one: one.across(at, sides), chosen), strict=True):
                found[PAIR_TERMS[part.term]] += np.where(sides == 1, values, 0)
        return found, left_out

    @cached_property
    def _parts(self) -> list[list[Any] | None]:
        return [self._parts_of(entry) for entry in self._entries]

    def _parts_of(self, entry: _Entry) -> list[Any] | None:
        force = entry.force
        if isinstance(force, CharmmLennardJonesForce):
            return nonbonded.lennard_jones_parts(force, self._box, self._is_converged)
        if isinstance(force, CharmmCoulombForce):
            return [nonbonded.DirectSum("elec", force)]
        if isinstance(force, openmm.NonbondedForce) and not is_dispersion_mesh(force):
            return nonbonded.coulomb_parts(force, None if self._is_converged else self._context)
        if isinstance(force, openmm.DrudeForce):
            return drude_parts(force)
        if isinstance(force, openmm.CustomHbondForce) and force.getName() == NBTHOLE and not global_parameters(force):
            return [Nbthole(force)]
        try:
            return listed_parts(entry.term, force, entry.scales)
        except Unmovable:
            return None

    def _load(self, at: Snapshot) -> openmm.Context:
        if self._loaded is not at:
            self._loaded = None
            self._context.setPeriodicBoxVectors(*at.box)
            self._context.setPositions(at.positions)
            for name in at.parameters.keys() & set(self._context.getParameters()):
                self._context.setParameter(name, at.parameters[name])
            self._loaded = at
        return self._context


def _take_exceptions(force: openmm.NonbondedForce) -> Iterator[Listed]:
    indices, exceptions = fixed_exceptions(force, with_offsets=True)
    has_energy = exceptions.values[:, [0, 2]].any(axis=1)
    for index, (i, j) in zip(indices[has_energy].tolist(), exceptions.atoms[has_energy].tolist(), strict=True):
        force.setExceptionParameters(index, i, j, 0.0, 1.0, 0.0)
    coulomb, names = f"{CharmmDihedralForce.CoulombConstantOpenMM!r}*chargeProd/r", ["chargeProd", "sigma", "epsilon"]
    for term, formula, column in (("elec14", coulomb, 0), ("vdw14", expressions.lennard_jones_14(0.0), 2)):
        if len(pairs := exceptions[exceptions.values[:, column] != 0]):
            yield by_formula(term, pairs, names, formula, exceptions_are_periodic(force))


def _joins_unnamed(part: Part, sides: Sides) -> bool:
    return isinstance(part, Listed) and part.term == OTHER and len(part.owners) == 2 and len(part.crossing(sides)) > 0
