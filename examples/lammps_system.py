"""Runs the system of a LAMMPS script in OpenMM. Usage: python lammps_system.py [SCRIPT]"""

import sys
from pathlib import Path

import openmm
from openmm import app
from openmm.unit import kelvin, picosecond

from openmmcharmm import LammpsFiles

files = LammpsFiles(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent / "inputs" / "in.butane")
system = files.createSystem(shake=True)

integrator = openmm.LangevinMiddleIntegrator(270 * kelvin, 1 / picosecond, 0.002 * picosecond)
simulation = app.Simulation(files.topology, system, integrator)
simulation.context.setPositions(files.positions)
simulation.context.setVelocitiesToTemperature(270 * kelvin)
simulation.reporters.append(app.StateDataReporter(sys.stdout, 10, step=True, potentialEnergy=True, temperature=True))
simulation.step(50)
