"""What can be done with the files of any program once they are a Model."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import openmm
from openmm import app, unit

from openmmcharmm.building import constraints as rigidity
from openmmcharmm.building.system import build_system
from openmmcharmm.building.topology import box_vectors, build_topology
from openmmcharmm.editing.late_edits import forces_of, watched
from openmmcharmm.energies import term_energies
from openmmcharmm.errors import InputError
from openmmcharmm.kernels import asks_for_openmm, set_openmm_kernels
from openmmcharmm.model import Model
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import attach, strip


class LoadedFiles:
    _model: Model

    def _for_frames(self) -> tuple[Model, Reals | None]:
        """The Model with its settings, and the cell in the orientation that the program's trajectories have."""
        return self._model, self._model.box

    @cached_property
    def topology(self) -> app.Topology:
        """With the names that OpenMM's own readers give, such as HOH and O for TIP3 and OH2."""
        return build_topology(self._model)

    @cached_property
    def topologyAsWritten(self) -> app.Topology:
        """The same atoms, with the names that the files give them and their residues."""
        return build_topology(self._model, standard_names=False)

    @property
    def positions(self) -> unit.Quantity:
        """With each molecule in one piece, and turned with the cell if that was not in OpenMM's orientation."""
        return attach(self._model.positions.copy(), "length")

    @property
    def velocities(self) -> unit.Quantity | None:
        velocities = self._model.velocities
        return None if velocities is None else unit.Quantity(velocities.copy(), unit.nanometer / unit.picosecond)

    @property
    def boxVectors(self) -> unit.Quantity | None:
        vectors = box_vectors(self._model)
        return None if vectors is None else attach(vectors, "length")


def energies_of(model: Model, platform: str) -> dict[str, unit.Quantity]:
    return {term: attach(energy, "energy") for term, energy in term_energies(model, platform).items()}


def system_of(
    model: Model,
    rigid: rigidity.Rigid,
    rigid_water: bool,
    hydrogen_mass: Any,
    ewald_tolerance: float | None,
    remove_cm_motion: bool,
    flexible_constraints: bool,
    cpu_kernels: str = "plugin",
) -> openmm.System:
    if hydrogen_mass is not None:
        model = rigidity.with_hydrogen_mass(model, strip(hydrogen_mass, "mass", "hydrogenMass"), rigid_water)
    if ewald_tolerance is not None:
        if not 0 < ewald_tolerance < 0.5:
            raise InputError(f"the Ewald error tolerance must be between 0 and 0.5, but is {ewald_tolerance}")
        model = replace(model, nonbonded=replace(model.nonbonded, ewald_tolerance=ewald_tolerance))
    system = build_system(model, rigid, flexible_constraints)
    set_openmm_kernels(forces_of(system), asks_for_openmm(cpu_kernels))
    if remove_cm_motion:
        system.addForce(openmm.CMMotionRemover())
    return watched(system)
