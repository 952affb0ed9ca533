"""Puts the solute's 1-4 pairs that are on bonded forces under the two parameters."""

from typing import Any

import numpy as np
import openmm

from openmmcharmm.alchemy.solute import ELECTROSTATICS, STERICS, Solute
from openmmcharmm.editing.editors import TypeTable, rows
from openmmcharmm.editing.term_arrays import CUSTOM_TERMS, global_parameters
from openmmcharmm.forces import CharmmDihedralForce
from openmmcharmm.recognition import probing
from openmmcharmm.recognition.custom_pairs import recognise

_DIHEDRAL_SETTINGS = [
    "Name",
    "ForceGroup",
    "ReplacesStandardForces",
    "CoulombConstant",
    "CoulombMethod",
    "CoulombCutoffDistance",
    "LJMethod",
    "LJSwitchingDistance",
    "LJCutoffDistance",
]


def dihedrals_like(source: CharmmDihedralForce) -> CharmmDihedralForce:
    """Without its terms and its scales."""
    force = CharmmDihedralForce()
    for setting in _DIHEDRAL_SETTINGS:
        getattr(force, f"set{setting}")(getattr(source, f"get{setting}")())
    force.setUsesPeriodicBoundaryConditions(source.usesPeriodicBoundaryConditions())
    return force


def split_dihedrals(source: CharmmDihedralForce, solute: Solute) -> list[openmm.Force]:
    """The pairs that are scaled go to a second force, whose dihedrals have no height."""
    pairs = dihedrals_like(source)
    types = TypeTable(pairs.addDihedralType)
    for index, row in enumerate(rows(source.getDihedralParameters, source.getNumDihedrals())):
        i, j, k, l, kind, charge_product, sigma, epsilon = row
        scaled_epsilon = epsilon * solute.annihilates_sterics
        weight = solute.holds([i, j, k, l], "a dihedral") and source.getDihedralTypeParameters(kind)[3]
        if weight and (charge_product or scaled_epsilon):
            pairs.addDihedral(i, j, k, l, types[0.0, 0, 0.0, weight], charge_product, sigma, scaled_epsilon)
            source.setDihedralParameters(index, i, j, k, l, kind, 0.0, sigma, epsilon - scaled_epsilon)
    if not pairs.getNumDihedrals():
        return [source]
    for part, name in [(source.Coulomb14, ELECTROSTATICS), (source.LJ14, STERICS)][: 1 + solute.annihilates_sterics]:
        if earlier := source.getScaleParameter(part):
            raise ValueError(f"the solute's 1-4 pairs are scaled by the parameter {earlier} already")
        pairs.setScaleParameter(part, name)
    return [source, pairs]


def split_custom_bonds(source: openmm.CustomBondForce, solute: Solute) -> list[openmm.Force]:
    inside: list[Any] = []
    outside: list[Any] = []
    for bond in rows(source.getBondParameters, source.getNumBonds()):
        (inside if solute.holds(bond[:2], f"a bond of {source.getName()}") else outside).append(bond)
    name = parameter_for(with_terms(source, inside)) if inside else None
    if name is None or (name == STERICS and not solute.annihilates_sterics):
        return [source]
    return [with_terms(source, outside), scaled_by(name, 1, with_terms(source, inside))]


def scaled_by(name: str, power: int, force: Any) -> Any:
    """Takes any custom force."""
    if power:
        main, separator, definitions = force.getEnergyFunction().partition(";")
        force.setEnergyFunction(f"{name}*" * power + f"({main}){separator}{definitions}")
        force.addGlobalParameter(name, 1.0)
    return force


def with_terms(source: Any, terms: list[Any]) -> Any:
    """A CustomBondForce or a CustomTorsionForce like this one."""
    force, (word, _) = type(source)(source.getEnergyFunction()), CUSTOM_TERMS[type(source)]
    force.setName(source.getName())
    force.setForceGroup(source.getForceGroup())
    force.setUsesPeriodicBoundaryConditions(source.usesPeriodicBoundaryConditions())
    for index in range(getattr(source, f"getNumPer{word}Parameters")()):
        getattr(force, f"addPer{word}Parameter")(getattr(source, f"getPer{word}ParameterName")(index))
    for name, value in global_parameters(source).items():
        force.addGlobalParameter(name, value)
    for index in range(source.getNumEnergyParameterDerivatives()):
        force.addEnergyParameterDerivative(source.getEnergyParameterDerivativeName(index))
    for term in terms:
        getattr(force, f"add{word}")(*term)
    return force


def parameter_for(force: openmm.CustomBondForce) -> str | None:
    """As r goes to 0 a bond stays finite, and every form of the Coulomb energy grows as 1/r or 1/r^2."""
    names = [force.getPerBondParameterName(index) for index in range(force.getNumPerBondParameters())]
    names += [force.getGlobalParameterName(index) for index in range(force.getNumGlobalParameters())]
    # A parameter that is zero for now would hide the form.
    defaults = [force.getGlobalParameterDefaultValue(index) or 1.0 for index in range(force.getNumGlobalParameters())]
    values = np.array([[*row[2], *defaults] for row in rows(force.getBondParameters, force.getNumBonds())])
    try:
        near, nearer = probing.evaluate(force, force.getEnergyFunction(), names, values, np.array([1e-7, 1e-8])).T
        powers = set(np.round(np.log10(np.abs(nearer[near * nearer != 0] / near[near * nearer != 0])), 2).tolist())
        if all(power <= 0 for power in powers):
            return None
        if powers in ({1.0}, {2.0}):
            return ELECTROSTATICS
        recognise(force, [])
    except probing.Unmovable as reason:
        raise ValueError(f"the solute's terms in {force.getName()} cannot be scaled correctly: {reason}") from None
    return STERICS
