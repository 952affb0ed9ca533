"""Scales the screened Coulomb terms of the Drude model with the charges of a solute."""

from collections.abc import Container
from typing import Any

import openmm

from openmmcharmm.building.drude import NBTHOLE, copy_of_drude_force
from openmmcharmm.editing.editors import rows, successor
from openmmcharmm.forces import CharmmDihedralForce


def drude_pairs(system: openmm.System) -> list[list[int]]:
    """Each Drude particle with its core."""
    forces = [openmm.System.getForce(system, index) for index in range(system.getNumForces())]
    found = [force for force in forces if isinstance(force, openmm.DrudeForce)]
    return [force.getParticleParameters(index)[:2] for force in found for index in range(force.getNumParticles())]


def is_nbthole(force: Any) -> bool:
    """Ours, or that of OpenMM's CharmmPsfFile."""
    if isinstance(force, openmm.CustomHbondForce):
        return force.getName() == NBTHOLE
    return (
        isinstance(force, openmm.CustomNonbondedForce)
        and "*charge1*charge2*(1.0+0.5*screen*r)" in force.getEnergyFunction()
    )


def scale_thole(source: openmm.DrudeForce, solute: Container[int], parameter: str) -> list[openmm.Force]:
    """The springs stay as they are. A screened pair goes as the parameter for each of its dipoles in the solute."""
    dipoles = rows(source.getParticleParameters, source.getNumParticles())
    # Each of the four pairs of particles has its sign, and 1 and 3 are the Drude particles.
    terms = "".join(
        f"{sign}(1-(1+a*distance(p{i},p{j})/2)*exp(-a*distance(p{i},p{j})))/distance(p{i},p{j})"
        for sign, i, j in (("", 1, 3), ("+", 2, 4), ("-", 1, 4), ("-", 2, 3))
    )
    scaled = openmm.CustomCompoundBondForce(4, f"{parameter}*select(both,{parameter},1)*product*({terms})")
    scaled.addGlobalParameter(parameter, 1.0)
    for name in ("both", "product", "a"):
        scaled.addPerBondParameter(name)
    moved = set()
    for index, (i, j, thole) in enumerate(rows(source.getScreenedPairParameters, source.getNumScreenedPairs())):
        first, second = dipoles[i], dipoles[j]
        if count := (first[0] in solute) + (second[0] in solute):
            product = CharmmDihedralForce.CoulombConstantOpenMM * first[5] * second[5]
            scaled.addBond([*first[:2], *second[:2]], [count - 1, product, thole / (first[6] * second[6]) ** (1 / 6)])
            moved.add(index)
    if not moved:
        return [source]
    successor(source, scaled).setName("SoluteThole")
    return [copy_of_drude_force(source, lambda index: index not in moved), scaled]


def scale_nbthole(force: Any, solute: Container[int], parameter: str) -> None:
    main, _, definitions = force.getEnergyFunction().partition(";")
    force.setEnergyFunction(f"select(solute1,{parameter},1)*select(solute2,{parameter},1)*({main});{definitions}")
    force.addGlobalParameter(parameter, 1.0)
    if isinstance(force, openmm.CustomNonbondedForce):
        force.addPerParticleParameter("solute")
        for index in range(force.getNumParticles()):
            force.setParticleParameters(index, [*force.getParticleParameters(index), index in solute])
        return
    for side, name in (("Donor", "solute1"), ("Acceptor", "solute2")):
        getattr(force, f"addPer{side}Parameter")(name)
        for index in range(getattr(force, f"getNum{side}s")()):
            *atoms, values = getattr(force, f"get{side}Parameters")(index)
            getattr(force, f"set{side}Parameters")(index, *atoms, [*values, atoms[0] in solute])
