"""Boxes of CHARMM's TIP3P water: energy drift, density, and how time and memory grow with size."""

import copy
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import openmm
from openmm import app

import gromacs_charmm36
import report
from dynamics import THREADS, TIME_STEP, make_context
from gromacs import Gromacs, Reals
from heap import heap_in_use
from openmmcharmm import convertSystem
from openmmcharmm.commands import samples, timing
from openmmcharmm.model.units import plain

GRAMS_PER_DALTON_NM3 = 1.66053907e-3
_SAMPLE_STEPS = 50


def _water_system(count: int, box: Reals) -> openmm.System:
    """Lennard-Jones is in the NonbondedForce, where stock OpenMM is fastest."""
    system, force = openmm.System(), openmm.NonbondedForce()
    hydrogen = 1.008, 0.417, 0.0400013524, 0.192464
    for first in range(0, 3 * count, 3):
        for mass, *parameters in ((15.9994, -0.834, 0.3150574227, 0.6363864), hydrogen, hydrogen):
            system.addParticle(mass)
            force.addParticle(*parameters)
        for i, j, length in ((0, 1, 0.09572), (0, 2, 0.09572), (1, 2, 0.15139)):
            system.addConstraint(first + i, first + j, length)
            force.addException(first + i, first + j, 0.0, 1.0, 0.0)
    force.setNonbondedMethod(force.PME)
    force.setCutoffDistance(1.2)
    force.setUseSwitchingFunction(True)
    force.setSwitchingDistance(1.0)
    system.setDefaultPeriodicBoxVectors(*np.diag(box))
    system.addForce(force)
    return system


def tiled(copies: tuple[int, int, int]) -> tuple[openmm.System, Reals]:
    pdb = app.PDBFile(str(samples.DATA / "tip3p.pdb"))
    side = np.diag(plain(pdb.topology.getPeriodicBoxVectors()._value))
    corners = np.indices(copies).reshape(3, -1).T * side
    positions = (np.array(pdb.positions._value) + corners[:, None]).reshape(-1, 3)
    return _water_system(len(positions) // 3, side * copies), positions


def measure_sizes(rounds: int) -> str:
    timers, memory = {}, {}
    for copies in ((2, 2, 3), (4, 5, 6)):
        stock, positions = tiled(copies)
        name = f"{len(positions):,} atoms"
        for who, system in (("stock", stock), ("ours", convertSystem(stock, vfswitch=True))):
            before = heap_in_use()
            context = make_context(system, positions)
            context.getIntegrator().step(2)
            memory[name, who] = f"{(heap_in_use() - before) / len(positions):.0f}"
            if who == "ours":
                timers[name] = partial(_time_per_atom, context)
            del context
    times = timing.alternate(timers, rounds)
    rows = [[name, f"{1e6 * time:.2f}", memory[name, "ours"], memory[name, "stock"]] for name, time in times.items()]
    return report.table(["", "µs per atom and step", "bytes per atom in the Context", "in stock OpenMM's"], rows)


def _time_per_atom(context: openmm.Context, steps: int = 20) -> float:
    return (
        timing.seconds_for(partial(context.getIntegrator().step, steps)) / steps / context.getSystem().getNumParticles()
    )


def measure_physics(picoseconds: float, programs: dict[str, str]) -> str:
    stock, positions = tiled((1, 1, 1))
    settling = make_context(
        convertSystem(stock), positions, integrator=openmm.LangevinMiddleIntegrator(300, 5, TIME_STEP)
    )
    settling.getIntegrator().step(1000)
    start, count = (
        settling.getState(getPositions=True, getVelocities=True),
        round(picoseconds / TIME_STEP / _SAMPLE_STEPS),
    )
    title = f"{len(positions):,} atoms, {picoseconds:g} ps"
    drifts = [
        [who, *_drift(system, start, count)]
        for who, system in (("openmm-charmm", convertSystem(stock)), ("stock OpenMM", stock))
    ]
    densities = [["openmm-charmm", _density(stock, _our_volumes(stock, start, count))]]
    densities += [
        [who, _density(stock, _gromacs_volumes(program, stock, start, count))]
        for who, program in list(programs.items())[:1]
    ]
    return "\n\n".join(
        [
            report.table([f"NVE, {title}", "drift, kJ/mol/ps", "scatter about the drift, kJ/mol"], drifts),
            report.table([f"300 K, 1 bar, {title}", "density, g/cm³"], densities),
        ]
    )


def _mean_and_error(values: Reals, digits: int, blocks: int = 8) -> str:
    means = [part.mean() for part in np.array_split(values, blocks)]
    return f"{np.mean(means):.{digits}f} ± {np.std(means, ddof=1) / blocks**0.5:.{digits}f}"


def _drift(system: openmm.System, start: openmm.State, count: int) -> list[str]:
    """The error is the scatter of the slopes of parts of the run, as the energy also takes a random walk."""
    context = make_context(system, start.getPositions(), integrator=openmm.VerletIntegrator(TIME_STEP))
    context.setState(start)
    energies = []
    for _ in range(count):
        context.getIntegrator().step(_SAMPLE_STEPS)
        state = context.getState(getEnergy=True)
        energies.append((state.getPotentialEnergy() + state.getKineticEnergy())._value)
    times = _SAMPLE_STEPS * TIME_STEP * np.arange(count)
    slopes = [
        np.polyfit(part[:, 0], part[:, 1], 1)[0] for part in np.array_split(np.column_stack([times, energies]), 4)
    ]
    scatter = np.std(energies - np.polyval(np.polyfit(times, energies, 1), times))
    return [_mean_and_error(np.array(slopes), 3, len(slopes)), f"{scatter:.2f}"]


def _density(system: openmm.System, volumes: Reals) -> str:
    """The first fifth of the run is left out."""
    mass = sum(system.getParticleMass(i)._value for i in range(system.getNumParticles()))
    return _mean_and_error(GRAMS_PER_DALTON_NM3 * mass / volumes[len(volumes) // 5 :], 4)


def _our_volumes(stock: openmm.System, start: openmm.State, count: int) -> Reals:
    system = copy.deepcopy(stock)
    system.addForce(openmm.MonteCarloBarostat(1.0, 300.0, 10))
    context = make_context(convertSystem(system, vfswitch=True), start.getPositions())
    volumes = []
    for _ in range(count):
        context.getIntegrator().step(_SAMPLE_STEPS)
        volumes.append(context.getState().getPeriodicBoxVolume()._value)
    return np.array(volumes)


def _gromacs_volumes(program: str, stock: openmm.System, start: openmm.State, count: int) -> Reals:
    barostat = {"pcoupl": "C-rescale", "tau-p": 1, "compressibility": 4.5e-5, "ref-p": 1}
    output = {"nsteps": count * _SAMPLE_STEPS, "nstenergy": _SAMPLE_STEPS, "nstcalcenergy": _SAMPLE_STEPS}
    with tempfile.TemporaryDirectory() as folder:
        gromacs = Gromacs(Path(folder), program)
        gromacs_charmm36.write(gromacs, stock, start.getPositions(asNumpy=True)._value)
        gromacs.prepare("density", gromacs_charmm36.SETTINGS | barostat | output)
        gromacs.run("density", THREADS)
        gromacs("energy -f density.edr -o volume.xvg -xvg none", "Volume\n")
        return np.loadtxt(gromacs.folder / "volume.xvg")[:, 1]
