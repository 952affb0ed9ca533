"""Warns when a System is edited as if its terms were still in OpenMM's own forces.

Comparing a System with what it was would not do: scaling an exception that is now zero changes nothing, and neither
does a loop that finds no force of the class that it wants. So the edits themselves are watched, in OpenMM's methods.
The sign is a force with getReplacesStandardForces(), which survives copying and saving.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

import openmm

from openmmcharmm.errors import ConversionWarning, warn_caller
from openmmcharmm.forces import CharmmDihedralForce, CharmmForce, CharmmLennardJonesForce

_LENNARD_JONES, _PAIRS = "Lennard-Jones terms", "1-4 pairs"
_METHODS = {
    _LENNARD_JONES: [
        "setParticleParameters",
        "addParticleParameterOffset",
        "setUseDispersionCorrection",
        "setUseSwitchingFunction",
        "setSwitchingDistance",
        "setCutoffDistance",
        "setNonbondedMethod",
        "addException",
        "createExceptionsFromBonds",
    ],
    _PAIRS: ["setExceptionParameters", "addExceptionParameterOffset", "addException", "createExceptionsFromBonds"],
}
_ADVICE = (
    "Call convertSystem() last, just before the Simulation is made. To edit a System that is converted or loaded "
    "already, pass it through toStandardForces() first."
)

# The methods as they were, which the conversions use.
get_force, add_force = openmm.System.getForce, openmm.System.addForce


@dataclass
class _Fresh:
    """A System from convertSystem() of which no Context has been made yet."""

    has_plain_cutoff: bool
    was_searched: bool = False


def forces_of(system: openmm.System) -> list[Any]:
    return [get_force(system, index) for index in range(system.getNumForces())]


def watch_until_first_context(system: openmm.System) -> None:
    system._fresh = _Fresh(
        any(
            force.getLJMethod() == force.Truncated
            and force.getNonbondedMethod() != force.NoCutoff
            and not force.getUseDispersionCorrection()
            for force in forces_of(system)
            if isinstance(force, CharmmLennardJonesForce) and force.getReplacesStandardForces()
        )
    )


def _moved_terms(system: openmm.System) -> set[str] | None:
    """Which nonbonded terms are on the plugin's forces, or None if no force replaces OpenMM's."""
    ours = [force for force in forces_of(system) if isinstance(force, CharmmForce)]
    if not any(force.getReplacesStandardForces() for force in ours):
        return None
    moved = {_LENNARD_JONES for force in ours if isinstance(force, CharmmLennardJonesForce)}
    for force in ours:
        if isinstance(force, CharmmDihedralForce) and any(
            force.getDihedralTypeParameters(index)[3] for index in range(force.getNumDihedralTypes())
        ):
            moved.add(_PAIRS)
    return moved


def _warn(edit: str, moved: set[str]) -> None:
    terms = " and ".join(sorted(moved, reverse=True)) or "angles and torsions"
    warn_caller(
        f"{edit} a System whose {terms} are on openmm-charmm's forces. Code that looks for them in OpenMM's forces "
        f"misses them, and the energy is then wrong. {_ADVICE}",
        ConversionWarning,
    )


def _on_get_force(method: Callable[..., Any], system: openmm.System, *args: Any, **kwargs: Any) -> Any:
    force = method(system, *args, **kwargs)
    if isinstance(force, openmm.NonbondedForce) and (moved := _moved_terms(system)):
        force._moved_terms = moved
    if fresh := vars(system).get("_fresh"):
        fresh.was_searched = True
    return force


def _on_add_force(method: Callable[..., Any], system: openmm.System, force: Any) -> Any:
    is_nonbonded = isinstance(force, openmm.NonbondedForce | openmm.CustomNonbondedForce)
    if is_nonbonded and (moved := _moved_terms(system)) is not None:
        _warn(f"A {type(force).__name__} is added to", moved)
    return method(system, force)


def _on_remove_force(method: Callable[..., Any], system: openmm.System, index: int) -> Any:
    if isinstance(get_force(system, index), openmm.NonbondedForce) and (moved := _moved_terms(system)):
        _warn("The NonbondedForce is removed from", moved)
    return method(system, index)


def _on_edit(method: Callable[..., Any], force: openmm.NonbondedForce, *args: Any, **kwargs: Any) -> Any:
    if (moved := vars(force).get("_moved_terms")) is None:
        return method(force, *args, **kwargs)
    name = method.__name__
    is_suspect = any(name in _METHODS[terms] for terms in moved)
    # The 1-4 pairs were made from these parameters, so whoever changes them is likely to mean the pairs too.
    compares = not is_suspect and name == "setParticleParameters"
    index = args[0] if args else kwargs.get("index")
    before = force.getParticleParameters(index)[1:] if compares else None
    result = method(force, *args, **kwargs)
    if is_suspect or (compares and force.getParticleParameters(index)[1:] != before):
        del force._moved_terms
        _warn(f"NonbondedForce.{name}() is called on", moved)
    return result


def _on_new_context(method: Callable[..., Any], context: openmm.Context, *args: Any) -> None:
    method(context, *args)
    if len(args) < 2 or not (fresh := vars(args[0]).pop("_fresh", None)) or not fresh.was_searched:
        return
    sign = "The forces of a converted System were gone through before its first Context, and"
    if fresh.has_plain_cutoff:
        warn_caller(
            f"{sign} its Lennard-Jones energy has a plain cutoff. If that was to switch the CustomNonbondedForce, "
            f"there was none to find, and the switch is lost. {_ADVICE}",
            ConversionWarning,
        )
    if empty := _groups_named_by(args[1]) - {force.getForceGroup() for force in forces_of(args[0])}:
        warn_caller(
            f"{sign} the integrator uses force group {min(empty)}, which is empty. If that group was meant for "
            f"OpenMM's torsions or angles, there were none to find. {_ADVICE}",
            ConversionWarning,
        )


def _groups_named_by(integrator: openmm.Integrator) -> set[int]:
    count = integrator.getNumComputations() if isinstance(integrator, openmm.CustomIntegrator) else 0
    text = " ".join(integrator.getComputationStep(index)[2] for index in range(count))
    return {int(group) for group in re.findall(r"\b(?:f|energy)(\d+)\b", text)}


def _wrap(cls: type, name: str, handler: Callable[..., Any]) -> None:
    method = getattr(cls, name)
    setattr(cls, name, wraps(method)(lambda *args, **kwargs: handler(method, *args, **kwargs)))


def start_watching() -> None:
    _wrap(openmm.System, "getForce", _on_get_force)
    _wrap(openmm.System, "addForce", _on_add_force)
    _wrap(openmm.System, "removeForce", _on_remove_force)
    _wrap(openmm.Context, "__init__", _on_new_context)
    for name in set().union(*_METHODS.values()):
        _wrap(openmm.NonbondedForce, name, _on_edit)
