"""Warns when a System is edited as if its terms were still in OpenMM's own forces.

Comparing a System with what it was would not do: scaling an exception that is now zero changes nothing, and neither
does a loop that finds no force of the class that it wants. So the edits themselves are watched, on the converted System
and on the NonbondedForces that it hands out. The sign of such a System is a force with getReplacesStandardForces(),
which survives copying and saving.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import openmm

from openmmcharmm import forces
from openmmcharmm.errors import ConversionWarning, warn_caller
from openmmcharmm.forces import CharmmDihedralForce, CharmmLennardJonesForce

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


class System(openmm.System):
    """A System that warns of late edits. It has its parent's name, which scripts test, and pickles hold its path."""

    def getForce(self, index: int) -> Any:
        force = super().getForce(index)
        if isinstance(force, openmm.NonbondedForce) and (moved := _moved_terms(self)):
            _watch_edits(force, super().getForce(index), moved)
        forces._reportFirstContext(self)
        return force

    def addForce(self, force: Any) -> int:
        is_nonbonded = isinstance(force, openmm.NonbondedForce | openmm.CustomNonbondedForce)
        if is_nonbonded and (moved := _moved_terms(self)):
            _warn(f"A {type(force).__name__} is added to", moved)
        return super().addForce(force)

    def removeForce(self, index: int) -> None:
        if isinstance(super().getForce(index), openmm.NonbondedForce) and (moved := _moved_terms(self)):
            _warn("The NonbondedForce is removed from", moved)
        super().removeForce(index)

    def __copy__(self) -> openmm.System:
        return watched(super().__copy__())


def watched(system: openmm.System) -> openmm.System:
    """The same object, which warns of late edits if any of its forces replaces OpenMM's."""
    if forces._holdsReplacingForce(system):
        system.__class__ = System
    return system


def forces_of(system: openmm.System) -> list[Any]:
    """As getForces(), but past the watch."""
    return [openmm.System.getForce(system, index) for index in range(system.getNumForces())]


def _moved_terms(system: openmm.System) -> set[str]:
    """Which nonbonded terms are on the plugin's forces."""
    moved = set()
    for force in forces_of(system) if forces._holdsReplacingForce(system) else []:
        if isinstance(force, CharmmLennardJonesForce):
            moved.add(_LENNARD_JONES)
        elif isinstance(force, CharmmDihedralForce) and any(
            force.getDihedralTypeParameters(index)[3] for index in range(force.getNumDihedralTypes())
        ):
            moved.add(_PAIRS)
    return moved


def _warn(edit: str, moved: set[str]) -> None:
    warn_caller(
        f"{edit} a System whose {' and '.join(sorted(moved, reverse=True))} are on openmm-charmm's forces, which this "
        f"edit does not reach. If it was meant to change or replace those terms, the energy is now wrong. {_ADVICE}",
        ConversionWarning,
    )


class _AttributesWithoutWatch(dict[str, Any]):
    """OpenMM gives the copy of a force all of its items(), but the watching methods would edit the original."""

    def items(self) -> Any:
        return [item for item in super().items() if not any(item[0] in names for names in _METHODS.values())]


def _watch_edits(force: openmm.NonbondedForce, twin: openmm.NonbondedForce, moved: set[str]) -> None:
    """The methods go on the object, so `type(force) is NonbondedForce` holds. They call a twin, to form no cycle."""
    is_pending = True

    def edit(name: str, method: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        nonlocal is_pending
        is_suspect = any(name in _METHODS[terms] for terms in moved)
        # The 1-4 pairs were made from these parameters, so whoever changes them is likely to mean the pairs too.
        compares = is_pending and not is_suspect and name == "setParticleParameters"
        index = args[0] if args else kwargs.get("index")
        before = twin.getParticleParameters(index)[1:] if compares else None
        result = method(*args, **kwargs)
        if is_pending and (is_suspect or (compares and twin.getParticleParameters(index)[1:] != before)):
            is_pending = False
            _warn(f"NonbondedForce.{name}() is called on", moved)
        return result

    methods = {name: partial(edit, name, getattr(twin, name)) for names in _METHODS.values() for name in names}
    force.__dict__ = _AttributesWithoutWatch(vars(force) | methods)


def on_first_context(system: openmm.System, integrator_expressions: str) -> str:
    """C++ calls this for a System fresh from convertSystem() whose forces were fetched. Returns an error, if any."""
    try:
        for guess in _guess_at_lost_edits(forces_of(system), integrator_expressions):
            warn_caller(
                f"This is a guess: your script loops over the forces after the conversion, and {guess}. {_ADVICE}",
                ConversionWarning,
            )
    except ConversionWarning as as_error:
        return str(as_error)
    return ""


def _guess_at_lost_edits(found: list[Any], integrator_expressions: str) -> list[str]:
    guesses = []
    if any(
        force.getLJMethod() == force.Truncated
        and force.getNonbondedMethod() != force.NoCutoff
        and not force.getUseDispersionCorrection()
        for force in found
        if isinstance(force, CharmmLennardJonesForce) and force.getReplacesStandardForces()
    ):
        guesses.append(
            "Lennard-Jones has a plain cutoff. If the loop was to switch a CustomNonbondedForce, it found none, and "
            "the switch is lost"
        )
    named = {int(group) for group in re.findall(r"\b(?:f|energy)(\d+)\b", integrator_expressions)}
    if empty := named - {force.getForceGroup() for force in found}:
        guesses.append(
            f"the integrator uses force group {min(empty)}, which is empty. If the loop was to put OpenMM's torsions "
            "or angles into it, it found none"
        )
    return guesses
