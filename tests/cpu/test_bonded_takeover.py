"""OpenMM's bonds, angles and CMAP on the plugin's CPU kernels."""

import numpy as np
import openmm
import pytest

import backends
from backends import assert_close, evaluate, on_reference, system_with
from openmmcharmm import CharmmAngleForce, getKernels
from salt import TILTED, lattice


def bonds(count, scale):
    return "Bond", [(i, i + 1, 0.3, scale * (100 + i)) for i in range(count - 1)]


def angles(count, scale):
    return "Angle", [(i, i + 1, i + 3, 1.9, scale * (50 + i % 7)) for i in range(count - 3)]


def torsions(count, scale):
    return "Torsion", [((i + scale) % 2, i, i + 1, i + 9, i + 70, i + 1, i + 9, i + 70, i + 80) for i in range(40)]


@pytest.mark.parametrize("width", backends.WIDTHS, ids=lambda backend: backend.label)
@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize(
    ("kind", "terms"),
    [(openmm.HarmonicBondForce, bonds), (openmm.HarmonicAngleForce, angles), (openmm.CMAPTorsionForce, torsions)],
)
@pytest.mark.parametrize("first_scale", [0, 1])
def test_like_reference_before_and_after_an_update(width, periodic, kind, terms, first_scale):
    width.skip_if_absent()
    positions, force = lattice(TILTED), kind()
    for size in (6, 24, 10) if kind is openmm.CMAPTorsionForce else ():
        force.addMap(size, np.random.default_rng(size).normal(size=size * size))
    name, values = terms(len(positions), first_scale)
    for row in values:
        getattr(force, f"add{name}")(*row)
    force.setUsesPeriodicBoundaryConditions(periodic)
    system = system_with(len(positions), force, CharmmAngleForce(), box=TILTED)
    context = width.context(system, positions)
    # Angles stay on OpenMM's kernel, which is skipped while they are all zero.
    assert getKernels(context)[kind.__name__] == ("openmm" if name == "Angle" else "plugin")
    assert_close(evaluate(context), on_reference(system, positions), 2e-5)
    for index, row in enumerate(terms(len(positions), 2)[1]):
        getattr(force, f"set{name}Parameters")(index, *row)
    force.updateParametersInContext(context)
    assert_close(evaluate(context), on_reference(system, positions), 2e-5)
