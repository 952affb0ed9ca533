"""How the benchmarks run dynamics."""

import os
import statistics
from collections.abc import Callable
from typing import Any
from unittest import mock

import openmm

from openmmcharmm.commands import timing

OURS = "openmm-charmm"
THREADS = 2
TIME_STEP = 0.002


def make_context(
    system: openmm.System, positions: Any, platform: str = "CPU", integrator: Any = None, threads: int = THREADS
) -> openmm.Context:
    integrator = integrator or openmm.LangevinMiddleIntegrator(300.0, 1.0, TIME_STEP)
    properties = {"Threads": str(threads)} if platform == "CPU" else {}
    context = openmm.Context(system, integrator, openmm.Platform.getPlatformByName(platform), properties)
    context.setPositions(positions)
    context.applyConstraints(1e-6)
    context.setVelocitiesToTemperature(300, 1)
    return context


def step_timer(
    system: openmm.System,
    positions: Any,
    steps: int,
    platform: str = "CPU",
    threads: int = THREADS,
    simd: str = "",
    integrator: Any = None,
) -> Callable[[], float]:
    """What it returns gives the seconds for a step."""
    with mock.patch.dict(os.environ, {"OPENMM_CHARMM_SIMD": simd}):
        context = make_context(system, positions, platform, integrator, threads)
    context.getIntegrator().step(steps)

    def take_turn() -> float:
        # Like GROMACS, it is not timed while it fills the caches again.
        context.getIntegrator().step(steps // 5)
        return timing.step_time(context, steps)

    return take_turn


def paired_ratio(first: Callable[[], float], second: Callable[[], float], turns: int) -> float:
    """Each time is set against its neighbour, as a shared machine's speed changes by more than these ratios show."""
    return statistics.median(first() / second() for _ in range(turns))


def describe_speed(seconds: float, ours: float) -> str:
    return f"{1e3 * seconds:.1f} ms" + f" ({seconds / ours:.2f})" * (seconds != ours)
