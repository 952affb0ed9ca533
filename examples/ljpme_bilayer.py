"""What a cutoff leaves out of a POPC bilayer's Lennard-Jones energy, and a few steps with LJ-PME."""

from pathlib import Path

import openmm
from openmm import app, unit

from openmmcharmm import CharmmLennardJonesForce, convertSystem
from openmmcharmm.commands.samples import charmm36

pdb = app.PDBFile(str(Path(app.__file__).parent / "data" / "POPC.pdb"))
# This is CHARMM36, cut down to these residues so that it loads quickly. For production use the C36/LJ-PME lipids.
force_field = charmm36(pdb.topology)

for name, cutoff, switch in [("vfswitch", 1.2, 1.0), ("ljpme", 1.0, None), ("ljpme", 1.2, None)]:
    system = force_field.createSystem(pdb.topology, app.PME, cutoff, app.HBonds, switchDistance=switch)
    system = convertSystem(system, **{name: True})
    for force in system.getForces():
        force.setForceGroup(int(isinstance(force, CharmmLennardJonesForce)))
    integrator = openmm.LangevinMiddleIntegrator(303, 1, 0.002)
    context = openmm.Context(system, integrator, openmm.Platform.getPlatformByName("CPU"))
    context.setPositions(pdb.positions)
    energy = context.getState(getEnergy=True, groups={1}).getPotentialEnergy()
    print(f"{name}@{cutoff} {energy.value_in_unit(unit.kilocalorie_per_mole):.1f} kcal/mol")
    integrator.step(10)
