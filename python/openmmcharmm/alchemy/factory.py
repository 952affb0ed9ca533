"""createAlchemicalSystem()."""

from collections.abc import Iterable
from typing import Any

import openmm

from openmmcharmm.alchemy import drude, nonbonded, pairs
from openmmcharmm.alchemy.solute import ELECTROSTATICS, STERICS, Solute, parameters_of, unknown_share
from openmmcharmm.conversion import convert_for_scaling
from openmmcharmm.editing.editors import rows
from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce, CharmmNonbondedForce

# Forces that stay as they are: the word for a term, and the part of its parameters that names its atoms.
_BONDED = {
    openmm.HarmonicBondForce: ("Bond", slice(2)),
    openmm.HarmonicAngleForce: ("Angle", slice(3)),
    openmm.CustomAngleForce: ("Angle", slice(3)),
    CharmmAngleForce: ("Angle", slice(3)),
    openmm.PeriodicTorsionForce: ("Torsion", slice(4)),
    openmm.RBTorsionForce: ("Torsion", slice(4)),
    openmm.CustomTorsionForce: ("Torsion", slice(4)),
    openmm.CMAPTorsionForce: ("Torsion", slice(1, 9)),
}
_WITHOUT_PAIRS = (
    openmm.CMMotionRemover,
    openmm.AndersenThermostat,
    openmm.MonteCarloBarostat,
    openmm.MonteCarloAnisotropicBarostat,
    openmm.MonteCarloMembraneBarostat,
    openmm.MonteCarloFlexibleBarostat,
    openmm.CustomExternalForce,
)


def createAlchemicalSystem(
    system: openmm.System, atoms: Iterable[Any], *, annihilateSterics: bool = False
) -> openmm.System:
    """Return a new System in which the Context parameters lambda_sterics and lambda_electrostatics turn a solute off.

    At 1 and 1, where they start, the energy is that of `system`. At 0 and 0 the solute does not interact with the
    rest. Turn the charges off first, as only Lennard-Jones has a soft core. The result is on the plugin's forces.

    Args:
        system: any System, converted or not, which is not changed
        atoms: the solute's whole molecules, as indices or a Topology's atoms; lone pairs and Drude particles come too
        annihilateSterics: whether lambda_sterics also turns off Lennard-Jones within the solute. Its own charges are
            always turned off.
    """
    editor = convert_for_scaling(system, "a soft core")
    solute = Solute(system, atoms, annihilateSterics)
    if taken := {STERICS, ELECTROSTATICS} & parameters_of(editor):
        raise ValueError(f"the System has a parameter {min(taken)} already")
    for force in editor.forces(openmm.Force):
        editor.replace(force, _scaled(force, solute))
    if missing := {STERICS, ELECTROSTATICS} - parameters_of(editor):
        editor.append(nonbonded.parameter_holder(sorted(missing)))
    return editor.finish()


def _scaled(force: Any, solute: Solute) -> list[openmm.Force]:
    if isinstance(force, CharmmDihedralForce):
        return pairs.split_dihedrals(force, solute)
    if isinstance(force, openmm.CustomBondForce):
        return pairs.split_custom_bonds(force, solute)
    if isinstance(force, openmm.NonbondedForce):
        return nonbonded.scale_nonbonded_force(force, solute)
    if isinstance(force, openmm.DrudeForce):
        return drude.scale_thole(force, solute, ELECTROSTATICS)
    if drude.is_nbthole(force):
        drude.scale_nbthole(force, solute, ELECTROSTATICS)
    elif isinstance(force, CharmmNonbondedForce):
        nonbonded.scale_plugin_force(force, solute)
    elif type(force) in _BONDED:
        term, atoms = _BONDED[type(force)]
        for row in rows(getattr(force, f"get{term}Parameters"), getattr(force, f"getNum{term}s")()):
            solute.holds(row[atoms], f"a term of {force.getName()}")
    elif not isinstance(force, _WITHOUT_PAIRS):
        raise unknown_share(force)
    return [force]
