"""Lets the plugin's forces keep their Python type, which OpenMM knows only for its own."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from functools import wraps
from typing import Any

import openmm

_GETTERS = [(openmm.System, "getForce"), (openmm.ATMForce, "getForce"), (openmm.CustomCVForce, "getCollectiveVariable")]
_MAKERS = ["deserialize", "clone"]


def is_instance(cls: Any, force: object) -> bool:
    """Whether an object is a force of this class, even if Python sees only a Force."""
    return isinstance(force, openmm.Force) and cls._downcast(force) is not None


def cast(cls: Any, force: Any) -> Any:
    """Return a Force as this class. Raises TypeError if it is of another class."""
    if isinstance(force, cls):
        return force
    if not is_instance(cls, force):
        raise TypeError(f"this {type(force).__name__} is not a {cls.__name__}")
    # Changing the object itself leaves a single owner of the C++ force.
    typed, owned = cls._downcast(force), force.thisown
    force.thisown = False
    force.__class__ = cls
    force.__dict__["this"] = typed.this
    force.thisown = owned
    return force


def _attributes(force: Any) -> dict[str, Any]:
    return {name: value for name, value in vars(force).items() if name not in ("this", "_container")}


def get_state(self: Any) -> tuple[str, dict[str, Any]]:
    return openmm.XmlSerializer.serialize(self), _attributes(self)


def set_state(self: Any, state: tuple[str, dict[str, Any]]) -> None:
    xml, attributes = state
    vars(self).update(attributes, this=openmm.XmlSerializer.deserialize(xml).this)


def copy_force(self: Any) -> Any:
    duplicate = self._clone()
    duplicate.__class__ = type(self)
    vars(duplicate).update(deepcopy(_attributes(self)))
    return duplicate


def teach_openmm(classes: Sequence[Any]) -> None:
    """Wrap OpenMM's methods that return a force, so that one of these classes comes back with its type."""

    def typed(method: Callable[..., Any], is_getter: bool) -> Callable[..., Any]:
        @wraps(method)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            result = method(*args, **kwargs)
            if type(result) is openmm.System:
                type_system(result)
            elif type(result) is openmm.Force:
                for cls in classes:
                    if is_instance(cls, result):
                        cast(cls, result)
                        if is_getter:
                            # The container owns the C++ force, so it has to live as long.
                            result._container = args[0]
                            type_system(args[0])
            return result

        return wrapper

    for container, name in _GETTERS:
        setattr(container, name, typed(getattr(container, name), is_getter=True))
    for name in _MAKERS:
        setattr(openmm.XmlSerializer, name, staticmethod(typed(getattr(openmm.XmlSerializer, name), is_getter=False)))


def type_system(system: Any) -> None:
    """A System that was loaded, or unpickled as OpenMM's class, gets the watch back if it is a converted one."""
    if type(system) is openmm.System:
        # That module needs the compiled forces, which need this one.
        from openmmcharmm.editing.late_edits import watched

        watched(system)
