"""Changes to a System that OpenMM has no single call for."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
import openmm

from openmmcharmm.editing.connectivity import Connectivity
from openmmcharmm.editing.copying import copy_of, without_forces
from openmmcharmm.editing.late_edits import forces_of, watched
from openmmcharmm.editing.term_arrays import terms_of
from openmmcharmm.forces import CharmmForce
from openmmcharmm.kernels import has_openmm_kernels, set_openmm_kernels
from openmmcharmm.model import Terms
from openmmcharmm.model.arrays import Integers
from openmmcharmm.model.units import plain

Pair = tuple[int, int]


def pair_of(first: int, second: int) -> Pair:
    return (first, second) if first < second else (second, first)


def rows(getter: Callable[[int], Any], count: int) -> list[list[Any]]:
    return [plain(getter(index)) for index in range(count)]


def successor(source: Any, force: Any) -> Any:
    """Give a new force the group and periodicity of the one it follows, and the name if a user chose it."""
    force.setForceGroup(source.getForceGroup())
    if hasattr(force, "setUsesPeriodicBoundaryConditions"):
        force.setUsesPeriodicBoundaryConditions(source.usesPeriodicBoundaryConditions())
    if source.getName() != type(source).__name__:
        force.setName(source.getName())
    if isinstance(force, CharmmForce):
        force.setReplacesStandardForces(True)
    return force


def exceptions_are_periodic(force: openmm.NonbondedForce) -> bool:
    return force.usesPeriodicBoundaryConditions() and force.getExceptionsUsePeriodicBoundaryConditions()


def fixed_exceptions(force: openmm.NonbondedForce, with_offsets: bool = False) -> tuple[Integers, Terms]:
    """The exceptions that are computed, after their indices. Unless asked, only those that no offset changes."""
    is_fixed = np.full(force.getNumExceptions(), force.getIncludeDirectSpace())
    num_offsets = 0 if with_offsets else force.getNumExceptionParameterOffsets()
    is_fixed[[force.getExceptionParameterOffset(i)[1] for i in range(num_offsets)]] = False
    return np.flatnonzero(is_fixed), terms_of(force)[is_fixed]


class TypeTable(dict[Hashable, int]):
    """The index of each set of parameters, which is added to a force when it is first asked for."""

    def __init__(self, add: Callable[..., int]) -> None:
        self._add = add

    def __missing__(self, parameters: tuple[Any, ...]) -> int:
        self[parameters] = self._add(*parameters)
        return self[parameters]


class ForceEditor:
    """Copies of forces, which can be replaced without losing their order. `system` has their particles and box."""

    def __init__(self, system: openmm.System, forces: list[Any], container: Any = None) -> None:
        self.system, self.container = system, container
        self.originals = [copy_of(force) for force in forces]
        self._forces = list(self.originals)

    @cached_property
    def connectivity(self) -> Connectivity:
        # An ATMForce may displace only a part of a molecule, so within it the System's constraints bound no distance.
        return Connectivity(self.system, self.originals, with_constraints=self.container is None)

    def forces(self, *classes: type) -> list[Any]:
        return [force for force in self._forces if isinstance(force, classes)]

    def replace(self, old: Any, new: Iterable[Any]) -> None:
        index = self._forces.index(old)
        self._forces[index : index + 1] = new

    def append(self, force: Any) -> None:
        self._forces.append(force)


class SystemEditor(ForceEditor):
    """A copy of a System."""

    def __init__(self, system: openmm.System) -> None:
        if not isinstance(system, openmm.System):
            raise TypeError(f"expected a System, not {type(system).__name__}")
        super().__init__(without_forces(system), forces_of(system))
        self.uses_openmm_kernels = has_openmm_kernels(self.originals)

    def finish(self) -> openmm.System:
        set_openmm_kernels(self._forces, self.uses_openmm_kernels)
        for force in self._forces:
            self.system.addForce(force)
        return watched(self.system)
