"""Villin with a CGenFF ligand: from a stream file to a run, the residues that hold the ligand, and LAMMPS input.

It writes residues.png and the folder lammps.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import openmm
from openmm import app, unit

from openmmcharmm import EnergyAnalysis, convertSystem, loadCharmmToppar, writeLammpsFiles
from openmmcharmm.commands import samples

INPUTS = Path(__file__).parent / "inputs"

model = samples.villin(solvated=False)
protein = list(model.topology.residues())
# As app.ForceField("charmm36_2024.xml", "charmm36_2024/water.xml"), less the residues that make that slow to load.
force_field = samples.charmm36(model.topology)
loadCharmmToppar(force_field, INPUTS / "ligand.str")

# The ligand's PDB file has its bonds. It lies on the surface of the protein.
pdb = app.PDBFile(str(INPUTS / "ligand.pdb"))
model.add(pdb.topology, pdb.positions)
model.addExtraParticles(force_field)
model.addSolvent(force_field, padding=0.9)
ligand = [atom for atom in model.topology.atoms() if atom.residue.name == "CBZ"]

system = force_field.createSystem(model.topology, app.PME, 1.2, app.HBonds, switchDistance=1.0)
system = convertSystem(system, vfswitch=True)
simulation = app.Simulation(model.topology, system, openmm.LangevinMiddleIntegrator(300, 1, 0.002))
simulation.context.setPositions(model.positions)
simulation.context.computeVirtualSites()
simulation.minimizeEnergy(maxIterations=100)

analysis, owners = EnergyAnalysis(system), [atom.residue.index for atom in model.topology.atoms()]
frames = []
for _ in range(10):
    simulation.step(50)
    shares = analysis.compute(simulation.context.getState(getPositions=True)).perAtom(partners=ligand)
    frames.append([np.bincount(owners, shares[term] / unit.kilocalorie_per_mole) for term in ("vdw", "elec")])
vdw, elec = np.mean(frames, axis=0)[:, : len(protein)]
strongest = np.argsort(vdw + elec)[:8]
labels = [f"{protein[index].name}{protein[index].id}" for index in strongest]
for label, index in zip(labels, strongest, strict=True):
    print(f"{label} {vdw[index] + elec[index]:.2f} kcal/mol")

plt.figure(figsize=(6, 3.2), layout="constrained")
for name, values, shift in (("Lennard-Jones", vdw, -0.2), ("Coulomb", elec, 0.2)):
    plt.bar(np.arange(len(labels)) + shift, values[strongest], 0.4, label=name)
plt.xticks(range(len(labels)), labels)
plt.ylabel("energy with the ligand, kcal/mol")
plt.legend()
plt.savefig("residues.png", dpi=110)

# LAMMPS has no lone pairs, so this is the protein in its water.
model = app.Modeller(model.topology, simulation.context.getState(getPositions=True).getPositions())
model.delete(ligand)
system = force_field.createSystem(model.topology, app.PME, 1.2, app.HBonds, switchDistance=1.0)
writeLammpsFiles(convertSystem(system, vfswitch=True), model.topology, model.positions, "lammps")
