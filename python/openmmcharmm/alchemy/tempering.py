"""createSoluteTemperingSystem()."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import openmm

from openmmcharmm.alchemy import drude, nonbonded, pairs
from openmmcharmm.alchemy.solute import hosts_of_extra_particles, parameters_of, unknown_share
from openmmcharmm.building import expressions
from openmmcharmm.building.bonded import add_types
from openmmcharmm.conversion import convert_for_scaling
from openmmcharmm.editing.editors import SystemEditor, exceptions_are_periodic, rows, successor
from openmmcharmm.editing.term_arrays import global_parameters, terms_of
from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce, CharmmLennardJonesForce, CharmmNonbondedForce
from openmmcharmm.kernels import contents_of
from openmmcharmm.model import Terms
from openmmcharmm.model.arrays import Integers
from openmmcharmm.model.atom_lists import indices_of
from openmmcharmm.model.units import plain

SCALE = "solute_scale"

# Bonds and angles, restraints, and what has no energy. By name, as OpenMM 8.5 lacks some.
_UNCHANGED = (
    *("HarmonicBondForce", "HarmonicAngleForce", "CustomAngleForce", CharmmAngleForce.__name__),
    *("CustomExternalForce", "CustomCentroidBondForce", "CustomCompoundBondForce", "CustomTorsionForce"),
    *("RMSDForce", "RGForce", "OrientationRestraintForce", "CMMotionRemover", "AndersenThermostat"),
    *(f"MonteCarlo{kind}Barostat" for kind in ("", "Anisotropic", "Membrane", "Flexible")),
)


def createSoluteTemperingSystem(system: openmm.System, atoms: Iterable[Any]) -> openmm.System:
    """Return a new System for REST2, in which the Context parameter solute_scale, s = sqrt(T0/T), heats a solute.

    A nonbonded pair, a proper dihedral and a CMAP term are multiplied by s for each of their two end atoms that is in
    the solute. Bonds, angles, impropers and restraints are unchanged. At s = 1, where it starts, the energy is that of
    `system`. The result is on the plugin's forces.

    Args:
        system: any System, converted or not, which is not changed
        atoms: indices or a Topology's atoms, which may be part of a molecule. Lone pairs and Drude particles go with
            their atoms.
    """
    editor = convert_for_scaling(system, "solute tempering")
    is_hot = np.zeros(system.getNumParticles(), dtype=np.int64)
    is_hot[indices_of(atoms, len(is_hot), "the solute")] = 1
    # Twice, as a site may be the host of another.
    for site, hosts in list(hosts_of_extra_particles(system).items()) * 2:
        is_hot[site] |= is_hot[hosts[0]]
    if SCALE in parameters_of(editor):
        raise ValueError(f"the System has a parameter {SCALE} already")
    for force in editor.forces(openmm.Force):
        editor.replace(force, _heated(force, is_hot, editor))
    if SCALE not in parameters_of(editor):
        editor.append(nonbonded.parameter_holder([SCALE]))
    return editor.finish()


def _heated(force: Any, is_hot: Integers, editor: SystemEditor) -> list[Any]:
    solute = np.flatnonzero(is_hot).tolist()
    if isinstance(force, CharmmDihedralForce):
        return _dihedrals(force, is_hot, editor)
    if isinstance(force, openmm.CMAPTorsionForce):
        return _cmaps(force, is_hot)
    if isinstance(force, openmm.NonbondedForce) and force.getNonbondedMethod() != force.LJPME:
        return _charges_and_exceptions(force, is_hot)
    if isinstance(force, openmm.DrudeForce):
        return drude.scale_thole(force, set(solute), SCALE)
    if isinstance(force, openmm.PeriodicTorsionForce | openmm.RBTorsionForce):
        return _custom_terms(_as_custom_torsions(force), is_hot, editor)
    if isinstance(force, openmm.CustomTorsionForce) and force.getName() == "dihedral":
        return _custom_terms(force, is_hot, editor)
    if isinstance(force, openmm.CustomBondForce):
        return _custom_pairs(force, is_hot, editor)
    if drude.is_nbthole(force):
        drude.scale_nbthole(force, set(solute), SCALE)
    elif isinstance(force, CharmmNonbondedForce) and not force.getNumAlchemicalParticles():
        for atom in solute:
            force.addAlchemicalParticle(atom)
        force.setAlchemicalParameter(SCALE)
        if isinstance(force, CharmmLennardJonesForce):
            force.setUseSoftCore(False)
    elif not _is_unchanged(force):
        raise unknown_share(force)
    return [force]


def _is_unchanged(force: Any) -> bool:
    if isinstance(force, openmm.CustomCVForce):
        # A collective variable may be a distance or a torsion.
        return all(isinstance(one, openmm.CustomBondForce) or _is_unchanged(one) for one in contents_of(force))
    return type(force).__name__ in _UNCHANGED


def _powers(atoms: Integers, is_hot: Integers) -> Integers:
    return np.asarray(is_hot[atoms[:, 0]] + is_hot[atoms[:, -1]])


def _dihedrals(source: CharmmDihedralForce, is_hot: Integers, editor: SystemEditor) -> list[Any]:
    """A force for each power. A periodic improper stays with power 0, though any pair that it carries does not."""
    terms = terms_of(source)
    powers = _powers(terms.atoms, is_hot)
    if not powers.any() or source.getName() == "improper":
        return [source]
    if earlier := global_parameters(source):
        raise ValueError(f"the solute's dihedrals or 1-4 pairs are scaled by the parameter {min(earlier)} already")
    is_improper = editor.connectivity.are_impropers(terms.atoms) & (source.getName() != "dihedral")
    found = []
    for power in range(3):
        values, has_torsion = terms.values.copy(), np.where(is_improper, 0, powers) == power
        values[:, 0] *= has_torsion
        values[:, 3] *= powers == power
        chosen, force = Terms(terms.atoms, values)[has_torsion | (values[:, 3] != 0)], pairs.dihedrals_like(source)
        force.addDihedrals(
            chosen.atoms, add_types(force.addDihedralTypes, chosen.values[:, :4]), *chosen.values[:, 4:].T
        )
        for part in range(force.getNumParts() if power else 0):
            force.setScaleParameter(part, SCALE)
            force.setScalePower(part, power)
        found += [force] * bool(len(chosen))
    return found


def _cmaps(source: openmm.CMAPTorsionForce, is_hot: Integers) -> list[Any]:
    """A periodic Continuous2DFunction is the same spline as a map."""
    table = np.reshape(rows(source.getTorsionParameters, source.getNumTorsions()), (-1, 9)).astype(np.int64)
    powers, kept = _powers(table[:, 1:], is_hot), successor(source, openmm.CMAPTorsionForce())
    found = [kept] * bool((powers == 0).any())
    for index in np.unique(table[:, 0]).tolist():
        size, values = plain(source.getMapParameters(index))
        if cold := table[(table[:, 0] == index) & (powers == 0), 1:].tolist():
            number = kept.addMap(size, values)
            for atoms in cold:
                kept.addTorsion(number, *atoms)
        if not (is_chosen := (table[:, 0] == index) & (powers > 0)).any():
            continue
        formula = f"{SCALE}*select(both,{SCALE},1)*map(dihedral(p1,p2,p3,p4),dihedral(p5,p6,p7,p8))"
        force, grid = successor(source, openmm.CustomCompoundBondForce(8, formula)), np.reshape(values, (size, size))
        closed = np.pad(grid, (0, 1), "wrap").ravel()
        force.addTabulatedFunction(
            "map", openmm.Continuous2DFunction(size + 1, size + 1, closed, 0, math.tau, 0, math.tau, True)
        )
        force.setName("SoluteCMAP")
        force.addGlobalParameter(SCALE, 1.0)
        force.addPerBondParameter("both")
        for atoms, power in zip(table[is_chosen, 1:].tolist(), powers[is_chosen].tolist(), strict=True):
            force.addBond(atoms, [power - 1])
        found.append(force)
    return found


def _as_custom_torsions(source: Any) -> openmm.CustomTorsionForce:
    is_series = isinstance(source, openmm.RBTorsionForce)
    names = [f"c{n}" for n in range(6)] if is_series else ["n", "phase", "k"]
    force = successor(
        source, openmm.CustomTorsionForce(expressions.RB_TORSION if is_series else expressions.PERIODIC_TORSION)
    )
    force.setName("dihedral")
    for name in names:
        force.addPerTorsionParameter(name)
    for row in rows(source.getTorsionParameters, source.getNumTorsions()):
        force.addTorsion(*row[:4], row[4:])
    return force


def _custom_pairs(force: openmm.CustomBondForce, is_hot: Integers, editor: SystemEditor) -> list[Any]:
    hot = [bond for bond in rows(force.getBondParameters, force.getNumBonds()) if is_hot[bond[:2]].any()]
    if not hot or not pairs.parameter_for(pairs.with_terms(force, hot)):
        return [force]
    return _custom_terms(force, is_hot, editor)


def _custom_terms(source: Any, is_hot: Integers, editor: SystemEditor) -> list[Any]:
    terms = terms_of(source)
    powers = _powers(terms.atoms, is_hot)
    if isinstance(source, openmm.CustomTorsionForce):
        powers[editor.connectivity.are_impropers(terms.atoms)] = 0
    return [
        pairs.scaled_by(
            SCALE,
            power,
            pairs.with_terms(source, [(*atoms, values) for atoms, values in terms[powers == power].rows()]),
        )
        for power in np.unique(powers).tolist()
    ]


def _charges_and_exceptions(force: openmm.NonbondedForce, is_hot: Integers) -> list[Any]:
    exceptions = terms_of(force)
    powers = _powers(exceptions.atoms, is_hot)
    own = np.flatnonzero(powers)
    found = [force, *nonbonded.scale_charges(force, np.flatnonzero(is_hot).tolist(), set(own.tolist()), SCALE)]
    coulomb = f"{CharmmDihedralForce.CoulombConstantOpenMM!r}*chargeProd/r"
    for term, formula, column in (("elec14", coulomb, 0), ("vdw14", expressions.lennard_jones_14(0.0), 2)):
        for power in (1, 2) if force.getIncludeDirectSpace() else ():
            scaled = successor(force, openmm.CustomBondForce(formula))
            scaled.setName(term)
            scaled.setUsesPeriodicBoundaryConditions(exceptions_are_periodic(force))
            for name in ("chargeProd", "sigma", "epsilon"):
                scaled.addPerBondParameter(name)
            for atoms, values in exceptions[(powers == power) & (exceptions.values[:, column] != 0)].rows():
                scaled.addBond(*atoms, values)
            found += [pairs.scaled_by(SCALE, power, scaled)] * bool(scaled.getNumBonds())
    for index, (atoms, (_, sigma, _)) in zip(own.tolist(), exceptions[own].rows(), strict=True):
        force.setExceptionParameters(index, *atoms, 0.0, sigma, 0.0)
    return found
