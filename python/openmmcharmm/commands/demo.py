"""openmm-charmm demo: villin under CHARMM36, before and after convertSystem()."""

from collections.abc import Callable
from copy import deepcopy
from functools import partial
from typing import Any

import openmm
from openmm import unit
from tqdm import tqdm

from openmmcharmm.commands import samples, timing
from openmmcharmm.conversion import convertSystem
from openmmcharmm.editing.editors import pair_of, rows
from openmmcharmm.energies.parts import getEnergyParts
from openmmcharmm.forces import CharmmBondedForce, CharmmDihedralForce
from openmmcharmm.model.units import KCAL

_STEPS = 500
_TIME_STEP = 0.002


def run() -> int:
    print("Loading solvated villin under CHARMM36 (charmm36_2024.xml, PME, 1.0 to 1.2 nm switch) ...")
    model = samples.villin()
    stock = samples.production_system(model.topology)
    converted = convertSystem(stock)
    print(f"Converted {stock.getNumParticles():,} atoms with convertSystem().\n")

    before, after = _context(stock, model.positions), _context(converted, model.positions)
    totals, parts = (_energy(before, -1), _energy(after, -1)), getEnergyParts(after)
    timers = {
        "stock OpenMM": partial(timing.step_time, before, 2),
        "openmm-charmm": partial(timing.step_time, after, 50),
    }
    steps = timing.alternate(timers, rounds=3)
    print("A whole step on the CPU platform:")
    for name, seconds in steps.items():
        print(f"  {name:<14}{seconds * 1e3:8.1f} ms{86.4 * _TIME_STEP / seconds:8.1f} ns/day")
    print(f"The simulation runs {steps['stock OpenMM'] / steps['openmm-charmm']:.0f} times as fast.\n")

    protein = model.positions[: sum(atom.residue.name not in samples.SOLVENT for atom in model.topology.atoms())]
    stock_terms = _context(_stock_terms(stock, model.topology, len(protein)), protein)
    table = {name: (_energy(stock_terms, {group}), parts[name]._value) for group, name in enumerate(parts)}
    _print_energies(table | {"total": totals})

    our_terms = _particles(len(protein))
    for force in converted.getForces():
        if isinstance(force, CharmmBondedForce):
            our_terms.addForce(deepcopy(force))
    slow, fast = _compare(stock_terms, _context(our_terms, protein), partial(timing.force_time, repeats=40), rounds=5)
    print(f"These five terms take {slow * 1e6:.0f} µs stock and {fast * 1e6:.0f} µs converted,", end=" ")
    print(f"a bonded speed-up of {slow / max(fast, 1e-6):.0f} times.\n")

    after.setVelocitiesToTemperature(300 * unit.kelvin)
    for _ in tqdm(range(_STEPS), desc="Simulating", unit="step", mininterval=0.5):
        after.getIntegrator().step(1)
    print(f"Potential energy after {after.getTime()._value:.2f} ps: {_energy(after, -1) / KCAL:.1f} kcal/mol")
    return 0


def _compare(
    stock: openmm.Context, converted: openmm.Context, measure: Callable[[openmm.Context], float], rounds: int
) -> list[float]:
    return list(
        timing.alternate({"stock": partial(measure, stock), "ours": partial(measure, converted)}, rounds).values()
    )


def _print_energies(table: dict[str, tuple[float, float]]) -> None:
    print(f"{'kcal/mol':<14}{'stock OpenMM':>16}{'openmm-charmm':>16}{'difference':>12}")
    for name, (before, after) in table.items():
        print(f"{name:<14}{before / KCAL:16.4f}{after / KCAL:16.4f}{(after - before) / KCAL:12.1e}")
    print("vdw14 and elec14 are the pairs that a dihedral spans; the total is of the whole System.\n")


def _context(system: openmm.System, positions: Any) -> openmm.Context:
    integrator = openmm.LangevinMiddleIntegrator(300.0, 1.0, _TIME_STEP)
    context = openmm.Context(system, integrator, openmm.Platform.getPlatformByName("CPU"))
    context.setPositions(positions)
    return context


def _energy(context: openmm.Context, groups: set[int] | int) -> float:
    return context.getState(getEnergy=True, groups=groups).getPotentialEnergy()._value


def _particles(count: int) -> openmm.System:
    system = openmm.System()
    for _ in range(count):
        system.addParticle(1.0)
    return system


def _stock_terms(stock: openmm.System, topology: Any, count: int) -> openmm.System:
    """The five terms on OpenMM's own forces, in groups 0 to 4, in the order of getEnergyParts()."""
    forces = {force.getName(): force for force in stock.getForces()}
    bonds = {pair_of(bond[0].index, bond[1].index) for bond in topology.bonds()}
    springs = openmm.HarmonicBondForce()
    for force in stock.getForces():
        if isinstance(force, openmm.HarmonicBondForce):
            for i, j, length, k in rows(force.getBondParameters, force.getNumBonds()):
                if pair_of(i, j) not in bonds:
                    springs.addBond(i, j, length, k)
    torsions, nonbonded, all_lj = forces["PeriodicTorsionForce"], forces["NonbondedForce"], forces["LennardJones14"]
    spanned = {pair_of(row[0], row[3]) for row in rows(torsions.getTorsionParameters, torsions.getNumTorsions())}
    lj = openmm.CustomBondForce(all_lj.getEnergyFunction())
    lj.addPerBondParameter("sigma")
    lj.addPerBondParameter("epsilon")
    for i, j, values in rows(all_lj.getBondParameters, all_lj.getNumBonds()):
        if pair_of(i, j) in spanned:
            lj.addBond(i, j, values)
    coulomb = openmm.CustomBondForce(f"{CharmmDihedralForce.CoulombConstantOpenMM}*q/r")
    coulomb.addPerBondParameter("q")
    for i, j, charge_product, _, _ in rows(nonbonded.getExceptionParameters, nonbonded.getNumExceptions()):
        if pair_of(i, j) in spanned:
            coulomb.addBond(i, j, [charge_product])
    terms = [forces["HarmonicAngleForce"], springs, torsions, lj, coulomb]
    system = _particles(count)
    for group, term in enumerate(terms):
        system.getForce(system.addForce(deepcopy(term))).setForceGroup(group)
    return system
