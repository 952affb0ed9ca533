"""Many Contexts, one after another and at once."""

import ctypes
import gc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import backends
import molecules
from heap import heap_in_use
from openmmcharmm import CharmmLennardJonesForce


def all_three_forces(seed, copies):
    terms = molecules.random_terms(seed).tiled(copies)
    system, wells = molecules.plugin_system(terms), CharmmLennardJonesForce()
    wells.addParticles(np.full(len(terms.positions), wells.addAtomType(0.12, 0.3)))
    wells.setNonbondedMethod(wells.CutoffNonPeriodic)
    system.addForce(wells)
    return system, terms.positions


@pytest.mark.skipif(not hasattr(ctypes.CDLL(None), "mallinfo2"), reason="the heap is measured through glibc")
@pytest.mark.parametrize("backend", [backends.REFERENCE, backends.CPU], ids=["Reference", "CPU"])
def test_a_thousand_contexts_leak_nothing(backend):
    system, positions = all_three_forces(0, 1)

    def heap_after(count):
        for _ in range(count):
            backends.evaluate(backend.context(system, positions))
        gc.collect()
        return heap_in_use()

    start = heap_after(50)
    # A Context of this System holds over 50,000 bytes.
    assert heap_after(1000) - start < 1000 * 64


def test_contexts_in_two_threads_do_not_disturb_each_other():
    def final_positions(context):
        for _ in range(20):
            context.getIntegrator().step(2)
        return context.getState(getPositions=True).getPositions(asNumpy=True)._value

    jobs = [all_three_forces(seed, 40) for seed in (1, 2)]
    alone = [final_positions(backends.CPU.context(*job)) for job in jobs]
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(final_positions, [backends.CPU.context(*job) for job in jobs]))
    assert np.array_equal(together, alone)
