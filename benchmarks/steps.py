"""Times whole steps of dynamics, before and after convertSystem()."""

import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openmm
from openmm import app

import report
import workloads
from bonded_peers import live_lammps
from openmmcharmm import CharmmLennardJonesForce, LammpsFiles, convertSystem
from openmmcharmm.commands import samples, timing
from openmmcharmm.forces import CharmmBondedForce

_THREADS = 2
_STEPS = 10
_TIME_STEP = 0.002


def measure(platform: str, rounds: int) -> str:
    models = {"villin in water": samples.villin()} | ({"POPC": workloads.bilayer()} if platform == "CPU" else {})
    headings = ["", "stock", "converted", "speed-up", "of Lennard-Jones alone", "bonded share", "forces differ by"]
    text = report.table(
        headings, [[name, *_stock_and_converted(model, platform, rounds)] for name, model in models.items()]
    )
    return "\n\n".join([text, _rhodopsin(rounds), _drift()]) if platform == "CPU" else text


def _context(system: openmm.System, positions: Any, platform: str, integrator: Any = None) -> openmm.Context:
    integrator = integrator or openmm.LangevinMiddleIntegrator(300.0, 1.0, _TIME_STEP)
    properties = {"Threads": str(_THREADS)} if platform == "CPU" else {}
    context = openmm.Context(system, integrator, openmm.Platform.getPlatformByName(platform), properties)
    context.setPositions(positions)
    context.applyConstraints(1e-6)
    context.setVelocitiesToTemperature(300, 1)
    return context


def _speed(seconds: float) -> str:
    return f"{1e3 * seconds:.0f} ms, {86.4 * _TIME_STEP / seconds:.2f} ns/day"


def _stock_and_converted(model: app.Modeller, platform: str, rounds: int) -> list[str]:
    stock = samples.production_system(model.topology)
    systems = {"stock": stock, "converted": convertSystem(stock)}
    for system in systems.values():
        for force in system.getForces():
            is_lennard_jones = isinstance(force, CharmmLennardJonesForce | openmm.CustomNonbondedForce)
            force.setForceGroup(1 if is_lennard_jones else 2 * isinstance(force, CharmmBondedForce))
    contexts = {name: _context(system, model.positions, platform) for name, system in systems.items()}
    before, after = (c.getState(getForces=True).getForces(asNumpy=True)._value for c in contexts.values())
    steps = timing.alternate({name: partial(timing.step_time, c, _STEPS) for name, c in contexts.items()}, rounds)
    lennard_jones = timing.alternate(
        {name: partial(timing.force_time, c, 3, groups=1 << 1) for name, c in contexts.items()}, 3
    )
    return [
        *map(_speed, steps.values()),
        *(f"{times['stock'] / times['converted']:.1f}" for times in (steps, lennard_jones)),
        f"{timing.force_time(contexts['converted'], 30, groups=1 << 2) / steps['converted']:.1%}",
        f"{np.linalg.norm(after - before) / np.linalg.norm(before):.0e}",
    ]


def _rhodopsin(rounds: int) -> str:
    script = workloads.rhodopsin_script()
    files = LammpsFiles(script)
    context = _context(files.createSystem(shake=True), files.positions, "CPU")
    text = script.read_text().replace("data.rhodo", f'"{script.parent}/data.rhodo"')
    with (
        closing(live_lammps.start("-sf", "omp", "-pk", "omp", str(_THREADS))) as lmp,
        tempfile.TemporaryDirectory() as folder,
    ):
        lmp.commands_string(text[: text.rindex("\nrun")])
        times = timing.alternate(
            {
                "LAMMPS omp": partial(live_lammps.seconds_per_step, lmp, 2 * _STEPS, Path(folder, "log")),
                "openmm-charmm": partial(timing.step_time, context, 2 * _STEPS),
            },
            rounds,
        )
    ratio = times["LAMMPS omp"] / times["openmm-charmm"]
    return report.table(["", *times, "speed-up"], [["rhodopsin", *map(_speed, times.values()), f"{ratio:.1f}"]])


def _drift(samples_taken: int = 100) -> str:
    water = app.Modeller(app.Topology(), [])
    force_field = samples.charmm36(water.topology)
    water.addSolvent(force_field, boxSize=openmm.Vec3(2.5, 2.5, 2.5))
    stock = samples.production_system(water.topology, force_field)
    settling = _context(convertSystem(stock), water.positions, "CPU", openmm.LangevinMiddleIntegrator(300, 10, 0.001))
    openmm.LocalEnergyMinimizer.minimize(settling, maxIterations=50)
    settling.setVelocitiesToTemperature(300, 1)
    settling.getIntegrator().step(500)
    rows = []
    for name, system in (("stock", stock), ("converted", convertSystem(stock))):
        context = _context(system, water.positions, "CPU", openmm.VerletIntegrator(_TIME_STEP))
        context.setState(settling.getState(getPositions=True, getVelocities=True))
        energies = []
        for _ in range(samples_taken):
            context.getIntegrator().step(_STEPS)
            state = context.getState(getEnergy=True)
            energies.append((state.getPotentialEnergy() + state.getKineticEnergy())._value)
        (slope, _), covariance = np.polyfit(_STEPS * _TIME_STEP * np.arange(samples_taken), energies, 1, cov=True)
        rows.append([name, f"{slope:.2f} ± {covariance[0, 0] ** 0.5:.2f}", f"{np.std(energies):.2f}"])
    title = f"NVE, {stock.getNumParticles():,} atoms of water, {samples_taken * _STEPS * _TIME_STEP:g} ps"
    return report.table([title, "drift, kJ/mol/ps", "standard deviation, kJ/mol"], rows)
