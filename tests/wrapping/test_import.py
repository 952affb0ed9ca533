"""Importing the package changes nothing for a System without its forces."""

import copy
import json
import pickle
import subprocess
import sys

import openmm
import pytest

from backends import system_with

SCRIPT = """
import json, sys, openmm, openmm.app
def members():
    classes = [cls for module in (openmm, openmm.app) for cls in vars(module).values() if isinstance(cls, type)]
    return {f"{cls.__name__}.{name}": value for cls in classes for name, value in vars(cls).items()}
before, finders = members(), list(sys.meta_path)
import openmmcharmm
print(json.dumps([sorted(name for name, value in members().items() if before.get(name) is not value),
                  finders == sys.meta_path]))
"""


def test_only_the_methods_that_return_a_force_are_wrapped():
    changed, has_no_import_hook = json.loads(subprocess.check_output([sys.executable, "-c", SCRIPT]))
    getters = ["ATMForce.getForce", "CustomCVForce.getCollectiveVariable", "System.getForce"]
    assert changed == [*getters, "XmlSerializer.clone", "XmlSerializer.deserialize"] and has_no_import_hook


@pytest.mark.parametrize(
    "duplicate", [copy.copy, openmm.XmlSerializer.clone, lambda one: pickle.loads(pickle.dumps(one))]
)
def test_other_systems_and_their_forces_stay_as_they_are(duplicate):
    system = duplicate(system_with(1, openmm.NonbondedForce()))
    force = system.getForce(0)
    force.setNonbondedMethod(method=force.PME)
    assert (type(system), set(vars(system)), set(vars(force))) == (openmm.System, {"this"}, {"this"})
