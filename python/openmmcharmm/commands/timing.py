"""Times calls in a way that a busy machine disturbs little."""

import statistics
import time
from collections.abc import Callable, Mapping
from typing import TypeVar

import openmm

BASELINE_GROUP = 30
Key = TypeVar("Key")


def seconds_for(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def step_time(context: openmm.Context, steps: int) -> float:
    """The seconds for one step. Asking for a State waits for a GPU to finish."""
    return seconds_for(lambda: (context.getIntegrator().step(steps), context.getState(getPositions=True))) / steps


def force_time(
    context: openmm.Context, repeats: int, energy: bool = False, groups: int = ~(1 << BASELINE_GROUP)
) -> float:
    """The seconds that the groups add to an evaluation, beyond those in BASELINE_GROUP and the platform's own work."""

    def evaluate(chosen: int) -> float:
        return seconds_for(lambda: context.getState(getForces=True, getEnergy=energy, groups=chosen))

    evaluate(groups)
    return statistics.median(evaluate(groups) - evaluate(1 << BASELINE_GROUP) for _ in range(repeats))


def alternate(contenders: Mapping[Key, Callable[[], float]], rounds: int) -> dict[Key, float]:
    """The median of each measurement, taken in turns so that all see the same load."""
    results = [{name: measure() for name, measure in contenders.items()} for _ in range(rounds)]
    return {name: statistics.median(result[name] for result in results) for name in contenders}
