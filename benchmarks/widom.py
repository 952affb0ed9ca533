"""The hydration free energy of the example's methane by Widom insertion, which uses no alchemical code."""

import argparse

import numpy as np
import openmm
from openmm import app
from scipy.spatial import cKDTree
from tqdm import trange

from dynamics import TIME_STEP, make_context
from gromacs import Reals
from openmmcharmm import convertSystem

_TEMPERATURE, _KT = 298.15, 0.00831446262 * 298.15
_SWITCH, _CUTOFF = 1.0, 1.2
# Methane mixed with TIP3P's oxygen and hydrogens.
_SIGMA = (0.373 + np.array([0.3150574227, 0.0400013524, 0.0400013524])) / 2
_EPSILON = np.sqrt(1.23 * np.array([0.6363864, 0.192464, 0.192464]))
# Nearer than this to an oxygen, the energy is above 30 kT.
_CORE = 0.25
_TRIALS, _STEPS_PER_FRAME, _BLOCKS = 30_000, 100, 10


def _boltzmann_factor(waters: Reals, side: float, rng: np.random.Generator) -> float:
    """Its mean over random places in a cubic box."""
    points = rng.uniform(0, side, (_TRIALS, 3))
    points = points[cKDTree(waters[:, 0] % side, boxsize=side).query(points)[0] > _CORE]
    d = points[:, None, None] - waters
    r = np.minimum(np.linalg.norm(d - side * np.round(d / side), axis=3), _CUTOFF)

    def power(n: int) -> Reals:
        switched = (r**-n - _CUTOFF**-n) ** 2 / (1 - (_SWITCH / _CUTOFF) ** n)
        return _SIGMA ** (2 * n) * np.where(r < _SWITCH, r ** (-2 * n) - (_SWITCH * _CUTOFF) ** -n, switched)

    return float(np.exp(-(4 * _EPSILON * (power(6) - power(3))).sum(axis=(1, 2)) / _KT).sum() / _TRIALS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picoseconds", type=float, default=150)
    frames = round(parser.parse_args().picoseconds / TIME_STEP / _STEPS_PER_FRAME)
    force_field, water = app.ForceField("charmm36_2024/water.xml"), app.Modeller(app.Topology(), [])
    water.addSolvent(force_field, boxSize=openmm.Vec3(2.7, 2.7, 2.7))
    system = force_field.createSystem(water.topology, app.PME, _CUTOFF, switchDistance=_SWITCH)
    system.addForce(openmm.MonteCarloBarostat(1.01325, _TEMPERATURE))
    integrator = openmm.LangevinMiddleIntegrator(_TEMPERATURE, 1.0, TIME_STEP)
    context = make_context(convertSystem(system, vfswitch=True), water.positions, integrator=integrator)
    openmm.LocalEnergyMinimizer.minimize(context, maxIterations=100)
    # The first velocities hold half a step of the clashing waters' forces.
    context.setVelocitiesToTemperature(_TEMPERATURE)
    integrator.step(15_000)
    rng, rows = np.random.default_rng(), []
    for _ in trange(frames):
        integrator.step(_STEPS_PER_FRAME)
        state = context.getState(getPositions=True)
        volume, waters = state.getPeriodicBoxVolume()._value, state.getPositions(asNumpy=True)._value.reshape(-1, 3, 3)
        rows.append((volume * _boltzmann_factor(waters, volume ** (1 / 3), rng), volume))
    blocks = np.array([part[:, 0].sum() / part[:, 1].sum() for part in np.array_split(np.array(rows), _BLOCKS)])
    value, error = -np.log(blocks.mean()), blocks.std(ddof=1) / _BLOCKS**0.5 / blocks.mean()
    print(f"methane: {value * _KT / 4.184:.2f} ± {error * _KT / 4.184:.2f} kcal/mol")


if __name__ == "__main__":
    main()
