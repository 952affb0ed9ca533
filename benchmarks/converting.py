"""What convertSystem() costs: for the POPC bilayer, and for a table of many atom types."""

import statistics
from functools import partial

import numpy as np
import openmm

import report
import workloads
from dynamics import step_timer
from heap import in_own_process, measured
from openmmcharmm import CharmmLennardJonesForce, convertSystem
from openmmcharmm.building import expressions
from openmmcharmm.commands import samples, timing

_TYPES = 1000


def measure(rounds: int) -> str:
    model = workloads.bilayer()
    stock = samples.production_system(model.topology)
    convert, copy = (
        statistics.median(timing.seconds_for(call) for _ in range(rounds))
        for call in (partial(convertSystem, stock), partial(openmm.XmlSerializer.clone, stock))
    )
    step = step_timer(convertSystem(stock), model.positions, 50)()
    rows = [
        ["The POPC bilayer", f"{convert:.2f} s, as long as {convert / step:.0f} steps"],
        ["The same, relative to OpenMM's copy of that System", f"{convert / copy:.2f}"],
        [f"A force-switched table of {_TYPES:,} types, every pair an NBFIX", in_own_process(_convert_table)],
    ]
    return report.table(["", "convertSystem()"], rows)


def _convert_table() -> str:
    sigma = np.random.default_rng(0).uniform(0.1, 0.2, (_TYPES, _TYPES))
    form = expressions.switched_lennard_jones(CharmmLennardJonesForce.ForceSwitch, 1.0, 1.2)
    system, force = openmm.System(), openmm.CustomNonbondedForce(f"{form};A=acoef(type1,type2);B=bcoef(type1,type2)")
    expressions.add_coefficient_tables(force, sigma + sigma.T, np.ones_like(sigma))
    force.addPerParticleParameter("type")
    force.setNonbondedMethod(force.CutoffNonPeriodic)
    force.setCutoffDistance(1.2)
    for kind in range(_TYPES):
        force.addParticle([kind])
        system.addParticle(1.0)
    system.addForce(force)
    return measured(lambda: CharmmLennardJonesForce.cast(convertSystem(system).getForce(0)))
