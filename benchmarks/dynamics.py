"""How the benchmarks run dynamics."""

from typing import Any

import openmm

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
