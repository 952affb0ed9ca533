"""The energy of each part of the plugin's forces."""

import openmm
from openmm import unit

from openmmcharmm.forces import CharmmAngleForce, CharmmBondedForce, CharmmDihedralForce

PART_NAMES: dict[type[CharmmBondedForce], tuple[str, ...]] = {
    CharmmAngleForce: ("angle", "urey_bradley"),
    CharmmDihedralForce: ("dihedral", "vdw14", "elec14"),
}


def getEnergyParts(context: openmm.Context) -> dict[str, unit.Quantity]:
    """Return the energies `angle`, `urey_bradley`, `dihedral`, `vdw14` and `elec14` of a Context.

    Each is summed over the System's CharmmAngleForces or CharmmDihedralForces, and includes its scale parameter.
    They are computed in double precision on the Reference platform, so this is too slow to call on every step.
    """
    parts = {name: 0.0 * unit.kilojoule_per_mole for names in PART_NAMES.values() for name in names}
    for force in context.getSystem().getForces():
        for cls, names in PART_NAMES.items():
            if isinstance(force, cls):
                for name, energy in zip(names, force.getPartEnergies(context), strict=True):
                    parts[name] += energy
    return parts
