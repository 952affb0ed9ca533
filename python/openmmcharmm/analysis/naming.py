"""A converted copy of a System, in which each force is one term of the energy, or has them as its parts."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import openmm

from openmmcharmm.alchemy.drude import is_nbthole
from openmmcharmm.analysis.parts import OTHER, PAIR_TERMS
from openmmcharmm.building.bonded import add_types
from openmmcharmm.conversion import convertSystem
from openmmcharmm.conversion.lennard_jones import move_from_nonbonded_force
from openmmcharmm.conversion.pairs import force_switches
from openmmcharmm.conversion.report import Report
from openmmcharmm.editing.copying import copy_of
from openmmcharmm.editing.editors import SystemEditor, rows, successor
from openmmcharmm.editing.term_arrays import global_parameters, particles_of, terms_of
from openmmcharmm.errors import ConversionWarning
from openmmcharmm.forces import CharmmAngleForce, CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.kernels import contents_of
from openmmcharmm.model.units import plain
from openmmcharmm.recognition.custom_pairs import recognise
from openmmcharmm.recognition.probing import Unmovable

_TERMS = {
    openmm.HarmonicBondForce: "bond",
    openmm.DrudeForce: "bond",
    openmm.HarmonicAngleForce: "angle",
    CharmmAngleForce: "angle",
    openmm.PeriodicTorsionForce: "dihedral",
    openmm.RBTorsionForce: "dihedral",
    openmm.CMAPTorsionForce: "cmap",
    CharmmLennardJonesForce: "vdw",
    CharmmCoulombForce: "elec",
}
_NAMES = {
    openmm.CustomBondForce: ("bond", *PAIR_TERMS),
    openmm.CustomAngleForce: ("angle",),
    openmm.CustomTorsionForce: ("dihedral", "improper"),
    openmm.CustomNonbondedForce: ("vdw", "elec"),
    CharmmDihedralForce: ("improper",),
}
"""The names by which a force can say what it is, as those of the loaders do."""


def default_parameters(forces: list[Any]) -> dict[str, float]:
    found: dict[str, float] = {}
    for force in forces:
        found |= default_parameters(contents_of(force)) | global_parameters(force)
        if isinstance(force, openmm.PythonForce):
            found |= dict(force.getGlobalParameters())
    return found


def offset_parameters(forces: list[Any]) -> set[str]:
    nonbonded = [force for force in forces if isinstance(force, openmm.NonbondedForce)]
    return {name for force in nonbonded for name in global_parameters(force)}


def named_forces(system: openmm.System, parameters: Mapping[str, float]) -> tuple[SystemEditor, list[tuple[str, Any]]]:
    """Offsets are applied at these values of their parameters. The editor has just the forces that are listed."""
    editor = SystemEditor(system)
    has_names = any(force.getName() in PAIR_TERMS for force in editor.forces(openmm.CustomBondForce))
    for force in editor.forces(openmm.Force):
        if any(word in type(force).__name__ for word in ("Barostat", "Thermostat", "CMMotionRemover")):
            editor.replace(force, [])
        elif isinstance(force, openmm.NonbondedForce):
            _apply_offsets(force, parameters)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConversionWarning)
        editor = SystemEditor(convertSystem(editor.finish(), movePairs=not has_names))
    meshes = [one for one in editor.forces(openmm.NonbondedForce) if is_dispersion_mesh(one)]
    for force in meshes:
        editor.replace(force, [])
    move_from_nonbonded_force(editor, Report(), "the analysis")
    named = [("vdw" if not particles_of(force)[:, 0].any() else OTHER, force) for force in meshes]
    for force in editor.forces(openmm.Force):
        editor.replace(force, [])
        named += _split(force, editor) if not isinstance(force, openmm.NonbondedForce) else [("elec", force)]
    for _, force in named:
        editor.append(force)
    return editor, named


def is_dispersion_mesh(force: openmm.NonbondedForce) -> bool:
    """LJPME without its direct space, which cannot be taken apart."""
    return force.getNonbondedMethod() == force.LJPME and not force.getIncludeDirectSpace()


def _apply_offsets(force: openmm.NonbondedForce, parameters: Mapping[str, float]) -> None:
    for word in ("Particle", "Exception"):
        offsets = rows(getattr(force, f"get{word}ParameterOffset"), getattr(force, f"getNum{word}ParameterOffsets")())
        for number, (name, index, *slopes) in enumerate(offsets):
            row = plain(getattr(force, f"get{word}Parameters")(index))
            getattr(force, f"set{word}Parameters")(index, *row[:-3], *(row[-3:] + parameters[name] * np.array(slopes)))
            getattr(force, f"set{word}ParameterOffset")(number, name, index, 0, 0, 0)


def _split(force: Any, editor: SystemEditor) -> Iterator[tuple[str, Any]]:
    name = force.getName()
    if any(isinstance(force, cls) and name in names for cls, names in _NAMES.items()):
        yield name, force
    elif isinstance(force, CharmmDihedralForce):
        yield from _dihedrals_and_impropers(force, editor)
    elif isinstance(force, openmm.CustomBondForce) and name == "SolutePairs":
        for term, formula in zip(("elec14", "vdw14"), force.getEnergyFunction().split(" + "), strict=True):
            (part := copy_of(force)).setEnergyFunction(formula)
            yield term, part
    else:
        yield _term_of(force, editor), force


def _term_of(force: Any, editor: SystemEditor) -> str:
    if force.getName() == "SoluteCMAP":
        return "cmap"
    if is_nbthole(force) or force.getName() == "SoluteThole":
        return "elec"
    if isinstance(force, openmm.CustomTorsionForce) and not global_parameters(force):
        is_improper = editor.connectivity.are_impropers(terms_of(force).atoms)
        return "improper" if 2 * is_improper.sum() >= len(is_improper) else OTHER
    if isinstance(force, openmm.CustomBondForce):
        with suppress(Unmovable):
            return "elec14" if recognise(_unscaled(force), force_switches(editor)).values[:, 0].any() else "vdw14"
    return next((term for cls, term in _TERMS.items() if isinstance(force, cls)), OTHER)


def _unscaled(force: openmm.CustomBondForce) -> openmm.CustomBondForce:
    """With each global parameter at 1, such as that of a solute."""
    if not (names := global_parameters(force)):
        return force
    fixed = openmm.CustomBondForce(force.getEnergyFunction() + "".join(f";{name}=1" for name in names))
    for index in range(force.getNumPerBondParameters()):
        fixed.addPerBondParameter(force.getPerBondParameterName(index))
    for atoms, values in terms_of(force).rows():
        fixed.addBond(*atoms, values)
    return fixed


def _dihedrals_and_impropers(force: CharmmDihedralForce, editor: SystemEditor) -> Iterator[tuple[str, Any]]:
    """Amber's and CHARMM's periodic impropers share a force with the dihedrals. Any pairs stay where they are."""
    terms = terms_of(force)
    moves = editor.connectivity.are_impropers(terms.atoms) & (force.getName() != "dihedral")
    yield "dihedral", force
    if moves.any():
        impropers = successor(force, CharmmDihedralForce())
        impropers.addDihedrals(terms.atoms[moves], add_types(impropers.addDihedralTypes, terms.values[moves, :3]))
        if scale := force.getScaleParameter(force.Torsion):
            impropers.setScaleParameter(force.Torsion, scale, force.getScaleParameterDefaultValue(force.Torsion))
            impropers.setScalePower(force.Torsion, force.getScalePower(force.Torsion))
        for index, (atoms, values) in zip(np.flatnonzero(moves).tolist(), terms[moves].rows(), strict=True):
            i, j, k, l = atoms
            force.setDihedralParameters(index, i, j, k, l, force.addDihedralType(0, 0, 0, values[3]), *values[4:])
        yield "improper", impropers
