"""Run on the idle driver: has OpenMM compile every option of every force in the precision given."""

import ctypes
import os
import sys

import backends
import molecules
from bonded_peers import in_openmm
from openmmcharmm import _libraries

ctypes.CDLL(str(_libraries.plugin_path("CUDA")), os.RTLD_NOW)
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
properties = {"Precision": sys.argv[1], "TempDirectory": sys.argv[2]}
backends.evaluate(backends.Backend("", "CUDA", 0, properties).context(system, terms.positions))
