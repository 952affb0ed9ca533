"""The hydration free energy of a small molecule under force-switched CHARMM36, by MBAR and by integration.

It writes overlap.png.
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import openmm
import pymbar
from openmm import app, unit
from tqdm import tqdm

from openmmcharmm import convertSystem, createAlchemicalSystem, getLambdaDerivatives

TEMPERATURE, TIME_STEP, STEPS_PER_SAMPLE = 298.15 * unit.kelvin, 0.002, 100
KT = unit.MOLAR_GAS_CONSTANT_R * TEMPERATURE
# lambda_electrostatics and lambda_sterics. The charges go first, because only Lennard-Jones has a soft core.
DISCHARGING = [(1.0, 1.0), (0.8, 1.0), (0.55, 1.0), (0.3, 1.0), (0.0, 1.0)]
VANISHING = [(0.0, sterics) for sterics in (1.0, 0.7, 0.5, 0.4, 0.3, 0.25, 0.2, 0.1, 0.0)]

# Each atom's element, position in nm, and the atom that it is bonded to.
MOLECULES = {
    "methanol": [
        ("C", (0, 0, 0), None),
        ("O", (0.142, 0, 0), 0),
        ("H", (0.17, 0.092, 0), 1),
        ("H", (-0.038, -0.104, 0), 0),
        ("H", (-0.038, 0.052, 0.09), 0),
        ("H", (-0.038, 0.052, -0.09), 0),
    ],
    "methane": [("C", (0, 0, 0), None)],
}


def molecule(name: str) -> app.Modeller:
    topology = app.Topology()
    residue = topology.addResidue(name, topology.addChain())
    atoms = []
    for symbol, _, partner in MOLECULES[name]:
        atoms.append(topology.addAtom(symbol, app.Element.getBySymbol(symbol), residue))
        if partner is not None:
            topology.addBond(atoms[partner], atoms[-1])
    return app.Modeller(topology, [openmm.Vec3(*position) for _, position, _ in MOLECULES[name]] * unit.nanometer)


def set_window(context: openmm.Context, window: tuple[float, float]) -> None:
    context.setParameter("lambda_electrostatics", window[0])
    context.setParameter("lambda_sterics", window[1])


def sample(context: openmm.Context, windows: list[tuple[float, float]], count: int, label: str) -> list[np.ndarray]:
    """For each window and sample: the energy in every window and then the two dU/dλ, over kT. pV is the same in all."""
    openmm.LocalEnergyMinimizer.minimize(context, maxIterations=100)
    context.setVelocitiesToTemperature(TEMPERATURE)
    kept = []
    with tqdm(total=(len(windows) + 1) * count, desc=label, unit=" samples") as progress:
        # The first window runs twice, so that the box can settle.
        for window in [windows[0], *windows]:
            rows = np.empty((count, len(windows) + 2))
            for row in rows:
                set_window(context, window)
                context.getIntegrator().step(STEPS_PER_SAMPLE)
                slopes = getLambdaDerivatives(context)
                row[-2:] = slopes["lambda_electrostatics"] / KT, slopes["lambda_sterics"] / KT
                for index, other in enumerate(windows):
                    set_window(context, other)
                    row[index] = context.getState(getEnergy=True).getPotentialEnergy() / KT
                progress.update()
            kept.append(rows[count // 10 :])
    return kept[1:]


def by_mbar(samples: list[np.ndarray]) -> tuple[np.ndarray, pymbar.MBAR]:
    """The cost of turning the solute off and its standard error, over kT, from the independent samples."""
    kept = [rows[pymbar.timeseries.subsample_correlated_data(rows[:, 0] - rows[:, 1]), :-2] for rows in samples]
    mbar = pymbar.MBAR(np.concatenate(kept).T, [len(rows) for rows in kept], solver_protocol="robust")
    found = mbar.compute_free_energy_differences()
    return np.array([found["Delta_f"][0, -1], found["dDelta_f"][0, -1]]), mbar


def by_integration(samples: list[np.ndarray], windows: list[tuple[float, float]]) -> np.ndarray:
    """The same by thermodynamic integration, with the trapezoidal rule along the path."""
    steps = np.diff(windows, axis=0, prepend=windows[:1], append=windows[-1:])
    shares = [rows[:, -2:] @ weights for rows, weights in zip(samples, (steps[1:] + steps[:-1]) / 2, strict=True)]
    variance = sum(one.var() * pymbar.timeseries.statistical_inefficiency(one) / len(one) for one in shares)
    return np.array([sum(one.mean() for one in shares), np.sqrt(variance)])


def context_for(system: openmm.System, model: app.Modeller, *platform: openmm.Platform) -> openmm.Context:
    system = createAlchemicalSystem(system, next(model.topology.residues()).atoms())
    context = openmm.Context(system, openmm.LangevinMiddleIntegrator(TEMPERATURE, 1.0, TIME_STEP), *platform)
    context.setPositions(model.positions)
    return context


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("solute", nargs="?", choices=list(MOLECULES), default="methanol")
parser.add_argument("--picoseconds", type=float, default=50, help="the length of each window")
options = parser.parse_args()
samples = max(round(options.picoseconds / TIME_STEP / STEPS_PER_SAMPLE), 3)
is_polar = options.solute == "methanol"
force_field = app.ForceField("charmm36_2024/water.xml", str(Path(__file__).parent / "inputs" / "solutes.xml"))

model = molecule(options.solute)
model.addSolvent(force_field, boxSize=openmm.Vec3(2.7, 2.7, 2.7))
system = force_field.createSystem(model.topology, app.PME, 1.2, app.HBonds, switchDistance=1.0)
system.addForce(openmm.MonteCarloBarostat(1 * unit.atmosphere, TEMPERATURE))
windows = DISCHARGING[:-1] * is_polar + VANISHING
found = sample(context_for(convertSystem(system, vfswitch=True), model), windows, samples, "water")
cost, mbar = by_mbar(found)
in_water = {"MBAR": cost, "TI": by_integration(found, windows)}
in_vacuum = dict.fromkeys(in_water, np.zeros(2))

# The solute's own charges were turned off too, so the cycle closes in vacuum.
if is_polar:
    model = molecule(options.solute)
    system = force_field.createSystem(model.topology, constraints=app.HBonds, removeCMMotion=False)
    found = sample(
        context_for(system, model, openmm.Platform.getPlatformByName("Reference")), DISCHARGING, samples, "vacuum"
    )
    in_vacuum = {"MBAR": by_mbar(found)[0], "TI": by_integration(found, DISCHARGING)}
for method in in_water:
    water, vacuum = (leg[method] * KT.value_in_unit(unit.kilocalorie_per_mole) for leg in (in_water, in_vacuum))
    print(f"{options.solute}, {method}: {vacuum[0] - water[0]:.2f} ± {np.hypot(vacuum[1], water[1]):.2f} kcal/mol")

plt.imshow(mbar.compute_overlap()["matrix"], cmap="Blues", vmin=0)
plt.colorbar(label="overlap, which should be above 0.03 between neighbours")
plt.xticks(range(len(windows)))
plt.yticks(
    range(len(windows)), [f"{index}: {elec:.2f}, {sterics:.2f}" for index, (elec, sterics) in enumerate(windows)]
)
plt.xlabel("window")
plt.ylabel("window: lambda_electrostatics, lambda_sterics")
plt.savefig("overlap.png", dpi=150, bbox_inches="tight")
