"""Systems of odd shapes, converted and not: a conversion must never cost time or much memory."""

import numpy as np
import openmm

import report
from dynamics import make_context, paired_ratio
from gromacs import Reals
from heap import heap_in_use
from openmmcharmm import convertSystem
from openmmcharmm.commands import timing


def measure(rounds: int) -> str:
    shapes = {
        "Dilute, with no cutoff": _gas((16, 16, 16), 3.75),
        "Dilute, with PME": _fluid((16, 16, 16), 1.2),
        "A slab, 3 nm thick in a box of 30": _fluid((32, 32, 8), 0.38, height=30),
        "Long, 3 × 3 × 200 nm": _fluid((5, 5, 333), 0.6),
        "Every atom a type of its own": _fluid((20, 20, 20), 0.38, spread=0.02),
    }
    rows = [[f"{name}: {len(x):,} atoms", *_compare(system, x, rounds)] for name, (system, x) in shapes.items()]
    return report.table(["", "stock OpenMM's time, relative to ours", "our Context, MB", "stock OpenMM's"], rows)


def _compare(stock: openmm.System, positions: Reals, rounds: int) -> list[str]:
    contexts, megabytes = [], []
    for system in (convertSystem(stock), stock):
        before = heap_in_use()
        contexts.append(make_context(system, positions))
        contexts[-1].getIntegrator().step(2)
        megabytes.append(f"{(heap_in_use() - before) / 1e6:.0f}")
    ratio = paired_ratio(lambda: timing.step_time(contexts[1], 5), lambda: timing.step_time(contexts[0], 5), rounds)
    return [f"{ratio:.1f}", *megabytes]


def _lattice(counts: tuple[int, int, int], spacing: float) -> tuple[openmm.System, Reals]:
    system, positions = openmm.System(), np.indices(counts).reshape(3, -1).T * spacing
    for _ in positions:
        system.addParticle(40)
    return system, positions.astype(float)


def _gas(counts: tuple[int, int, int], spacing: float) -> tuple[openmm.System, Reals]:
    system, positions = _lattice(counts, spacing)
    force = openmm.CustomNonbondedForce("4*((0.34/r)^12-(0.34/r)^6)")
    for _ in positions:
        force.addParticle([])
    system.addForce(force)
    return system, positions


def _fluid(
    counts: tuple[int, int, int], spacing: float, height: float = 0, spread: float = 0
) -> tuple[openmm.System, Reals]:
    """`spread` is that of the atoms' sigma."""
    system, positions = _lattice(counts, spacing)
    system.setDefaultPeriodicBoxVectors(*np.diag(np.maximum(np.multiply(counts, spacing), [0, 0, height])))
    force = openmm.NonbondedForce()
    force.setNonbondedMethod(force.PME)
    force.setUseDispersionCorrection(False)
    for index, sigma in enumerate(np.linspace(0.3, 0.3 + spread, len(positions))):
        force.addParticle(0.1 * (-1) ** index, sigma, 0.5)
    system.addForce(force)
    return system, positions
