"""EnergyAnalysis and its frames."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import openmm
from openmm import unit

from openmmcharmm.analysis.decomposition import EnergyDecomposition
from openmmcharmm.analysis.naming import default_parameters, offset_parameters
from openmmcharmm.analysis.parts import Snapshot
from openmmcharmm.editing.editors import SystemEditor
from openmmcharmm.errors import InputWarning, warn_caller
from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Flags, Reals, vectors_of
from openmmcharmm.model.atom_lists import indices_of
from openmmcharmm.model.units import attach, plain


class EnergyAnalysis:
    """Finds where the energy of a System is. It works on a copy, so it changes no System and no Simulation.

    Args:
        system: any System, converted or not
        platform: a Platform or its name, for the terms. Reference gives double precision. Energies by atom and between
            sets are in double precision on every platform.
        converged: whether Ewald sums are converged, as those of the command `energy` are, and not the System's own
    """

    def __init__(self, system: openmm.System, platform: Any = "CPU", *, converged: bool = False) -> None:
        editor = SystemEditor(system)
        forces = editor.forces(openmm.Force)
        self._defaults = default_parameters(forces)
        self._offsets = {name: self._defaults[name] for name in offset_parameters(forces)}
        self._system, self._box = editor.finish(), np.array(plain(system.getDefaultPeriodicBoxVectors()))
        self._options = platform if isinstance(platform, str) else platform.getName(), converged
        self._decomposition = EnergyDecomposition(self._system, self._defaults, *self._options)

    @property
    def parameterNames(self) -> list[str]:
        """The Context parameters on which the energy depends."""
        return sorted(self._defaults)

    def compute(
        self, positions: Any, boxVectors: Any = None, parameters: Mapping[str, float] | None = None
    ) -> "EnergyFrame":
        """Return the energies of one configuration. Virtual sites are put in their places first.

        Args:
            positions: those of all particles, or a State, which also gives the box and any parameters
            boxVectors: by default the System's
            parameters: the Context parameters that differ from their defaults
        """
        values = dict(self._defaults)
        if isinstance(state := positions, openmm.State):
            positions = state.getPositions(asNumpy=True)
            boxVectors = state.getPeriodicBoxVectors(asNumpy=True) if boxVectors is None else boxVectors
            if state.getDataTypes() & state.Parameters:
                values |= dict(state.getParameters())
            elif missing := values.keys() - (parameters or {}).keys():
                cause = "the State was made without getParameters=True"
                warn_caller(f"{min(missing)} is taken at its default value, as {cause}", InputWarning)
        if unknown := (parameters or {}).keys() - values.keys():
            raise ValueError(f"the System has no parameter {min(unknown)}")
        values |= parameters or {}
        places = vectors_of(positions, "positions", self._system.getNumParticles())
        box = self._box if boxVectors is None else vectors_of(boxVectors, "boxVectors", 3)
        if np.triu(box, 1).any() or np.diag(box).min() <= 0:
            raise ValueError("boxVectors must have a along x and b in the xy plane, as OpenMM's do")
        if (offsets := {name: values[name] for name in self._offsets}) != self._offsets:
            self._offsets, self._decomposition = offsets, EnergyDecomposition(self._system, values, *self._options)
        return EnergyFrame(
            self._decomposition, self._decomposition.with_sites(Snapshot(places, cells.reduced(box), values))
        )


class EnergyFrame:
    """The energies of one configuration, from EnergyAnalysis.compute(). Each is worked out when it is asked for."""

    def __init__(self, decomposition: EnergyDecomposition, snapshot: Snapshot) -> None:
        self._decomposition, self._at = decomposition, snapshot

    @cached_property
    def terms(self) -> dict[str, unit.Quantity]:
        """Each term of the command `energy`, `other` for the forces that are none of those, and `total`."""
        found = self._decomposition.terms(self._at)
        return _with_units(found | {"total": sum(found.values())})

    def between(self, atoms1: Iterable[Any], atoms2: Iterable[Any]) -> dict[str, unit.Quantity]:
        """Return `vdw` and `elec` between two sets: E(both) - E(first) - E(second), with all other atoms off.

        They include 1-4 pairs, reciprocal space and any dispersion correction. The sets are indices or a Topology's
        atoms, and must not overlap. A warning names any force that is left out because its share is not known.
        """
        first, second = self._flags(atoms1, "the first set"), self._flags(atoms2, "the second set")
        if (both := first & second).any():
            raise ValueError(f"the two sets overlap: atom {both.argmax()} is in both")
        return _with_units({term: float(values.sum()) for term, values in self._across(first, second).items()})

    def perAtom(self, partners: Iterable[Any] | None = None) -> dict[str, unit.Quantity]:
        """Return an array for each term that adds up to it. The atoms of a bonded term or a pair share it equally.

        If a force has no known shares, its term and the total are missing, and a warning says so.

        Args:
            partners: give instead each other atom's `vdw` and `elec` with these atoms, as between() does. Their own
                values are zero.
        """
        if partners is not None:
            chosen = self._flags(partners, "partners")
            return _with_units(self._across(~chosen, chosen))
        found, unknown = self._decomposition.shares(self._at)
        found["total"] = np.sum(list(found.values()), axis=0)
        if missing := [*dict.fromkeys(unknown.values()), "total"] * bool(unknown):
            cause = f"the shares of {', '.join(unknown)} are not known"
            warn_caller(f"{' and '.join(missing)} are left out, as {cause}", InputWarning)
        return _with_units({term: values for term, values in found.items() if term not in missing})

    def _flags(self, atoms: Iterable[Any], title: str) -> Flags:
        flags = np.zeros(len(self._at.positions), dtype=bool)
        flags[indices_of(atoms, len(flags), title)] = True
        return flags

    def _across(self, first: Flags, second: Flags) -> dict[str, Reals]:
        found, left_out = self._decomposition.across(self._at, (first + 2 * second).astype(np.int8))
        if left_out:
            warn_caller(f"{', '.join(left_out)} is left out, as its share between atoms is not known", InputWarning)
        return found


def _with_units(energies: Mapping[str, Any]) -> dict[str, unit.Quantity]:
    for term, energy in energies.items():
        if not math.isfinite(np.sum(energy)):
            raise ValueError(f"the {term} energy is not finite; two atoms are probably in the same place")
    return {term: attach(energy, "energy") for term, energy in energies.items()}
