"""Run on an idle stand-in: has OpenMM generate every option of every force, for the platform and precision given."""

import ctypes
import os
import sys

import backends
import molecules
from bonded_peers import in_openmm
from openmmcharmm import CharmmCoulombForce, CharmmLennardJonesForce
from openmmcharmm.wrapping import libraries

platform, precision, folder = sys.argv[1:]
ctypes.CDLL(str(libraries.plugin_path(platform)), os.RTLD_NOW)
terms = molecules.random_terms()
system = in_openmm.system_of(terms, [])
for method in molecules.METHODS:
    for periodic in (False, True):
        forces = molecules.plugin_forces(terms, method)
        if periodic:
            molecules.scale_every_part(*forces)
        for force in forces:
            force.setUsesPeriodicBoundaryConditions(periodic)
            system.addForce(force)
for form, coulomb_method in enumerate([0, 1, 2, 3, 5]):
    lennard_jones, coulomb = CharmmLennardJonesForce(), CharmmCoulombForce()
    lennard_jones.addParticles([lennard_jones.addAtomType(0.3, 0.1)] * len(terms.positions))
    lennard_jones.setLJMethod(form)
    coulomb.addParticles(terms.charges)
    coulomb.setCoulombMethod(coulomb_method)
    coulomb.setUseDistanceDielectric(form > 2)
    for force in (lennard_jones, coulomb):
        force.setNonbondedMethod(force.CutoffPeriodic)
        force.setSwitchingDistance(1.0)
        if form % 2:
            force.addAlchemicalParticle(0)
            force.setAlchemicalParameter("lambda_solute")
        system.addForce(force)
properties = {"Precision": precision, "TempDirectory": folder}
backends.evaluate(backends.Backend("", platform, 0, properties).context(system, terms.positions))
