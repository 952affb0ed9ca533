"""openmm-charmm demo: villin under CHARMM36, before and after convertSystem()."""

from copy import deepcopy
from functools import partial
from typing import Any

import openmm
from openmm import unit
from tqdm import tqdm

from openmmcharmm import samples, timing
from openmmcharmm._units import KCAL
from openmmcharmm.conversion import convertSystem
from openmmcharmm.conversion.editing import pair_of, rows
from openmmcharmm.forces import CharmmBondedForce, CharmmDihedralForce
from openmmcharmm.parts import getEnergyParts

_STEPS = 10
_TIME_STEP = 0.002


def run() -> int:
    print("Loading solvated villin under CHARMM36 (PME, 1.0 to 1.2 nm switch) ...")
    model = samples.villin()
    stock = samples.production_system(model.topology)
    converted = convertSystem(stock)
    print(f"Converted {stock.getNumParticles():,} atoms with convertSystem().\n")

    protein = model.positions[: sum(atom.residue.name not in samples.SOLVENT for atom in model.topology.atoms())]
    theirs = _context(_stock_terms(stock, model.topology, len(protein)), protein)
    ours = _context(converted, model.positions)
    parts = getEnergyParts(ours)
    table = {name: (_energy(theirs, {group}), parts[name]._value) for group, name in enumerate(parts)}
    whole = _context(stock, model.positions)
    table["total"] = (_energy(whole, -1), _energy(ours, -1))
    print(f"{'kcal/mol':<14}{'stock OpenMM':>16}{'openmm-charmm':>16}{'difference':>12}")
    for name, (before, after) in table.items():
        print(f"{name:<14}{before / KCAL:16.4f}{after / KCAL:16.4f}{(after - before) / KCAL:12.1e}")
    print("vdw14 and elec14 are the pairs that a dihedral spans; the total is of the whole System.")

    plugin_only = _particles(len(protein))
    for force in converted.getForces():
        if isinstance(force, CharmmBondedForce):
            plugin_only.addForce(deepcopy(force))
    contexts = {"stock": theirs, "plugin": _context(plugin_only, protein)}
    times = timing.alternate({name: partial(timing.force_time, c, 40) for name, c in contexts.items()}, 5)
    print(
        f"\nThese five terms on the CPU platform: {times['stock'] * 1e6:.0f} µs stock, {times['plugin'] * 1e6:.0f} µs"
    )
    print(f"with the plugin, a bonded speed-up of {times['stock'] / max(times['plugin'], 1e-6):.0f} times.\n")

    ours.setVelocitiesToTemperature(300 * unit.kelvin)
    for _ in tqdm(range(_STEPS), desc="Simulating", unit="step"):
        ours.getIntegrator().step(1)
    print(f"Potential energy after {_STEPS * _TIME_STEP:g} ps: {_energy(ours, -1) / KCAL:.1f} kcal/mol")
    return 0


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
