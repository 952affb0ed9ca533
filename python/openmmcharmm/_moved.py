"""Keeps the former paths of modules working, for the programs and pickles that name them."""

import sys
from importlib import import_module

_PACKAGES = {
    "model": ["bondgraph", "cells", "weights"],
    "energies": ["parts"],
    "building": ["expressions"],
    "commands": ["cli", "samples", "timing"],
}
_NEW_PATHS = {name: f"{package}.{name}" for package, names in _PACKAGES.items() for name in names} | {
    "comparing.mesh": "energies.mesh",
    **{f"conversion.{name}": f"conversion.recognition.{name}" for name in ("custom_pairs", "fitting", "probing")},
    "wells": "model.mixing",
    "_units": "model.units",
    "_bulk": "wrapping.bulk_methods",
    "_libraries": "wrapping.libraries",
    "_manners": "wrapping.python_types",
}


def add_aliases() -> None:
    for former, present in _NEW_PATHS.items():
        module = sys.modules[f"{__package__}.{former}"] = import_module(f"{__package__}.{present}")
        parent, _, name = f"{__package__}.{former}".rpartition(".")
        setattr(import_module(parent), name, module)
