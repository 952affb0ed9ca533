"""Run on the idle driver: has OpenMM compile every option of every force in the precision given."""

import ctypes
import os
import sys

import backends
import molecules
from bonded_peers import in_openmm
from openmmcharmm import CharmmLennardJonesForce
from openmmcharmm.wrapping import libraries

ctypes.CDLL(str(libraries.plugin_path("CUDA")), os.RTLD_NOW)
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
for form in range(5):
    wells = CharmmLennardJonesForce()
    wells.addParticles([wells.addAtomType(0.3, 0.1)] * len(terms.positions))
    wells.setNonbondedMethod(wells.CutoffPeriodic)
    wells.setSwitchingDistance(1.0)
    wells.setLJMethod(form)
    system.addForce(wells)
properties = {"Precision": sys.argv[1], "TempDirectory": sys.argv[2]}
backends.evaluate(backends.Backend("", "CUDA", 0, properties).context(system, terms.positions))
