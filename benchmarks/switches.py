"""Draws docs/switches.svg: the force between two water oxygens under each form of Lennard-Jones."""

import numpy as np
import openmm
from matplotlib import rc_context
from matplotlib.figure import Figure

from openmmcharmm import CharmmLennardJonesForce
from report import PAGE


def attraction(method: str, distances: list[float]) -> list[float]:
    force, system = CharmmLennardJonesForce(), openmm.System()
    force.addAtomType(0.315, 0.636)
    for _ in range(2):
        force.addParticle(0)
        system.addParticle(16)
    force.setNonbondedMethod(force.CutoffNonPeriodic)
    force.setLJMethod(getattr(force, method))
    force.setSwitchingDistance(1.0)
    system.addForce(force)
    context = openmm.Context(system, openmm.VerletIntegrator(0.001), openmm.Platform.getPlatformByName("Reference"))
    found = []
    for distance in distances:
        context.setPositions([[0, 0, 0], [distance, 0, 0]])
        found.append(context.getState(getForces=True).getForces()[0].x)
    return found


if __name__ == "__main__":
    figure, grid = Figure(figsize=(6, 3.2), layout="constrained"), np.linspace(0.9, 1.25, 141).tolist()
    axes = figure.add_subplot(xlabel="distance, nm", ylabel="attraction, kJ/mol/nm")
    for name in ("Truncated", "ForceSwitch", "PotentialSwitch", "OpenMMSwitch"):
        axes.plot(grid, attraction(name, grid), label=name)
    axes.legend()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "fixed"}):
        figure.savefig(PAGE.parent / "switches.svg", metadata={"Date": None, "Creator": None})
