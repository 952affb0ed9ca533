"""Which kernels the CPU platform runs for OpenMM's own forces and integrators: the plugin's, or OpenMM's."""

from collections.abc import Iterable, Iterator
from typing import Any

import openmm

from openmmcharmm.forces import CharmmForce

INVITING_SUFFIX = " (openmm-charmm kernels)"
"""Ends the name of a NonbondedForce that is a collective variable, beside which no plugin force can be put."""


def getKernels(context: openmm.Context) -> dict[str, str]:
    """Return whose kernel, "plugin" or "openmm", runs each force of a Context's System, and its "integrator".

    The forces are given by name, and a name that is repeated gets the force's index in brackets.
    """
    system = context.getSystem()
    found = [openmm.System.getForce(system, index) for index in range(system.getNumForces())]
    ours = next((force for force in found if isinstance(force, CharmmForce)), None)
    names = [force.getName() for force in found]
    is_ours = {
        f"{name} [{index}]" if [*names, "integrator"].count(name) > 1 else name: ours is not None
        and ours.isForceOnPluginKernel(context, index)
        for index, name in enumerate(names)
    }
    is_ours["integrator"] = ours is not None and ours.isIntegratorOnPluginKernel(context)
    return {name: "plugin" if flag else "openmm" for name, flag in is_ours.items()}


def asks_for_openmm(cpu_kernels: str) -> bool:
    if cpu_kernels not in ("plugin", "openmm"):
        raise ValueError(f"cpuKernels must be 'plugin' or 'openmm', not {cpu_kernels!r}")
    return cpu_kernels == "openmm"


def has_openmm_kernels(forces: Iterable[Any]) -> bool:
    return any(force.getUseOpenMMKernels() for force in _plugin_forces(forces))


def set_openmm_kernels(forces: Iterable[Any], use: bool) -> None:
    for force in _plugin_forces(forces):
        force.setUseOpenMMKernels(use)


def contents_of(force: Any) -> list[Any]:
    """The forces in an ATMForce or a CustomCVForce."""
    if isinstance(force, openmm.ATMForce):
        return [force.getForce(index) for index in range(force.getNumForces())]
    count = force.getNumCollectiveVariables() if isinstance(force, openmm.CustomCVForce) else 0
    return [force.getCollectiveVariable(index) for index in range(count)]


def _plugin_forces(forces: Iterable[Any]) -> Iterator[CharmmForce]:
    for force in forces:
        yield from [force] if isinstance(force, CharmmForce) else _plugin_forces(contents_of(force))
