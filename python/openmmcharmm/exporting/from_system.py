"""The Model of a System."""

import math
from typing import Any

import numpy as np
import openmm
from openmm import app

from openmmcharmm.analysis.naming import default_parameters, named_forces
from openmmcharmm.building.constraints import Rigid
from openmmcharmm.building.nonbonded import COULOMB_METHODS, LJ_METHODS
from openmmcharmm.conversion.lennard_jones import tables_of
from openmmcharmm.conversion.pairs import force_switches
from openmmcharmm.editing.editors import fixed_exceptions, rows
from openmmcharmm.editing.late_edits import forces_of
from openmmcharmm.editing.term_arrays import constraints_of, masses_of, particles_of, terms_of
from openmmcharmm.errors import InputError
from openmmcharmm.forces import CharmmAngleForce, CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.model import Atoms, Model, Nonbonded, Terms, bondgraph
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.units import plain
from openmmcharmm.recognition.custom_pairs import NO_SWITCH, recognise
from openmmcharmm.recognition.expression import Expression
from openmmcharmm.recognition.probing import Unmovable

_SHAPES = {
    "bonds": (2, 2),
    "angles": (3, 4),
    "dihedrals": (4, 7),
    "harmonic_impropers": (4, 2),
    "periodic_impropers": (4, 3),
    "cmaps": (8, 1),
    "scaled_pairs": (2, 4),
}
_OPENMM_COULOMB = CharmmDihedralForce.CoulombConstantOpenMM


def model_of(system: openmm.System, topology: app.Topology, positions: Reals, box: Reals | None) -> tuple[Model, Rigid]:
    """Raises InputError for any force that a Model cannot hold."""
    if topology.getNumAtoms() != system.getNumParticles():
        raise InputError(f"the Topology has {topology.getNumAtoms()} atoms, but the System {system.getNumParticles()}")
    if parameters := default_parameters(forces_of(system)):
        raise InputError(f"LAMMPS has no Context parameters, and this System has {min(parameters)}")
    editor, named = named_forces(system, {})
    parts = _Parts(system.getNumParticles(), [force for _, force in named], force_switches(editor))
    for term, force in named:
        try:
            parts.add(term, force)
        except Unmovable as reason:
            raise InputError(f"LAMMPS has nothing for {force.getName()}: {reason}") from None
    parts.check_pair_forms()
    terms = {name: Terms.joined(found) for name, found in parts.terms.items()}
    links = np.array([(bond[0].index, bond[1].index) for bond in topology.bonds()], dtype=np.int64).reshape(-1, 2)
    terms["bonds"], terms["angles"], rigid = _with_constraints(
        terms["bonds"], terms["angles"], links, constraints_of(system)
    )
    labels = np.array(
        [(a.name, a.residue.name, str(a.residue.index), a.residue.chain.id or "") for a in topology.atoms()]
    ).T
    masses = masses_of(system)
    model = Model(
        atoms=Atoms(labels[0], labels[1], labels[2], labels[3], masses, masses, parts.charges, parts.types),
        positions=positions,
        box=box if system.usesPeriodicBoundaryConditions() else None,
        nonbonded=parts.nonbonded,
        sigma=parts.sigma,
        epsilon=parts.epsilon,
        cmap_grids=parts.grids,
        exclusions=Terms(parts.excluded, np.zeros((len(parts.excluded), 0))),
        **terms,  # type: ignore[arg-type]
    )
    return model, rigid


