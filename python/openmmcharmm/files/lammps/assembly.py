"""Turns the state of a script into a Model, by LAMMPS's rules."""

from dataclasses import replace

import numpy as np
from openmm import app

from openmmcharmm.files.lammps.language.groups import needed
from openmmcharmm.files.lammps.state import State
from openmmcharmm.files.lammps.styles import fixes
from openmmcharmm.files.lammps.styles.pair import PairStyle
from openmmcharmm.files.lammps.styles.shake import shaken
from openmmcharmm.files.lammps.styles.special_pairs import special_pairs
from openmmcharmm.files.lammps.styles.tip4p import with_sites
from openmmcharmm.model import Atoms, Model, Nonbonded, Terms, bondgraph, cells, elements, expand
from openmmcharmm.model.arrays import Flags, Integers, Reals
from openmmcharmm.model.units import ANGSTROM, KCAL

ENERGY_UNITS = {"real": KCAL, "metal": 96.48533212331}
COULOMB_CONSTANTS, CHARMM_COULOMB_CONSTANT = {"real": 332.06371, "metal": 14.399645}, 332.0716
_VELOCITY_UNITS = {"real": 1000 * ANGSTROM, "metal": ANGSTROM}
_VACUUM = 4.0
"""The nm left between the images of a direction that is not periodic, beyond two cutoffs."""
_PAIRS_LISTED = 20
_MOST_UNUSED_TYPES_KEPT = 500
"""Up to so many declared types, those of the forces are numbered as LAMMPS's. Past it, only used ones are kept."""
_LEAST_CHARGE = 1e-5
"""pppm/cg's own threshold."""
_NO_PAIRS = Nonbonded("truncate", 0, ANGSTROM, "truncate", 0, ANGSTROM, 0.0)


def assemble(state: State, with_pairs: bool = True) -> Model:
    if state.structure is None or state.units not in ENERGY_UNITS:
        raise state.place.error("read_data and units (real or metal) must come before the first run or the end")
    structure, energy = state.structure, ENERGY_UNITS[state.units]
    fixes.warn_of_omitted(state.fixes)
    count = state.type_counts["atom"]
    types = np.arange(count) if count <= _MOST_UNUSED_TYPES_KEPT else np.unique(structure.types)
    lj_types = np.searchsorted(types, structure.types)
    is_charged = np.bincount(lj_types, structure.charges != 0, len(types)) > 0
    pair, tables = (
        state.pair.resolved(types, is_charged)
        if state.pair and with_pairs
        else (None, np.zeros((4, len(types), len(types))))
    )
    nonbonded, atoms = _nonbonded(state, pair) if with_pairs else _NO_PAIRS, _atoms(state, lj_types)
    epsilon, sigma, epsilon14, sigma14 = tables * np.array([energy, ANGSTROM] * 2)[:, None, None]

    dihedrals, impropers = _terms(state, "dihedral", [energy, 1, 1, 1]), _terms(state, "improper", [energy, 1, 1, 1])
    shells = special_pairs(structure, state.special, state.place)
    switched = with_pairs and _check_weights(state, pair, dihedrals, shells[2])
    bonds = _terms(state, "bond", [energy, 1, 1])
    is_morse = bonds.values[:, 2] != 0
    pair_values = _pair_values(atoms, dihedrals.atoms[:, [0, 3]], sigma14, epsilon14)
    is_harmonic = impropers.values[:, 1] < 0
    exclusions, scaled_pairs = _special_pairs(state, atoms, shells, sigma, epsilon)
    positions, box = _cell(state, nonbonded)
    cmaps, grids = _cmaps(state)
    model = Model(
        atoms=atoms,
        positions=positions,
        box=box,
        velocities=None if structure.velocities is None else structure.velocities * _VELOCITY_UNITS[state.units],
        nonbonded=nonbonded,
        sigma=sigma,
        epsilon=epsilon,
        bonds=Terms(bonds.atoms, bonds.values[:, :2] * np.where(is_morse[:, None], [0, 1], 1)),
        morse_bonds=bonds[is_morse],
        angles=_terms(state, "angle", [energy, 1, energy, 1]),
        dihedrals=replace(dihedrals, values=np.column_stack([dihedrals.values, pair_values])),
        harmonic_impropers=Terms(impropers.atoms, impropers.values[:, [0, 2]])[is_harmonic],
        periodic_impropers=Terms(impropers.atoms, impropers.values[:, :3])[~is_harmonic],
        unsigned_impropers=True,
        weighted_pairs_are_switched=switched,
        cmaps=cmaps,
        cmap_grids=[energy * grid for grid in grids],
        exclusions=exclusions,
        scaled_pairs=scaled_pairs,
    )
    return with_sites(model, state, pair) if pair and pair.water else model


