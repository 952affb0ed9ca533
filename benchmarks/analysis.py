"""What a frame of EnergyAnalysis costs, in steps and beside the recipe with offsets on stock OpenMM."""

import statistics
from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
import openmm

import report
import water
import workloads
from dynamics import make_context, paired_ratio, step_timer
from heap import heap_in_use
from openmmcharmm import EnergyAnalysis, EnergyFrame, convertSystem
from openmmcharmm.commands import samples, timing
from openmmcharmm.model.units import plain


def measure(rounds: int) -> str:
    model = workloads.bilayer()
    stock = samples.production_system(model.topology)
    system = convertSystem(stock, vfswitch=True)
    context, analysis, states = make_context(system, model.positions), EnergyAnalysis(system), []
    for _ in range(3):
        # Far enough apart that no neighbour list serves two of them.
        context.getIntegrator().step(100)
        states.append(context.getState(getPositions=True))
    frames, step = cycle(states), step_timer(system, model.positions, 10)
    owners = np.array([atom.residue.index for atom in model.topology.atoms()])
    is_water = np.array([atom.residue.name == "HOH" for atom in model.topology.atoms()])
    lipid, rest = (
        np.flatnonzero(owners == owners[is_water.argmin()]),
        np.flatnonzero(owners != owners[is_water.argmin()]),
    )

    def timer(work: Callable[[EnergyFrame], object]) -> Callable[[], float]:
        return partial(timing.seconds_for, lambda: work(analysis.compute(next(frames))))

    timers = {
        "All terms, and one lipid with the rest": timer(lambda frame: (frame.terms, frame.between(lipid, rest))),
        "All terms, and all lipids with all water": timer(
            lambda frame: (frame.terms, frame.between(np.flatnonzero(is_water), np.flatnonzero(~is_water)))
        ),
        "One lipid with every residue": timer(
            lambda frame: [np.bincount(owners, one._value) for one in frame.perAtom(lipid).values()]
        ),
        "Every term by atom": timer(lambda frame: frame.perAtom()),
    }
    rows = [[f"{label}, in steps", f"{paired_ratio(one, step, 2 * rounds + 1):.1f}"] for label, one in timers.items()]
    recipe = _offsets_recipe(stock, lipid.tolist(), rest.tolist(), frames)
    rows.append(
        [
            "The offsets recipe on stock OpenMM, against the first row",
            f"{paired_ratio(recipe, next(iter(timers.values())), 3):.0f}",
        ]
    )
    sizes = [_growth(copies) for copies in ((2, 2, 3), (4, 5, 6))]
    tables = report.table(["POPC", ""], rows), report.table(["water", "µs per atom and frame", "bytes per atom"], sizes)
    return "\n\n".join(tables)


def _offsets_recipe(stock: openmm.System, first: list[int], second: list[int], frames: Any) -> Callable[[], float]:
    """Coulomb from three energies with charges switched off, and Lennard-Jones from an interaction group."""
    for force in stock.getForces():
        force.setForceGroup({openmm.NonbondedForce: 1, openmm.CustomNonbondedForce: 2}.get(type(force), 0))
        if isinstance(force, openmm.CustomNonbondedForce):
            force.addInteractionGroup(first, second)
            force.setUseLongRangeCorrection(False)
        for name, atoms in (("first", first), ("second", second)) if isinstance(force, openmm.NonbondedForce) else ():
            force.addGlobalParameter(name, 1)
            for atom in atoms:
                charge, *well = plain(force.getParticleParameters(atom))
                force.setParticleParameters(atom, 0, *well)
                force.addParticleParameterOffset(name, atom, charge, 0, 0)
    context = make_context(stock, next(frames).getPositions(asNumpy=True))

    def frame() -> None:
        context.setPositions(next(frames).getPositions(asNumpy=True))
        for values in ((1, 1), (1, 0), (0, 1)):
            for name, value in zip(("first", "second"), values, strict=True):
                context.setParameter(name, value)
            context.getState(getEnergy=True, groups={1})
        context.getState(getEnergy=True, groups={2})

    return partial(timing.seconds_for, frame)


def _growth(copies: tuple[int, int, int]) -> list[str]:
    system, positions = water.tiled(copies)
    before, count = heap_in_use(), len(positions)
    analysis = EnergyAnalysis(system)

    def work(shift: float) -> object:
        frame = analysis.compute(positions + shift)
        return frame.terms, frame.between(range(300), range(300, count))

    seconds = statistics.median(timing.seconds_for(partial(work, shift)) for shift in range(3))
    return [f"{count:,} atoms", f"{1e6 * seconds / count:.2f}", f"{(heap_in_use() - before) / count:.0f}"]
