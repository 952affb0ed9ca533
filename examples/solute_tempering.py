"""REST2 of alanine dipeptide in water, under CHARMM36. It writes tempering.nc and tempering.png.

Run it again to go on from where it stopped. To spread the replicas over ranks: mpiexec -n 2 python solute_tempering.py
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import mpiplus
import numpy as np
import openmm
from openmm import app, unit
from openmmtools import cache, mcmc, multistate, states, testsystems
from tqdm import trange

from openmmcharmm import convertSystem, createSoluteTemperingSystem
from openmmcharmm.commands.samples import charmm36
from openmmcharmm.model.geometry import torsions
from openmmcharmm.replicas import soluteTemperingStates, temperatureLadder

TEMPERATURES, STEPS_PER_EXCHANGE, STORAGE = temperatureLadder(300, 700, 4), 250, "tempering.nc"


def solvated_peptide() -> tuple[app.Modeller, openmm.System]:
    peptide = testsystems.AlanineDipeptideVacuum()
    # CHARMM36 has the capped alanine as one residue, ALAD.
    topology = app.Topology()
    residue = topology.addResidue("ALAD", topology.addChain())
    atoms = [topology.addAtom(f"{atom.name}{atom.index}", atom.element, residue) for atom in peptide.topology.atoms()]
    for first, second in peptide.topology.bonds():
        topology.addBond(atoms[first.index], atoms[second.index])
    force_field, model = charmm36(topology), app.Modeller(topology, peptide.positions)
    model.addSolvent(force_field, boxSize=openmm.Vec3(2.6, 2.6, 2.6))
    system = force_field.createSystem(model.topology, app.PME, 1.2, app.HBonds, switchDistance=1.0)
    system.addForce(openmm.MonteCarloBarostat(1 * unit.bar, TEMPERATURES[0]))
    return model, convertSystem(system, vfswitch=True)


def new_sampler(reporter: multistate.MultiStateReporter) -> multistate.ReplicaExchangeSampler:
    model, system = solvated_peptide()
    context = openmm.Context(system, openmm.VerletIntegrator(0.001))
    context.setPositions(model.positions)
    openmm.LocalEnergyMinimizer.minimize(context, maxIterations=100)
    tempered = createSoluteTemperingSystem(system, next(model.topology.residues()).atoms())
    move = mcmc.LangevinDynamicsMove(
        2 * unit.femtosecond, 1 / unit.picosecond, STEPS_PER_EXCHANGE, reassign_velocities=True
    )
    sampler = multistate.ReplicaExchangeSampler(
        mcmc_moves=move, number_of_iterations=np.inf, online_analysis_interval=None
    )
    sampler.create(soluteTemperingStates(tempered, TEMPERATURES), states.SamplerState.from_context(context), reporter)
    return sampler


def show_results() -> None:
    reporter = multistate.MultiStateReporter(STORAGE, "r")
    accepted, proposed = (counts.sum(axis=0) for counts in reporter.read_mixing_statistics())
    for i in range(len(TEMPERATURES) - 1):
        share = accepted[i, i + 1] / max(proposed[i, i + 1], 1)
        print(f"{TEMPERATURES[i]._value:.0f} K and {TEMPERATURES[i + 1]._value:.0f} K: {share:.0%} of swaps accepted")
    levels = np.array(reporter.read_replica_thermodynamic_states())
    psi = np.empty(levels.shape)
    for iteration, row in enumerate(levels):
        replicas = reporter.read_sampler_states(iteration, analysis_particles_only=True)
        psi[iteration, row] = [
            np.degrees(torsions(np.array(one.positions._value), None, np.array([[0, 1, 2, 3]])))[0] for one in replicas
        ]
    helical = np.mean((psi[:, 0] > -120) & (psi[:, 0] < 50))
    print(f"{len(psi) - 1} exchanges; at 300 K, psi is helical in {helical:.0%} of them")
    figure, (walk, histogram) = plt.subplots(1, 2, figsize=(10, 3.5), layout="constrained")
    walk.plot(levels[:, 0], drawstyle="steps-post", linewidth=0.8)
    walk.set(xlabel="exchange", ylabel="temperature of the first replica's solute, K")
    walk.set_yticks(range(len(TEMPERATURES)), [f"{one._value:.0f}" for one in TEMPERATURES])
    for level in (0, -1):
        histogram.hist(
            psi[:, level], 36, (-180, 180), density=True, histtype="step", label=f"{TEMPERATURES[level]._value:.0f} K"
        )
    histogram.set(xlabel="ψ, degrees", ylabel="density")
    histogram.legend()
    figure.savefig("tempering.png", dpi=150)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--exchanges", type=int, default=1000, help="how many in all, one every 0.5 ps")
    options = parser.parse_args()
    # The first rank decides, as it is the one that makes the file.
    if mpiplus.run_single_node(0, Path(STORAGE).exists, broadcast_result=True):
        sampler = multistate.ReplicaExchangeSampler.from_storage(STORAGE)
    else:
        # A checkpoint at every exchange loses nothing when the run is stopped. The four atoms are those of psi.
        sampler = new_sampler(
            multistate.MultiStateReporter(STORAGE, checkpoint_interval=1, analysis_particle_indices=(6, 8, 14, 16))
        )
    sampler.energy_context_cache = sampler.sampler_context_cache = cache.ContextCache()
    is_first = not mpiplus.get_mpicomm() or mpiplus.get_mpicomm().rank == 0
    for _ in trange(sampler.iteration, options.exchanges, unit=" exchanges", disable=not is_first):
        sampler.run(1)
    del sampler
    if is_first:
        show_results()
