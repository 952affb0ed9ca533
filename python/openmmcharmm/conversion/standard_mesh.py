"""What LJ-PME adds to a CharmmLennardJonesForce, on OpenMM's own forces."""

from typing import Any

import numpy as np
import openmm

from openmmcharmm.building import expressions
from openmmcharmm.editing.editors import rows
from openmmcharmm.forces import CharmmLennardJonesForce
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.mixing import mesh_coefficients
from openmmcharmm.model.units import plain


class StandardMesh:
    def __init__(self, source: CharmmLennardJonesForce) -> None:
        self._source, self._parameter = source, source.getAlchemicalParameter()
        self._cutoff, self._beta, *_ = plain([source.getCutoffDistance(), *source.getPMEParameters()])
        self._beta = self._beta or expressions.ewald_coefficient(source.getEwaldErrorTolerance(), self._cutoff)
        self.by_type = mesh_coefficients(*np.array(rows(source.getAtomTypeParameters, source.getNumAtomTypes())).T)
        self._values = self.by_type[list(map(source.getParticleParameters, range(source.getNumParticles())))]
        self._is_scaled = np.zeros(len(self._values), dtype=bool)
        self._is_scaled[list(map(source.getAlchemicalParticle, range(source.getNumAlchemicalParticles())))] = True

    def direct_form(self) -> str:
        at_cutoff = expressions.mesh_dispersion_at(self._beta, self._cutoff)
        return f"({expressions.mesh_dispersion(self._beta)}-{at_cutoff!r})"

    def forces(self) -> list[Any]:
        """For the excluded pairs and reciprocal space. They still need their parameter."""
        listed = np.reshape(rows(self._source.getExclusionParticles, self._source.getNumExclusions()), (-1, 2))
        pairs, name = np.unique(np.sort(listed.astype(np.int64)), axis=0), self._parameter
        form, powers = expressions.mesh_dispersion(self._beta), self._is_scaled[pairs].sum(axis=1)
        found = [
            expressions.pairs_by_product(form + f"*{name}" * power, pairs[powers == power], self._values)
            for power in np.unique(powers).tolist()
        ]
        if not self._is_scaled.any():
            return [*found, self._mesh(self._values)]
        # An offset cannot make epsilon quadratic in a parameter. But the energy is, so three meshes give it.
        scaled = openmm.CustomCVForce(f"(1-{name})*mesh0+{name}*mesh1-{name}*(1-{name})*mesh2")
        for index, chosen in enumerate((~self._is_scaled, np.ones_like(self._is_scaled), self._is_scaled)):
            scaled.addCollectiveVariable(f"mesh{index}", self._mesh(self._values * chosen))
        return [*found, scaled]

    def _mesh(self, values: Reals) -> openmm.NonbondedForce:
        force = openmm.NonbondedForce()
        for value in values.tolist():
            force.addParticle(0.0, 1.0, value**2 / 4)
        force.setNonbondedMethod(force.LJPME)
        force.setIncludeDirectSpace(False)
        force.setUseDispersionCorrection(False)
        force.setCutoffDistance(self._cutoff)
        force.setEwaldErrorTolerance(self._source.getEwaldErrorTolerance())
        force.setLJPMEParameters(*plain(self._source.getPMEParameters()))
        return force
