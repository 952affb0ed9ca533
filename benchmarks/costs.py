"""What a barostat, a solute, another integrator and fewer threads do to a whole step."""

import copy
import statistics
from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
import openmm
from openmm import app

import report
import workloads
from dynamics import THREADS, TIME_STEP, make_context, paired_ratio, step_timer
from openmmcharmm import convertSystem, createAlchemicalSystem, createSoluteTemperingSystem, getLambdaDerivatives
from openmmcharmm.commands import samples, timing
from openmmcharmm.forces import CharmmBondedForce

_SOLUTE_WATERS = 16


def measure(rounds: int) -> str:
    columns = {
        "villin": _ratios(samples.villin(), 50, 5 * rounds),
        "POPC": _ratios(workloads.bilayer(), 25, 3 * rounds),
    }
    rows = [[label, *(column[label] for column in columns.values())] for label in columns["villin"]]
    return report.table(["", *columns], rows)


def _ratios(model: app.Modeller, steps: int, turns: int) -> dict[str, str]:
    system, positions = convertSystem(samples.production_system(model.topology), vfswitch=True), model.positions
    membrane = openmm.MonteCarloMembraneBarostat
    variants = {}
    for barostat in (openmm.MonteCarloBarostat(1, 300), membrane(1, 0, 300, membrane.XYIsotropic, membrane.ZFree)):
        variants[label := f"Time with `{type(barostat).__name__}`"] = copy.deepcopy(system)
        variants[label].addForce(barostat)
    variants[f"Time with an alchemical solute of {3 * _SOLUTE_WATERS} atoms"] = _with_solute(system, model)
    solute = [atom for atom in model.topology.atoms() if atom.residue.name not in samples.SOLVENT]
    tempered = variants["Time with solute tempering of all but the solvent"] = createSoluteTemperingSystem(
        system, solute
    )
    plain = step_timer(system, positions, steps)
    found = {
        label: f"{paired_ratio(step_timer(one, positions, steps), plain, turns):.2f}" for label, one in variants.items()
    }
    found["A change of `solute_scale`, in steps"] = (
        f"{paired_ratio(_scale_timer(tempered, positions), plain, turns):.2f}"
    )
    slopes = partial(getLambdaDerivatives, make_context(_with_solute(system, model), positions))
    found["`getLambdaDerivatives()`, in steps"] = (
        f"{paired_ratio(partial(timing.seconds_for, slopes), plain, turns):.2f}"
    )
    for label, integrator in _custom_integrators().items():
        timer = step_timer(system, positions, steps, integrator=integrator)
        found[f"Time with {label}"] = f"{paired_ratio(timer, plain, turns):.2f}"
    found["Share of CMAP, bonds and impropers"] = f"{_other_bonded_time(system, positions, 10 * turns) / plain():.1%}"
    gain = paired_ratio(step_timer(system, positions, steps, threads=1), plain, turns)
    serial = max(THREADS / gain - 1, 0) / (THREADS - 1)
    return found | {
        f"Speed on {THREADS} threads, against 1": f"{gain:.2f}",
        "Serial share, by Amdahl's law": f"{serial:.1%}",
    }


def _scale_timer(system: openmm.System, positions: Any) -> Callable[[], float]:
    """What a new value adds to the next evaluation."""
    context, values = make_context(system, positions), cycle((0.8, 0.9))
    evaluate = partial(timing.seconds_for, partial(context.getState, getEnergy=True))
    return lambda: (
        timing.seconds_for(partial(context.setParameter, "solute_scale", next(values))) + evaluate() - evaluate()
    )


def _custom_integrators() -> dict[str, Any]:
    """Each evaluates the forces once in a step."""
    from openmmtools.integrators import LangevinIntegrator

    return {
        "`MTSLangevinIntegrator`": openmm.MTSLangevinIntegrator(300, 1, TIME_STEP, [(0, 1)]),
        "openmmtools' `LangevinIntegrator`": LangevinIntegrator(timestep=TIME_STEP * openmm.unit.picosecond),
    }


def _other_bonded_time(system: openmm.System, positions: Any, repeats: int) -> float:
    """What they add to an evaluation of the plugin's angles and dihedrals, which wakes the threads as a step does."""
    system = copy.deepcopy(system)
    for force in system.getForces():
        if isinstance(force, openmm.CMAPTorsionForce | openmm.HarmonicBondForce | openmm.CustomTorsionForce):
            force.setForceGroup(1)
        elif isinstance(force, CharmmBondedForce):
            force.setForceGroup(timing.BASELINE_GROUP)
    timer = partial(timing.force_time, make_context(system, positions), repeats, groups=2 | 1 << timing.BASELINE_GROUP)
    return statistics.median(timer() for _ in range(3))


def _with_solute(system: openmm.System, model: app.Modeller) -> openmm.System:
    """A clump of waters, part of the way to being turned off, so that every pair has its soft core."""
    waters = np.array([[atom.index for atom in one.atoms()] for one in model.topology.residues() if one.name == "HOH"])
    oxygens = np.array(model.positions._value)[waters[:, 0]]
    nearest = np.argsort(np.linalg.norm(oxygens - oxygens[len(oxygens) // 2], axis=1))[:_SOLUTE_WATERS]
    alchemical = createAlchemicalSystem(system, waters[nearest].ravel())
    values = {"lambda_electrostatics": 0.0, "lambda_sterics": 0.8}
    for force in alchemical.getForces():
        for index in range(force.getNumGlobalParameters() if hasattr(force, "getNumGlobalParameters") else 0):
            force.setGlobalParameterDefaultValue(index, values[force.getGlobalParameterName(index)])
    return alchemical
