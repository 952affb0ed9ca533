"""The atoms that are turned off, and the check that no term ties them to the rest."""

from collections.abc import Iterable, Sequence
from typing import Any

import openmm

from openmmcharmm.alchemy.drude import drude_pairs
from openmmcharmm.editing.editors import SystemEditor
from openmmcharmm.editing.term_arrays import global_parameters
from openmmcharmm.model.atom_lists import indices_of

STERICS, ELECTROSTATICS = "lambda_sterics", "lambda_electrostatics"


class Solute:
    def __init__(self, system: openmm.System, atoms: Iterable[Any], annihilates_sterics: bool) -> None:
        self.annihilates_sterics = annihilates_sterics
        self._members = set(indices_of(atoms, system.getNumParticles(), "the solute").tolist())
        sites = hosts_of_extra_particles(system)
        # A site may be the host of another.
        while more := {site for site, hosts in sites.items() if self._members.issuperset(hosts)} - self._members:
            self._members |= more
        self.atoms = sorted(self._members)
        for site, hosts in sites.items():
            self.holds([site, *hosts], "a virtual site or a Drude particle")
        for index in range(system.getNumConstraints()):
            self.holds(system.getConstraintParameters(index)[:2], "a constraint")

    def __contains__(self, atom: object) -> bool:
        return atom in self._members

    def holds(self, atoms: Sequence[int], term: str) -> bool:
        """Whether a term is inside the solute. One that is partly inside is refused."""
        inside = self._members.intersection(atoms)
        if inside and (outside := set(atoms) - inside):
            raise ValueError(
                f"{term} joins atom {min(inside)} of the solute to atom {min(outside)}, which is not in it. Give whole "
                "molecules, and add restraints between the solute and the rest to the System that is returned"
            )
        return bool(inside)


def hosts_of_extra_particles(system: openmm.System) -> dict[int, list[int]]:
    """For each virtual site and each Drude particle."""
    sites = {i: system.getVirtualSite(i) for i in range(system.getNumParticles()) if system.isVirtualSite(i)}
    hosts = {i: list(map(site.getParticle, range(site.getNumParticles()))) for i, site in sites.items()}
    return hosts | {drude: [core] for drude, core in drude_pairs(system)}


def parameters_of(editor: SystemEditor) -> set[str]:
    return {name for force in editor.forces(openmm.Force) for name in global_parameters(force)}


def unknown_share(force: openmm.Force) -> ValueError:
    return ValueError(
        f"{force.getName()} cannot be scaled correctly, as the solute's part of this {type(force).__name__} is not "
        "known. If it is a restraint, or has no such part, add it to the System that is returned"
    )
