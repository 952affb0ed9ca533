"""Replica exchange in which a scale parameter heats the solute's dihedrals and 1-4 pairs.

It writes tempering.nc. To spread the replicas over ranks: mpiexec -n 2 python solute_tempering.py
"""

from pathlib import Path

import openmm
from openmm import app, unit
from openmmtools import cache, mcmc, multistate, states

from openmmcharmm import CharmmDihedralForce, CharmmFiles

TEMPERATURES = [300, 420, 600, 850]

files = CharmmFiles(*(Path(__file__).parent / "inputs").glob("butane.[pc]*"))
system = files.createSystem(app.NoCutoff, constraints=app.HBonds)
# Water has no dihedrals, so in a solvated System too this touches only the solute.
for force in system.getForces():
    if isinstance(force, CharmmDihedralForce):
        for part in (force.Torsion, force.LJ14, force.Coulomb14):
            force.setScaleParameter(part, "lambda_solute")


class SoluteState(states.GlobalParameterState):
    lambda_solute = states.GlobalParameterState.GlobalParameter("lambda_solute", standard_value=1.0)


replicas = [
    states.CompoundThermodynamicState(
        states.ThermodynamicState(system, TEMPERATURES[0] * unit.kelvin),
        [SoluteState(lambda_solute=TEMPERATURES[0] / temperature)],
    )
    for temperature in TEMPERATURES
]
move = mcmc.LangevinDynamicsMove(2 * unit.femtosecond, n_steps=100)
sampler = multistate.ReplicaExchangeSampler(mcmc_moves=move, number_of_iterations=10, online_analysis_interval=None)
# A molecule this small runs fastest on Reference.
platform = openmm.Platform.getPlatformByName("Reference")
sampler.energy_context_cache = sampler.sampler_context_cache = cache.ContextCache(platform=platform)
reporter = multistate.MultiStateReporter("tempering.nc")
sampler.create(replicas, states.SamplerState(files.positions), reporter)
sampler.run()

# Only the first rank has the file open.
if reporter.is_open():
    accepted, proposed = (counts.sum(axis=0) for counts in reporter.read_mixing_statistics())
    for i in range(len(TEMPERATURES) - 1):
        share = accepted[i, i + 1] / proposed[i, i + 1]
        print(f"{TEMPERATURES[i]} K and {TEMPERATURES[i + 1]} K: {share:.0%} of swaps accepted")
