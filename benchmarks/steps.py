"""Times whole steps of dynamics: stock OpenMM, the converted System, GROMACS and LAMMPS."""

import copy
import tempfile
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import openmm
from openmm import app

import gromacs_charmm36
import report
import workloads
from bonded_peers import live_lammps
from dynamics import THREADS, TIME_STEP, make_context
from gromacs import Gromacs, Reals
from openmmcharmm import LammpsFiles, convertSystem
from openmmcharmm.commands import samples, timing
from openmmcharmm.model.units import plain

OURS = "openmm-charmm"


def measure(platform: str, rounds: int, programs: dict[str, str]) -> str:
    """`programs` are builds of GROMACS, by label."""
    models = {"villin in water": samples.villin()} | ({"POPC": workloads.bilayer()} if platform == "CPU" else {})
    rows = []
    for name, model in models.items():
        with tempfile.TemporaryDirectory() as folder:
            times, errors = _contest(model, platform, rounds, programs if platform == "CPU" else {}, Path(folder))
        rows += [
            [name, who, _speed(seconds), f"{seconds / times[OURS]:.2f}", f"{errors[who]:.1e}"]
            for who, seconds in times.items()
        ]
    text = report.table(["", "", "a step", "time, relative to ours", "force error"], rows)
    return f"{text}\n\n{_rhodopsin(rounds)}" if platform == "CPU" else text


def _speed(seconds: float) -> str:
    return f"{1e3 * seconds:.1f} ms, {86.4 * TIME_STEP / seconds:.2f} ns/day"


def _contest(
    model: app.Modeller, platform: str, rounds: int, programs: dict[str, str], folder: Path
) -> tuple[dict[str, float], dict[str, float]]:
    """Each contender's seconds for a step, and the relative error of its forces."""
    stock, positions = samples.production_system(model.topology), np.array(model.positions._value)
    converted = convertSystem(stock, vfswitch=True)
    exact, steps = _converged_forces(converted, positions), 2_000_000 // len(positions)
    timers: dict[str, Callable[[], float]] = {}
    errors = {}
    # OpenMM has no force switch, so its error is against its own form.
    for name, system, count in ((OURS, converted, steps), ("stock OpenMM", stock, 3 if platform == "CPU" else steps)):
        own_exact = exact if name == OURS else _converged_forces(convertSystem(stock), positions)
        errors[name] = _error(_forces(system, positions, platform), own_exact)
        context = make_context(system, positions, platform)
        context.getIntegrator().step(count)
        timers[name] = partial(timing.step_time, context, count)
    for index, (name, program) in enumerate(programs.items()):
        gromacs = Gromacs(folder / str(index), program)
        gromacs.folder.mkdir()
        gromacs_charmm36.write(gromacs, stock, positions)
        errors[name] = _error(gromacs.forces(gromacs_charmm36.SETTINGS), exact)
        gromacs.prepare("timing", gromacs_charmm36.SETTINGS)
        timers[name] = partial(gromacs_charmm36.seconds_per_step, gromacs, "timing", THREADS, max(steps, 100))
    return timing.alternate(timers, rounds), errors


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


def _rhodopsin(rounds: int, steps: int = 25) -> str:
    script = workloads.rhodopsin_script()
    files = LammpsFiles(script)
    system = files.createSystem(shake=True)
    system.addForce(openmm.MonteCarloBarostat(1.0, 300.0, steps))
    context = make_context(system, files.positions)
    text = script.read_text().replace("data.rhodo", f'"{script.parent}/data.rhodo"')
    with (
        closing(live_lammps.start("-sf", "omp", "-pk", "omp", str(THREADS))) as lmp,
        tempfile.TemporaryDirectory() as folder,
    ):
        lmp.commands_string(text[: text.rindex("\nrun")])
        times = timing.alternate(
            {
                OURS: partial(timing.step_time, context, steps),
                "LAMMPS omp": partial(live_lammps.seconds_per_step, lmp, steps, Path(folder, "log")),
            },
            rounds,
        )
    rows = [["rhodopsin", who, _speed(seconds), f"{seconds / times[OURS]:.2f}"] for who, seconds in times.items()]
    return report.table(["", "", "a step", "time, relative to ours"], rows)