class _Parts:
    """The fields of a Model, gathered force by force."""

    def __init__(self, count: int, forces: list[Any], switches: list[Any]) -> None:
        self.terms = {name: [Terms.empty(*shape)] for name, shape in _SHAPES.items()}
        self.grids, self._switches, self._pair_forms = list[Reals](), switches, set[tuple[Any, ...]]()
        wells = [force for force in forces if isinstance(force, CharmmLennardJonesForce)]
        charged = [force for force in forces if isinstance(force, openmm.NonbondedForce | CharmmCoulombForce)]
        if len(wells) > 1 or len(charged) > 1:
            raise InputError("LAMMPS input is written for one Lennard-Jones force and one Coulomb force")
        excluded = [bondgraph.distinct(bondgraph.pair_keys(*_exclusions(force).T)) for force in (*wells, *charged)]
        if not excluded or not np.array_equal(excluded[0], excluded[-1]):
            raise InputError("LAMMPS input needs nonbonded forces, and the same exclusions in each")
        self.excluded = bondgraph.pairs_of(excluded[0])
        self.sigma, self.epsilon = tables_of(wells[0]) if wells else (np.ones((1, 1)), np.zeros((1, 1)))
        self.types = np.array(list(map(wells[0].getParticleParameters, range(count))) if wells else [0] * count)
        self.charges, elec = _coulomb(charged[0]) if charged else (np.zeros(count), {})
        vdw = (
            _lennard_jones(wells[0])
            if wells
            else {"vdw": "truncate", "vdw_switch": 0, "vdw_cutoff": elec["elec_cutoff"]}
        )
        no_charges = {
            "elec": "truncate",
            "elec_switch": 0,
            "elec_cutoff": vdw["vdw_cutoff"],
            "coulomb_constant": _OPENMM_COULOMB,
        }
        self.nonbonded = Nonbonded(**vdw, **(elec or no_charges))

    def add(self, term: str, force: Any) -> None:
        if isinstance(force, openmm.HarmonicBondForce):
            bonds = terms_of(force)
            self.terms["bonds"].append(Terms(bonds.atoms, bonds.values[:, ::-1] / [2, 1]))
        elif isinstance(force, CharmmAngleForce):
            self.terms["angles"].append(terms_of(force))
        elif isinstance(force, CharmmDihedralForce):
            self._add_dihedrals(term, force)
        elif isinstance(force, openmm.CMAPTorsionForce):
            table = np.reshape(rows(force.getTorsionParameters, force.getNumTorsions()), (-1, 9))
            self.terms["cmaps"].append(Terms(table[:, 1:].astype(np.int64), table[:, :1] + len(self.grids)))
            for size, values in rows(force.getMapParameters, force.getNumMaps()):
                self.grids.append(np.roll(np.reshape(values, (size, size)).T, size // 2, axis=(0, 1)))
        elif isinstance(force, openmm.NonbondedForce):
            exceptions = fixed_exceptions(force)[1]
            self._add_pairs(exceptions.atoms, exceptions.values, NO_SWITCH, ("PlainCoulomb", 0), _OPENMM_COULOMB)
        elif isinstance(force, openmm.CustomBondForce):
            found = recognise(force, self._switches)
            self._add_pairs(found.atoms, found.values, found.switch, ("PlainCoulomb", 0), _OPENMM_COULOMB)
        elif isinstance(force, openmm.CustomTorsionForce) and term == "improper":
            self.terms["harmonic_impropers"].append(_harmonic_impropers(force))
        elif isinstance(force, openmm.HarmonicAngleForce) and not terms_of(force).values[:, 1].any():
            return
        elif not isinstance(force, CharmmLennardJonesForce | CharmmCoulombForce):
            raise Unmovable(f"it is a {type(force).__name__}")

    def _add_dihedrals(self, term: str, force: CharmmDihedralForce) -> None:
        terms = terms_of(force)
        name = "periodic_impropers" if term == "improper" else "dihedrals"
        self.terms[name].append(
            Terms(terms.atoms, terms.values[:, :3] if term == "improper" else terms.values * [1, 1, 1, 0, 0, 0, 0])
        )
        distances = plain(
            [force.getLJSwitchingDistance(), force.getLJCutoffDistance(), force.getCoulombCutoffDistance()]
        )
        method = {force.ForceShift: "fshift", force.Shift: "shift", force.DistanceDielectric: "rdie"}.get(
            force.getCoulombMethod()
        )
        coulomb = (method or "PlainCoulomb", distances[2] if method in ("fshift", "shift") else 0)
        switch = tuple(distances[:2]) if force.getLJMethod() == force.ForceSwitch else NO_SWITCH
        weights = terms.values[:, 3:4] ** [1, 0, 1]
        self._add_pairs(
            terms.atoms[:, [0, 3]],
            terms.values[:, 4:] * weights,
            switch,
            coulomb,
            plain([force.getCoulombConstant()])[0],
        )

    def _add_pairs(
        self, atoms: Integers, values: Reals, switch: Any, coulomb: tuple[str, float], constant: float
    ) -> None:
        if np.isnan(values).any():
            raise Unmovable("it has a pair that only repels")
        self._pair_forms |= {("vdw", round(math.prod(switch), 9))} if values[:, 2].any() else set()
        self._pair_forms |= {("elec", *coulomb)} if values[:, 0].any() else set()
        scaled = np.column_stack([values * [constant / self.nonbonded.coulomb_constant, 1, 1], np.ones(len(values))])
        self.terms["scaled_pairs"].append(Terms(atoms, scaled)[values[:, [0, 2]].any(axis=1)])

    def check_pair_forms(self) -> None:
        """Those of a Model have the form of its other pairs."""
        settings = self.nonbonded
        coulomb = (
            (settings.elec, settings.elec_cutoff)
            if "shift" in settings.elec
            else ("rdie" if settings.distance_dielectric else "PlainCoulomb", 0)
        )
        product = round(settings.vdw_switch * settings.vdw_cutoff, 9) if settings.vdw == "vfswitch" else 0
        if not self._pair_forms <= {("vdw", product), ("elec", *coulomb)}:
            raise InputError("the 1-4 pairs of this System have another switch or shift than its other pairs")


def _exclusions(force: Any) -> Integers:
    if isinstance(force, openmm.NonbondedForce):
        return terms_of(force).atoms
    return np.array(rows(force.getExclusionParticles, force.getNumExclusions()), dtype=np.int64).reshape(-1, 2)


def _distances(force: Any) -> list[float]:
    is_cut = force.getNonbondedMethod() != force.NoCutoff
    return plain([force.getSwitchingDistance(), force.getCutoffDistance() if is_cut else math.inf])


def _lennard_jones(force: CharmmLennardJonesForce) -> dict[str, Any]:
    forms = {method: name for name, method in LJ_METHODS.items()}
    if force.getLJMethod() not in forms:
        raise InputError(
            "LAMMPS does not have OpenMM's switching function. convertSystem(system, vfswitch=True) gives CHARMM's"
        )
    inner, outer = _distances(force)
    has_tail = force.getUseDispersionCorrection() and force.usesPeriodicBoundaryConditions()
    return {
        "vdw": forms[force.getLJMethod()],
        "vdw_switch": inner,
        "vdw_cutoff": outer,
        "dispersion_correction": has_tail,
    }


def _coulomb(force: Any) -> tuple[Reals, dict[str, Any]]:
    inner, outer = _distances(force)
    if isinstance(force, CharmmCoulombForce):
        form = next(name for name, method in COULOMB_METHODS.items() if method == force.getCoulombMethod())
        settings = {
            "coulomb_constant": plain([force.getCoulombConstant()])[0],
            "distance_dielectric": force.getUseDistanceDielectric(),
        }
        charges = np.array(plain(map(force.getParticleParameters, range(force.getNumParticles()))))
        return charges, {"elec": form, "elec_switch": inner, "elec_cutoff": outer, **settings}
    if force.getNonbondedMethod() not in (force.NoCutoff, force.Ewald, force.PME) or not force.getIncludeDirectSpace():
        raise InputError(
            f"LAMMPS has nothing for the reaction field or the lone mesh of {force.getName()}; use PME or NoCutoff"
        )
    form = "pme" if math.isfinite(outer) else "truncate"
    return particles_of(force)[:, 0], {
        "elec": form,
        "elec_switch": 0,
        "elec_cutoff": outer,
        "coulomb_constant": _OPENMM_COULOMB,
    }


def _harmonic_impropers(force: openmm.CustomTorsionForce) -> Terms:
    """Only those about 0 or 180 degrees are the same in LAMMPS, which takes no sign."""
    terms, angles = terms_of(force), np.linspace(-math.pi, math.pi, 73)
    values = {force.getPerTorsionParameterName(i): column[:, None] for i, column in enumerate(terms.values.T)}
    energies = np.broadcast_to(Expression(force).compute(values | {"theta": angles}), (len(terms), len(angles)))
    rest = np.where(energies[:, 36] <= energies[:, 0], 0, math.pi)
    k = energies[:, 54] / (math.pi / 2) ** 2
    if not np.allclose(energies, k[:, None] * (np.abs(angles) - rest[:, None]) ** 2, rtol=1e-7, atol=1e-7):
        raise Unmovable("its impropers are not all harmonic about 0 or 180 degrees")
    return Terms(terms.atoms, np.column_stack([k, rest]))


def _with_constraints(bonds: Terms, angles: Terms, links: Integers, constraints: Terms) -> tuple[Terms, Terms, Rigid]:
    """Each of the Topology's bonds gets a term, and a constraint across two of them becomes a rigid angle."""
    keys = bondgraph.pair_keys(*constraints.atoms.T)
    bare = links[~np.isin(bondgraph.pair_keys(*links.T), bondgraph.pair_keys(*bonds.atoms.T))]
    bonds = Terms.joined([bonds, Terms(bare, np.zeros((len(bare), 2)))])
    held = bondgraph.find(keys, bondgraph.pair_keys(*bonds.atoms.T))
    bonds.values[held >= 0, 1] = constraints.values[held[held >= 0], 0]
    arms: dict[int, dict[int, float]] = {}
    across = constraints[~np.isin(np.arange(len(keys)), held)]
    for (i, j), (_, length) in bonds[held >= 0].rows() if len(across) else []:
        arms.setdefault(i, {})[j] = arms.setdefault(j, {})[i] = length
    corners = []
    for (i, k), (c,) in across.rows():
        if not (middles := arms.get(i, {}).keys() & arms.get(k, {}).keys()):
            raise InputError(f"LAMMPS cannot hold the constraint of atoms {i} and {k}, which is on no bond or angle")
        a, b = (arms[end][min(middles)] for end in (i, k))
        corners.append([i, min(middles), k, 0, math.acos((a * a + b * b - c * c) / (2 * a * b)), 0, 0])
    table = np.reshape(corners, (-1, 7))
    angles = Terms.joined([angles, Terms(table[:, :3].astype(np.int64), table[:, 3:])])
    return bonds, angles, Rigid(held >= 0, np.arange(len(angles)) >= len(angles) - len(table))
