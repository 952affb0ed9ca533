"""Each program that the bonded benchmark times, ready to run on one set of terms."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openmm

import gromacs_bonded
from bonded_peers import in_lammps, in_openmm, live_lammps
from bonded_peers.terms import BondedTerms, Reals
from openmmcharmm.commands import timing


@dataclass
class Contender:
    forces: Reals
    measure: Callable[[], float]
    """Returns the seconds for one evaluation of the forces."""


def make_context(
    terms: BondedTerms, forces: Iterable[Any], platform: str, threads: int, simd: str = ""
) -> openmm.Context:
    os.environ["OPENMM_CHARMM_SIMD"] = simd
    properties = {"Threads": str(threads)} if platform == "CPU" else {}
    system, integrator = in_openmm.system_of(terms, forces), openmm.VerletIntegrator(0.001)
    context = openmm.Context(system, integrator, openmm.Platform.getPlatformByName(platform), properties)
    context.setPositions(terms.positions)
    return context


def on_openmm(context: openmm.Context, repeats: int, energy: bool = False) -> Contender:
    state = context.getState(getForces=True, groups=~(1 << timing.BASELINE_GROUP))
    return Contender(state.getForces(asNumpy=True)._value, partial(timing.force_time, context, repeats, energy))


def on_lammps(terms: BondedTerms, threads: int, folder: Path) -> Contender:
    lmp = in_lammps.load(terms, folder, threads=threads)
    # Without this, the first and last step would also compute the energy and the pressure.
    lmp.command("thermo_style custom step")
    return Contender(in_lammps.forces(lmp), partial(live_lammps.seconds_per_step, lmp, 20, folder / "log", "Bond"))


def on_gromacs(terms: BondedTerms, threads: int, folder: Path, program: str) -> Contender:
    gromacs = gromacs_bonded.prepare(terms, folder, program)
    return Contender(gromacs_bonded.forces(gromacs), partial(gromacs_bonded.seconds_per_step, gromacs, threads))


def compare(contenders: dict[str, Contender], rounds: int) -> dict[str, float]:
    """The seconds that each takes, once it is known that all compute the same forces."""
    reference = next(iter(contenders.values())).forces
    for name, contender in contenders.items():
        difference = np.linalg.norm(contender.forces - reference) / np.linalg.norm(reference)
        if not difference < 1e-3:
            raise SystemExit(f"The forces of {name} differ by {difference:.1e}")
    return timing.alternate({name: contender.measure for name, contender in contenders.items()}, rounds)
