"""Keeps the former paths of modules working, for the programs and pickles that name them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_PACKAGES = {
    "model": ["bondgraph", "cells", "weights"],
    "energies": ["parts"],
    "building": ["expressions"],
    "commands": ["cli", "samples", "timing"],
}
_NEW_PATHS = {name: f"{package}.{name}" for package, names in _PACKAGES.items() for name in names} | {
    "comparing.mesh": "energies.mesh",
    "wells": "model.mixing",
    "_units": "model.units",
    "_bulk": "wrapping.bulk_methods",
    "_libraries": "wrapping.libraries",
    "_manners": "wrapping.python_types",
}


class _Redirection:
    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        package, _dot, module = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and module in _NEW_PATHS else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = moved_module(module.__name__.partition(".")[2])


def moved_module(name: str) -> ModuleType:
    if name not in _NEW_PATHS:
        raise AttributeError(f"module '{__package__}' has no attribute '{name}'")
    return import_module(f"{__package__}.{_NEW_PATHS[name]}")


sys.meta_path.append(_Redirection())
