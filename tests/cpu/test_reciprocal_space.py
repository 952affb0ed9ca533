"""The plugin's mesh against those of OpenMM's Reference and CPU platforms."""

import numpy as np
import pytest

import backends
from backends import CPU, assert_close, evaluate, on_reference
from salt import BOX, RECIPROCAL, TILTED, salt


@pytest.mark.parametrize("width", backends.WIDTHS, ids=lambda backend: backend.label)
@pytest.mark.parametrize("box", [BOX, TILTED], ids=["rectangular", "tilted"])
@pytest.mark.parametrize(
    "grid", [(6, 7, 8), (9, 6, 15), (21, 27, 25), (32, 18, 49), (8, 10, 200), (120, 90, 6)], ids=str
)
def test_any_mesh_far_from_the_origin_and_after_a_change_of_the_box(width, box, grid):
    width.skip_if_absent()
    fluid = salt(box)
    fluid.coulomb.setPMEParameters(2.5, *grid)
    images = np.random.default_rng(0).integers(-900, 900, fluid.positions.shape)
    context = width.context(fluid.system, fluid.positions + images @ box)
    assert_close(evaluate(context, {RECIPROCAL}), on_reference(fluid.system, fluid.positions, {RECIPROCAL}), 2e-5)
    other = 1.1 * (BOX if box is TILTED else TILTED)
    context.setPeriodicBoxVectors(*other)
    context.setPositions(fluid.positions)
    fluid.system.setDefaultPeriodicBoxVectors(*other)
    expected = on_reference(fluid.system, fluid.positions, {RECIPROCAL})
    energy_alone = context.getState(getEnergy=True, groups={RECIPROCAL}).getPotentialEnergy()._value
    assert_close((energy_alone, evaluate(context, {RECIPROCAL})[1]), expected, 2e-5)


@pytest.mark.parametrize("grid", [(13, 22, 23), (26, 31, 121)], ids=str)
def test_the_mesh_is_the_one_that_openmms_cpu_platform_chooses(grid, monkeypatch):
    fluid = salt()
    fluid.coulomb.setPMEParameters(2.5, *grid)
    ours = CPU.context(fluid.system, fluid.positions)
    monkeypatch.setenv("OPENMM_CHARMM_KERNELS", "openmm")
    theirs = CPU.context(fluid.system, fluid.positions)
    assert_close(evaluate(ours, {RECIPROCAL}), evaluate(theirs, {RECIPROCAL}), 2e-5)
    # OpenMM rounds its mesh up at the first evaluation.
    assert fluid.coulomb.getPMEParametersInContext(ours) == fluid.coulomb.getPMEParametersInContext(theirs)
