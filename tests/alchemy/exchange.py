"""Run under MPI: replica exchange between the windows of a saved System."""

import sys
from pathlib import Path

import numpy as np
import openmm
from openmm import unit
from openmmtools import alchemy, cache, mcmc, multistate, states

import openmmcharmm  # noqa: F401

system, positions = openmm.XmlSerializer.deserialize(Path("system.xml").read_text()), np.load("positions.npy")
windows = states.create_thermodynamic_state_protocol(
    system,
    {"lambda_electrostatics": [1, 0, 0, 0], "lambda_sterics": [1, 1, 0.5, 0]},
    constants={"temperature": 300 * unit.kelvin},
    composable_states=[alchemy.AlchemicalState.from_system(system)],
)
move = mcmc.LangevinDynamicsMove(0.5 * unit.femtosecond, n_steps=5)
sampler = multistate.ReplicaExchangeSampler(mcmc_moves=move, number_of_iterations=2, online_analysis_interval=None)
platform = openmm.Platform.getPlatformByName(sys.argv[1])
sampler.energy_context_cache = sampler.sampler_context_cache = cache.ContextCache(platform=platform)
start = states.SamplerState(positions * unit.nanometer, box_vectors=system.getDefaultPeriodicBoxVectors())
sampler.create(windows, start, multistate.MultiStateReporter("exchange.nc", checkpoint_interval=1))
sampler.run()
