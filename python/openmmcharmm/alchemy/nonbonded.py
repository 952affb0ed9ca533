"""Puts the solute's part of the nonbonded forces under the two parameters."""

from collections.abc import Container

import openmm

from openmmcharmm.alchemy.solute import ELECTROSTATICS, STERICS, Solute
from openmmcharmm.editing.editors import rows
from openmmcharmm.forces import CharmmDihedralForce, CharmmLennardJonesForce, CharmmNonbondedForce
from openmmcharmm.model.units import plain


def scale_plugin_force(force: CharmmNonbondedForce, solute: Solute) -> None:
    if force.getNumAlchemicalParticles():
        raise ValueError(f"{force.getName()} has alchemical particles already")
    for pair in rows(force.getExclusionParticles, force.getNumExclusions()):
        solute.holds(pair, f"an exclusion of {force.getName()}")
    for atom in solute.atoms:
        force.addAlchemicalParticle(atom)
    if isinstance(force, CharmmLennardJonesForce):
        force.setAlchemicalParameter(STERICS)
        force.setAnnihilateSterics(solute.annihilates_sterics)
    else:
        force.setAlchemicalParameter(ELECTROSTATICS)


def scale_nonbonded_force(force: openmm.NonbondedForce, solute: Solute) -> list[openmm.Force]:
    """Its Lennard-Jones terms, but for exceptions, have moved. Offsets of the charges reach reciprocal space too."""
    exceptions = dict(enumerate(rows(force.getExceptionParameters, force.getNumExceptions())))
    own = {i: row for i, row in exceptions.items() if solute.holds(row[:2], f"an exception of {force.getName()}")}
    holders = scale_charges(force, solute.atoms, own, ELECTROSTATICS)
    pairs = _scaled_exceptions(force)
    for index, (i, j, charge_product, sigma, epsilon) in own.items():
        scaled_epsilon = epsilon * solute.annihilates_sterics
        force.setExceptionParameters(index, i, j, 0.0, sigma, epsilon - scaled_epsilon)
        if charge_product or scaled_epsilon:
            pairs.addBond(i, j, [charge_product, sigma, scaled_epsilon])
    return [force, *[pairs] * bool(pairs.getNumBonds() and force.getIncludeDirectSpace()), *holders]


def scale_charges(
    force: openmm.NonbondedForce, atoms: list[int], exceptions: Container[int], parameter: str
) -> list[openmm.Force]:
    """`exceptions` are those that the caller scales. Returns any force that has to go with this one."""
    offsets, members = rows(force.getParticleParameterOffset, force.getNumParticleParameterOffsets()), set(atoms)
    names = [name for name, atom, *_ in offsets if atom in members]
    offsets = rows(force.getExceptionParameterOffset, force.getNumExceptionParameterOffsets())
    if names := names + [name for name, index, *_ in offsets if index in exceptions]:
        raise ValueError(f"the solute's terms in {force.getName()} depend on the parameter {names[0]} already")
    force.addGlobalParameter(parameter, 1.0)
    for atom in atoms:
        charge, sigma, epsilon = plain(force.getParticleParameters(atom))
        force.setParticleParameters(atom, 0.0, sigma, epsilon)
        force.addParticleParameterOffset(parameter, atom, charge, 0.0, 0.0)
    # openmmtools evaluates a group only if it is a force's own, and again only if that has the changed parameter.
    group = force.getReciprocalSpaceForceGroup()
    return [] if group in (-1, force.getForceGroup()) else [parameter_holder([parameter], group)]


def parameter_holder(names: list[str], group: int = 0) -> openmm.CustomBondForce:
    """A force without terms."""
    holder = openmm.CustomBondForce("0")
    holder.setForceGroup(group)
    for name in names:
        holder.addGlobalParameter(name, 1.0)
    return holder


def _scaled_exceptions(source: openmm.NonbondedForce) -> openmm.CustomBondForce:
    """Not offsets of the exceptions: on several GPUs, OpenMM reads unset memory on a device that gets none of them."""
    force = openmm.CustomBondForce(
        f"{ELECTROSTATICS}*{CharmmDihedralForce.CoulombConstantOpenMM!r}*chargeProd/r"
        f" + {STERICS}*4*epsilon*((sigma/r)^12 - (sigma/r)^6)"
    )
    force.setName("SolutePairs")
    force.setForceGroup(source.getForceGroup())
    force.setUsesPeriodicBoundaryConditions(
        source.usesPeriodicBoundaryConditions() and source.getExceptionsUsePeriodicBoundaryConditions()
    )
    for name in (ELECTROSTATICS, STERICS):
        force.addGlobalParameter(name, 1.0)
    for name in ("chargeProd", "sigma", "epsilon"):
        force.addPerBondParameter(name)
    return force
