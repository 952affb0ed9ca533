"""Turns butane about its middle bond, and plots the parts of the energy to torsion_scan.png."""

from pathlib import Path

import numpy as np
import openmm
from matplotlib.figure import Figure
from openmm import app, unit

from openmmcharmm import CharmmFiles, getEnergyParts

files = CharmmFiles(*(Path(__file__).parent / "inputs").glob("butane.[pc]*"))
context = openmm.Context(files.createSystem(app.NoCutoff), openmm.VerletIntegrator(0.001))

trans = files.positions.value_in_unit(unit.nanometer)
c2, c3 = (atom.index for atom in files.topology.atoms() if atom.name in ("C2", "C3"))
axis = (trans[c3] - trans[c2]) / np.linalg.norm(trans[c3] - trans[c2])
arms = trans[c3:] - trans[c3]
across = arms - np.outer(arms @ axis, axis)

degrees, scan = np.arange(0, 361, 5), []
for turn in np.radians(degrees - 180):
    positions = trans.copy()
    positions[c3:] += across * (np.cos(turn) - 1) + np.cross(axis, arms) * np.sin(turn)
    context.setPositions(positions)
    scan.append(getEnergyParts(context) | {"total": context.getState(getEnergy=True).getPotentialEnergy()})

figure = Figure()
axes = figure.add_subplot(xlabel="C1-C2-C3-C4, degrees", ylabel="kcal/mol, from trans")
for name in ("dihedral", "vdw14", "elec14", "total"):
    energies = np.array([parts[name].value_in_unit(unit.kilocalorie_per_mole) for parts in scan])
    energies -= energies[degrees == 180]
    axes.plot(degrees, energies, label=name)
    print(f"{name:<10}{energies[0]:8.3f} kcal/mol at cis")
axes.legend()
figure.savefig("torsion_scan.png")
