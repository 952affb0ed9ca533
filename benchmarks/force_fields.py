"""Steps with LJ-PME beside GROMACS, and with the Drude model beside additive water."""

import tempfile
from pathlib import Path

import numpy as np
import openmm
from openmm import app

import report
import steps
import water
import workloads
from drude_files import salt_water
from dynamics import TIME_STEP, make_context, paired_ratio, step_timer
from openmmcharmm import CharmmFiles, convertSystem

_DEBYE_PER_E_NM = 48.0321
_DRUDE_STEP, _SAMPLE_STEPS = 0.001, 100


def measure_ljpme(rounds: int, programs: dict[str, str]) -> str:
    return steps.table_of({"POPC": workloads.bilayer()}, "CPU", rounds, programs, has_ljpme=True)[0]


def measure_drude(rounds: int) -> str:
    additive, places = water.tiled((2, 2, 2))
    plain = step_timer(convertSystem(additive, vfswitch=True), places, 25)
    rows = []
    for label, ions in (("SWM4-NDP water", 0.0), ("with 0.15 mol/l of salt and NBTHOLE", 1 / 185)):
        system, positions = _drude_system(2, ions)
        timer = step_timer(system, positions, 25, integrator=_drude_integrator())
        ratio = paired_ratio(timer, plain, 2 * rounds) * len(places) / len(positions)
        rows.append([label, f"{len(positions):,}", f"{ratio:.2f}"])
    return report.table(["", "particles", "time for each particle, against TIP3P"], rows)


def measure_swm4(picoseconds: float) -> str:
    """At 298.15 K and 1 atm, after a fifth as long again that is not counted."""
    system, positions = _drude_system(1, 0.0)
    system.addForce(openmm.MonteCarloBarostat(1.01325, 298.15))
    context = make_context(system, positions, integrator=_drude_integrator())
    force = next(force for force in system.getForces() if isinstance(force, openmm.NonbondedForce))
    charges = np.array([force.getParticleParameters(i)[0]._value for i in range(5)])
    mass = sum(system.getParticleMass(i)._value for i in range(len(positions)))
    count, samples = round(picoseconds / _DRUDE_STEP / _SAMPLE_STEPS), []
    for _ in range(count + count // 5):
        context.getIntegrator().step(_SAMPLE_STEPS)
        state = context.getState(getPositions=True)
        dipoles = charges @ state.getPositions(asNumpy=True)._value.reshape(-1, 5, 3)
        density = water.GRAMS_PER_DALTON_NM3 * mass / state.getPeriodicBoxVolume()._value
        samples.append((density, _DEBYE_PER_E_NM * np.linalg.norm(dipoles, axis=1).mean()))
    blocks = np.array([block.mean(axis=0) for block in np.array_split(np.array(samples[-count:]), 5)])
    cells = [f"{mean:.3f} ± {error:.3f}" for mean, error in zip(blocks.mean(0), blocks.std(0) / 2, strict=True)]
    return report.table(["", "density, g/cm³", "mean dipole, D"], [[f"SWM4-NDP, {picoseconds:g} ps", *cells]])


def _drude_system(copies: int, ions_per_water: float) -> tuple[openmm.System, openmm.unit.Quantity]:
    sample = salt_water(copies, ions_per_water)
    with tempfile.TemporaryDirectory() as folder:
        files = CharmmFiles(*sample.write(Path(folder)), box=[sample.side / 10] * 3)
    system = files.createSystem(app.PME, constraints=app.HBonds)
    for force in system.getForces():
        if hasattr(force, "setLJMethod"):
            force.setUseDispersionCorrection(True)
    context = make_context(system, files.positions, integrator=openmm.VerletIntegrator(TIME_STEP))
    openmm.LocalEnergyMinimizer.minimize(context, maxIterations=20)
    return system, context.getState(getPositions=True).getPositions(asNumpy=True)


def _drude_integrator() -> openmm.DrudeLangevinIntegrator:
    integrator = openmm.DrudeLangevinIntegrator(298.15, 5, 1, 20, _DRUDE_STEP)
    integrator.setMaxDrudeDistance(0.02)
    return integrator
