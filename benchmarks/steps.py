"""Times whole steps of CHARMM36: the converted System, GROMACS and stock OpenMM."""

import copy
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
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
from openmmcharmm.wrapping import libraries

_STOCK = "stock OpenMM"


@dataclass
class _Row:
    error: float
    timers: dict[int, Callable[[], float]]
    """By the number of threads."""
    relative_to: str


def measure(platform: str, rounds: int, programs: dict[str, str]) -> str:
    """`programs` are builds of GROMACS, by label."""
    models = {"villin": samples.villin()} | ({"POPC": workloads.bilayer()} if platform == "CPU" else {})
    text, speeds = table_of(models, platform, rounds, programs if platform == "CPU" else {})
    if platform == "CPU":
        report.chart(speeds, f"ns/day on {THREADS} threads", "steps.svg")
    return text


def table_of(
    models: dict[str, app.Modeller], platform: str, rounds: int, programs: dict[str, str], has_ljpme: bool = False
) -> tuple[str, dict[str, dict[str, float]]]:
    """And the ns/day of each. With LJ-PME the cutoff is 1.0 nm."""
    thread_counts = (1, THREADS) if platform == "CPU" else (THREADS,)
    rows, speeds = [], {}
    for name, model in models.items():
        with tempfile.TemporaryDirectory() as folder:
            found = _contenders(model, platform, thread_counts, programs, Path(folder), has_ljpme)
            timers = {(who, n): row.timers[n] for n in thread_counts for who, row in found.items() if n in row.timers}
            times = timing.alternate(timers, rounds)
        for who, row in found.items():
            cells = [
                describe_speed(times[who, n], times[row.relative_to, n]) if n in row.timers else ""
                for n in thread_counts
            ]
            rows.append([name, who, *cells, f"{row.error:.1e}"])
        speeds[f"{name}, {model.topology.getNumAtoms():,} atoms"] = {
            who: 86.4 * TIME_STEP / times[who, THREADS] for who in found
        }
    headings = ["1 thread", f"{THREADS} threads"] if platform == "CPU" else ["a step"]
    return report.table(["", "", *headings, "force error"], rows), speeds


def _contenders(
    model: app.Modeller,
    platform: str,
    thread_counts: tuple[int, ...],
    programs: dict[str, str],
    folder: Path,
    has_ljpme: bool,
) -> dict[str, _Row]:
    """Each build of GROMACS follows the plugin at its force error, with its instruction set if the plugin has that."""
    stock, positions = samples.production_system(model.topology), np.array(model.positions._value)
    settings, source = gromacs_charmm36.SETTINGS | (gromacs_charmm36.LJPME if has_ljpme else {}), stock
    if has_ljpme:
        source = samples.charmm36(model.topology).createSystem(model.topology, app.PME, settings["rvdw"], app.HBonds)
    converted = convertSystem(source, vfswitch=not has_ljpme, ljpme=has_ljpme)
    exact, steps = _converged_forces(converted, positions), 3_000_000 // len(positions)

    def ours(system: openmm.System, label: str, simd: str = "") -> dict[str, _Row]:
        timers = {n: step_timer(system, positions, steps, platform, n, simd) for n in thread_counts}
        return {label: _Row(_error(_forces(system, positions, platform), exact), timers, label)}

    found: dict[str, _Row] = {}
    for index, (name, program) in enumerate(programs.items()):
        gromacs = Gromacs(folder / str(index), program)
        gromacs.folder.mkdir()
        gromacs_charmm36.write(gromacs, stock, positions)
        error = _error(gromacs.forces(settings), exact)
        gromacs.prepare("timing", settings)
        available = list(libraries.instruction_sets())
        simd = next((one for one in available if one in name.lower().replace("_", "")), available[0])
        if (label := f"{OURS}, {simd}") not in found:
            found |= ours(_tightened(converted, positions, exact, error), label, simd)
        timer = partial(gromacs_charmm36.seconds_per_step, gromacs, "timing", steps=max(steps, 100))
        found[name] = _Row(error, {n: partial(timer, n) for n in thread_counts}, label)
    found |= ours(converted, label := f"{OURS}, OpenMM's tolerance" if found else OURS)
    if has_ljpme:
        return found
    # OpenMM has no force switch, so its error is against its own form. Its PME cannot be held to one thread.
    error = _error(_forces(stock, positions, platform), _converged_forces(convertSystem(stock), positions))
    timers = {THREADS: step_timer(stock, positions, 2 if platform == "CPU" else steps, platform)}
    return found | {_STOCK: _Row(error, timers, label)}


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
        if hasattr(force, "setPMEParameters"):
            force.setPMEParameters(3.6 / force.getCutoffDistance()._value, *(8 * (int(n) // 8 + 1) for n in grid))
    return _forces(system, positions, "Reference")


def _error(forces: Reals, exact: Reals) -> float:
    return float(np.linalg.norm(forces - exact) / np.linalg.norm(exact))