def held_by_shake(state: State, model: Model) -> tuple[Flags, Flags] | None:
    """The Model's bonds and angles that are rigid, or None without a fix shake."""
    held = [needed(fix.held or state.find_held(fix)) for fix in state.fixes.values() if fix.is_shake]
    return shaken(held, state.atoms(state.place), model) if held else None


def _atoms(state: State, lj_types: Integers) -> Atoms:
    """Each molecule is a residue, and an atom is named by its type's label or else by its element and type."""
    structure, masses = state.atoms(state.place), state.atom_masses(state.atoms(state.place))
    labels = {number - 1: label for label, number in state.labels["atom"].items()}
    numbers = np.ones(state.type_counts["atom"], dtype=np.int64)
    numbers[structure.types] = elements.from_masses(masses, structure.terms["bond"][0]).clip(1)
    symbols = [app.Element.getByAtomicNumber(number).symbol for number in numbers.tolist()]
    names = np.array([labels.get(index) or f"{symbol}{index + 1}" for index, symbol in enumerate(symbols)])
    residues = np.full(len(masses), "MOL"), structure.molecules.astype(str), np.full(len(masses), "")
    return Atoms(names[structure.types], *residues, masses, masses, structure.charges, lj_types)


def _nonbonded(state: State, pair: PairStyle | None) -> Nonbonded:
    if (state.kspace is not None) != (pair is not None and pair.elec == "pme"):
        place = state.kspace[0] if state.kspace else pair.place if pair else state.place
        raise place.error("a coul/long pair style and a kspace_style need each other")
    if pair is None:
        state.place.warn("there is no pair_style, so there is no nonbonded energy")
        return _NO_PAIRS
    if state.kspace and not state.periodic.all():
        raise state.kspace[0].error("an Ewald sum needs boundary p p p")
    if state.kspace and bool(pair.water) != (state.kspace_name == "pppm/tip4p"):
        raise state.kspace[0].error("a tip4p/long pair style and kspace_style pppm/tip4p need each other")
    charges = np.abs(state.atoms(state.place).charges)
    if state.kspace and ((charges > _LEAST_CHARGE) & (charges <= state.least_charge)).any():
        raise state.kspace[0].error("pppm/cg leaves out the charges below its threshold, which is not supported")
    if pair.shift and pair.tail:
        raise pair.place.error("LAMMPS does not allow both pair_modify shift and tail")
    constant = CHARMM_COULOMB_CONSTANT if state.has_charmm_constant else COULOMB_CONSTANTS[state.units]
    return Nonbonded(
        vdw="shift" if pair.shift else pair.vdw or "truncate",
        vdw_switch=ANGSTROM * pair.vdw_switch,
        vdw_cutoff=ANGSTROM * pair.vdw_cutoff,
        elec=pair.elec or "truncate",
        elec_switch=ANGSTROM * pair.elec_switch,
        elec_cutoff=ANGSTROM * pair.elec_cutoff,
        coulomb_constant=constant * ENERGY_UNITS[state.units] * ANGSTROM / state.dielectric if pair.elec else 0.0,
        distance_dielectric=pair.is_implicit,
        dispersion_correction=pair.tail,
        # LAMMPS's accuracy is relative to the force of two charges 1 Å apart, about 15 times a typical force.
        ewald_tolerance=min(max(15 * state.kspace[1], 1e-5), 5e-4) if state.kspace else 5e-4,
    )


def _cell(state: State, nonbonded: Nonbonded) -> tuple[Reals, Reals | None]:
    structure = state.atoms(state.place)
    positions, box = ANGSTROM * structure.positions, ANGSTROM * structure.box
    if not state.periodic.all() and nonbonded.dispersion_correction:
        raise state.place.error("pair_modify tail is supported only with boundary p p p")
    if not state.periodic.any():
        return positions, None
    for axis in np.flatnonzero(~state.periodic):
        if np.tril(box, -1).any():
            raise state.place.error("a tilted cell must be periodic in all directions or in none")
        box[axis, axis] = 2 * np.ptp(positions[:, axis]) + 2 * nonbonded.longest_cutoff + _VACUUM
    return cells.made_whole(positions, box, structure.terms["bond"][0]), box


