"""Polarisable water: its molecules have 1.85 D alone, and more in the liquid.

For a system of your own, take it from CharmmFiles(psf, crd, *toppar).createSystem(constraints=app.HBonds).
"""

import numpy as np
import openmm
from openmm import app

from openmmcharmm import convertSystem

DEBYE_PER_E_NM = 48.0321

force_field, model = app.ForceField("swm4ndp.xml"), app.Modeller(app.Topology(), [])
model.addSolvent(app.ForceField("tip3p.xml"), boxSize=openmm.Vec3(2.5, 2.5, 2.5))
model.addExtraParticles(force_field)
system = force_field.createSystem(model.topology, app.PME, 1.2, rigidWater=True)
nonbonded = next(force for force in system.getForces() if isinstance(force, openmm.NonbondedForce))
charges = np.array([nonbonded.getParticleParameters(i)[0]._value for i in range(5)])

# The molecules are held at 298 K, and the springs at 1 K.
integrator = openmm.DrudeLangevinIntegrator(298, 5, 1, 20, 0.001)
integrator.setMaxDrudeDistance(0.02)
context = openmm.Context(convertSystem(system), integrator, openmm.Platform.getPlatformByName("CPU"))
context.setPositions(model.positions)
context.computeVirtualSites()
openmm.LocalEnergyMinimizer.minimize(context, maxIterations=30)
integrator.step(500)

waters = context.getState(getPositions=True).getPositions(asNumpy=True)._value.reshape(-1, 5, 3)
print(f"dipole {DEBYE_PER_E_NM * np.linalg.norm(charges @ waters, axis=1).mean():.2f} D")
