"""Times whole steps of CHARMM36: the converted System, GROMACS and stock OpenMM."""

import copy
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openmm
from openmm import app

import gromacs_charmm36
import report
import workloads
from dynamics import OURS, THREADS, TIME_STEP, describe_speed, step_timer
from gromacs import Gromacs, Reals
from openmmcharmm import convertSystem
from openmmcharmm.commands import samples, timing
from openmmcharmm.model.units import plain

_AS_EXACT = f"{OURS}, as exact as GROMACS"
_STOCK = "stock OpenMM"
_Timers = dict[tuple[str, int], Callable[[], float]]


def measure(platform: str, rounds: int, programs: dict[str, str]) -> str:
    """`programs` are builds of GROMACS, by label."""
    models = {"villin": samples.villin()} | ({"POPC": workloads.bilayer()} if platform == "CPU" else {})
    thread_counts = (1, THREADS) if platform == "CPU" else (THREADS,)
    rows, speeds = [], {}
    for name, model in models.items():
        with tempfile.TemporaryDirectory() as folder:
            timers, errors = _contenders(
                model, platform, thread_counts, programs if platform == "CPU" else {}, Path(folder)
            )
            # GROMACS is within a shared machine's noise of us, so the medians need more turns.
            times = timing.alternate(timers, 2 * rounds + 1 if platform == "CPU" else rounds)
        for who, error in errors.items():
            cells = [describe_speed(times[who, n], times[OURS, n]) if (who, n) in times else "" for n in thread_counts]
            rows.append([name, who, *cells, f"{error:.1e}"])
        speeds[f"{name}, {model.topology.getNumAtoms():,} atoms"] = {
            who: 86.4 * TIME_STEP / times[who, THREADS] for who in errors
        }
    if platform != "CPU":
        return report.table(["", "", "a step", "force error"], rows)
    report.chart(speeds, f"ns/day on {THREADS} threads", "steps.svg")
    return report.table(["", "", "1 thread", f"{THREADS} threads", "force error"], rows)


def _contenders(
    model: app.Modeller, platform: str, thread_counts: tuple[int, ...], programs: dict[str, str], folder: Path
) -> tuple[_Timers, dict[str, float]]:
    """What times a step of each on each number of threads, and the relative error of its forces."""
    stock, positions = samples.production_system(model.topology), np.array(model.positions._value)
    systems = {OURS: convertSystem(stock, vfswitch=True)}
    exact, steps = _converged_forces(systems[OURS], positions), 2_000_000 // len(positions)
    timers: _Timers = {}
    peer_errors = {}
    for index, (name, program) in enumerate(programs.items()):
        gromacs = Gromacs(folder / str(index), program)
        gromacs.folder.mkdir()
        gromacs_charmm36.write(gromacs, stock, positions)
        peer_errors[name] = _error(gromacs.forces(gromacs_charmm36.SETTINGS), exact)
        gromacs.prepare("timing", gromacs_charmm36.SETTINGS)
        for threads in thread_counts:
            timers[name, threads] = partial(
                gromacs_charmm36.seconds_per_step, gromacs, "timing", threads, max(steps, 100)
            )
    if peer_errors:
        systems[_AS_EXACT] = _tightened(systems[OURS], positions, exact, min(peer_errors.values()))
    errors = {name: _error(_forces(system, positions, platform), exact) for name, system in systems.items()}
    for name, system in systems.items():
        timers |= {(name, n): step_timer(system, positions, steps, platform, n) for n in thread_counts}
    # OpenMM has no force switch, so its error is against its own form. Its PME cannot be held to one thread.
    peer_errors[_STOCK] = _error(
        _forces(stock, positions, platform), _converged_forces(convertSystem(stock), positions)
    )
    timers[_STOCK, THREADS] = step_timer(stock, positions, 2 if platform == "CPU" else steps, platform)
    return timers, errors | peer_errors


def _tightened(system: openmm.System, positions: Reals, exact: Reals, error: float) -> openmm.System:
    """With the loosest Ewald tolerance, in steps of a tenth, whose forces have at most this error."""
    system = copy.deepcopy(system)
    force = next(force for force in system.getForces() if isinstance(force, openmm.NonbondedForce))
    while _error(_forces(system, positions, "CPU"), exact) > error:
        force.setEwaldErrorTolerance(0.9 * force.getEwaldErrorTolerance())
    print(f"An Ewald tolerance of {force.getEwaldErrorTolerance():.1e} gives GROMACS's force error.", flush=True)
    return system


def _forces(system: openmm.System, positions: Reals, platform: str) -> Reals:
    context = openmm.Context(system, openmm.VerletIntegrator(TIME_STEP), openmm.Platform.getPlatformByName(platform))
    context.setPositions(positions)
    return context.getState(getForces=True).getForces(asNumpy=True)._value


def _converged_forces(system: openmm.System, positions: Reals) -> Reals:
    """In double precision, with an Ewald sum that is good to about 1e-6."""
    system = copy.deepcopy(system)
    grid = np.diag(plain(system.getDefaultPeriodicBoxVectors())) / 0.035
    for force in system.getForces():
        if isinstance(force, openmm.NonbondedForce):
            force.setPMEParameters(3.6 / force.getCutoffDistance()._value, *(8 * (int(n) // 8 + 1) for n in grid))
    return _forces(system, positions, "Reference")


def _error(forces: Reals, exact: Reals) -> float:
    return float(np.linalg.norm(forces - exact) / np.linalg.norm(exact))