def _terms(state: State, kind: str, factors: list[float]) -> Terms:
    atoms, types = state.atoms(state.place).terms[kind]
    style = state.bonded.get(kind)
    if style is None and len(atoms):
        state.place.warn(f"there are {kind}s but no {kind}_style, so they have no energy")
    used, kinds = np.unique(types, return_inverse=True)
    coefficients = style.coefficients if style else {}
    if style and style.has_energy and (missing := [index + 1 for index in used.tolist() if index not in coefficients]):
        raise style.place.error(f"these {kind} types have no coefficients: {missing}")
    # A bond without energy still joins its atoms.
    nothing = [(0.0, 0.0, 0.0)] if kind == "bond" else []
    terms = expand(
        atoms, kinds, [coefficients.get(index, ("", []))[1] or nothing for index in used.tolist()], len(factors)
    )
    return Terms(terms.atoms, terms.values * factors)


def _pair_values(atoms: Atoms, pairs: Integers, sigma: Reals, epsilon: Reals) -> Reals:
    first, second = atoms.lj_types[pairs].T
    return np.column_stack([atoms.charges[pairs].prod(axis=1), sigma[first, second], epsilon[first, second]])


def _special_pairs(
    state: State, atoms: Atoms, shells: list[Integers], sigma: Reals, epsilon: Reals
) -> tuple[Terms, Terms]:
    """The 1-4 pairs stand apart even at full weight, so that they are reported apart."""
    excluded = [bondgraph.pairs_of(shell) for shell in shells]
    scaled = []
    for depth, (pairs, lj, coulomb) in enumerate(zip(excluded, state.special.lj, state.special.coulomb, strict=True)):
        pairs = pairs[: None if lj or coulomb else 0]
        values = _pair_values(atoms, pairs, sigma, epsilon) * [coulomb, 1, lj]
        scaled.append(Terms(pairs, np.column_stack([values, np.full(len(pairs), depth == 2)])))
    all_pairs = np.concatenate(excluded)
    return Terms(all_pairs, np.zeros((len(all_pairs), 0))), Terms.joined(scaled)


def _check_weights(state: State, pair: PairStyle | None, dihedrals: Terms, pairs14: Integers) -> bool:
    """Returns whether the weighted pairs are those of charmmfsw."""
    style = state.bonded.get("dihedral")
    if style is None:
        return False
    weighted = {name for name, rows in style.coefficients.values() if any(row[3] for row in rows)}
    if "charmmfsw" in style.names and (pair is None or pair.vdw != "vfswitch"):
        raise style.place.error("dihedral_style charmmfsw needs an lj/charmmfsw pair style")
    if not weighted:
        return False
    if state.special.lj[2] or state.special.coulomb[2]:
        raise style.place.error(
            "1-4 pairs would count twice: dihedral weights above 0 need 1-4 special_bonds weights of 0"
        )
    if pair is None or not pair.has_pairs_14:
        raise style.place.error("dihedral weights above 0 need an lj/charmm or lj/charmmfsw pair style")
    if len(weighted) > 1:
        raise style.place.error("weights above 0 in both charmm and charmmfsw dihedrals are not supported")

    keys, which = np.unique(
        np.concatenate([bondgraph.pair_keys(*dihedrals.atoms[:, [0, 3]].T), pairs14]), return_inverse=True
    )
    totals = np.bincount(which[: len(dihedrals)], dihedrals.values[:, 3], len(keys))
    wanted = bondgraph.contains(pairs14, keys)
    wrong = np.flatnonzero(np.abs(totals - wanted) > 0.011)
    if len(wrong):
        ids = state.atoms(state.place).ids[bondgraph.pairs_of(keys)]
        listed = ", ".join(f"{ids[i, 0]}-{ids[i, 1]} ({totals[i]:g}, not {wanted[i]:d})" for i in wrong[:_PAIRS_LISTED])
        more = ", ..." * (len(wrong) > _PAIRS_LISTED)
        cause = f"the 1-4 weights of {len(wrong)} pairs do not add up as the bonds say, and are used as written"
        style.place.warn(f"{cause}: {listed}{more}")
    return weighted == {"charmmfsw"}


def _cmaps(state: State) -> tuple[Terms, list[Reals]]:
    atoms, types = state.atoms(state.place).terms["cmap"]
    fix = next((fix for fix in state.fixes.values() if fix.style == "cmap"), None)
    if fix is None:
        if len(atoms):
            raise state.place.error(
                "the data has CMAP terms but there is no fix cmap; for a data file alone, give --cmap"
            )
        return Terms.empty(8, 1), []
    grids = fixes.read_cmap_grids(state.open_potential(fix.arguments()[2], fix.place))
    if len(types) and types.max() >= len(grids):
        raise fix.place.error(f"the data uses CMAP type {types.max() + 1}, but this file has {len(grids)} maps")
    return Terms(atoms[:, [0, 1, 2, 3, 1, 2, 3, 4]], types[:, None].astype(float)), grids
