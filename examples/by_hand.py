"""Adds the forces by hand, to a chain of four carbon atoms."""

import openmm
from openmm.unit import angstrom, degree, kilocalorie_per_mole, radian

from openmmcharmm import CharmmAngleForce, CharmmDihedralForce, getEnergyParts

kcal = kilocalorie_per_mole
system = openmm.System()
for _ in range(4):
    system.addParticle(12.011)

# Each K is as a CHARMM parameter file gives it, with no factor 1/2.
angles = CharmmAngleForce()
bend = angles.addAngleType(58.0 * kcal / radian**2, 115.0 * degree, 8.0 * kcal / angstrom**2, 2.561 * angstrom)
angles.addAngles([[0, 1, 2], [1, 2, 3]], bend)
system.addForce(angles)

dihedrals = CharmmDihedralForce()
twist = dihedrals.addDihedralType(0.15 * kcal, periodicity=1, phase=0.0, weight=1.0)
dihedrals.addDihedral(0, 1, 2, 3, twist, chargeProd=0.0729, sigma=3.385 * angstrom, epsilon=0.01 * kcal)
dihedrals.setCoulombConstant(CharmmDihedralForce.CoulombConstantCHARMM)
system.addForce(dihedrals)

context = openmm.Context(system, openmm.VerletIntegrator(0.001))
context.setPositions([[-0.05, 0.14, 0.0], [0.0, 0.0, 0.0], [0.153, 0.0, 0.0], [0.21, 0.07, 0.12]])
for name, energy in getEnergyParts(context).items():
    print(f"{name:<14}{energy.value_in_unit(kcal):10.5f} kcal/mol")
