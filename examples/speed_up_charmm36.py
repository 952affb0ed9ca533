"""An ordinary CHARMM36 script, with the one line that puts it on the plugin's forces."""

import sys
from pathlib import Path

import openmm
from openmm import app
from openmm.unit import kelvin, nanometer, picosecond

from openmmcharmm import convertSystem

pdb = app.PDBFile(str(Path(app.__file__).parent / "data" / "test.pdb"))
# Not charmm36.xml, which lacks impropers. This file takes OpenMM half a minute.
force_field = app.ForceField("charmm36_2024.xml", "charmm36_2024/water.xml")
system = force_field.createSystem(pdb.topology, app.PME, 1.2 * nanometer, app.HBonds, switchDistance=1.0 * nanometer)
integrator = openmm.LangevinMiddleIntegrator(300 * kelvin, 1 / picosecond, 0.002 * picosecond)

# Last, because code that edits the System looks for its terms in OpenMM's own forces.
system = convertSystem(system)
simulation = app.Simulation(pdb.topology, system, integrator, openmm.Platform.getPlatformByName("CPU"))
simulation.context.setPositions(pdb.positions)
simulation.reporters.append(app.StateDataReporter(sys.stdout, 5, step=True, potentialEnergy=True, speed=True))
simulation.step(10)
