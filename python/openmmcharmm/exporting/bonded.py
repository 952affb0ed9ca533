"""A Model's bonded terms as LAMMPS's styles have them, in its real units."""

import math
from dataclasses import dataclass

import numpy as np

from openmmcharmm.building.constraints import Rigid
from openmmcharmm.errors import InputError
from openmmcharmm.model import Model, Terms, bondgraph
from openmmcharmm.model.arrays import Flags, Integers, Reals, distinct_rows
from openmmcharmm.model.units import ANGSTROM, DEGREE, KCAL

_MOST_MAPS, _MAP_SIZE, _MOST_CVFF_PERIODS = 6, 24, 6
_SPRING = [KCAL / ANGSTROM**2, ANGSTROM]


@dataclass(frozen=True)
class Section:
    """One kind of term in a data file: its style, the atoms and type of each term, and a line for each type."""

    style: str
    atoms: Integers
    types: Integers
    coefficients: list[str]
    rigid_types: list[int]


def number(value: float) -> str:
    """All the digits that a change of units leaves."""
    return f"{value + 0.0:.14g}"


def _section(style: str, terms: Terms, is_rigid: Flags | None = None) -> Section:
    flags = np.zeros(len(terms), dtype=bool) if is_rigid is None else is_rigid
    kinds, types = distinct_rows(np.column_stack([terms.values, flags]))
    lines = [" ".join(map(number, row[:-1])) for row in kinds.tolist()]
    return Section(style, terms.atoms, types, lines, (np.flatnonzero(kinds[:, -1]) + 1).tolist())


def bonds_and_angles(model: Model, rigid: Rigid) -> tuple[Section, Section]:
    # CHARMM's water has a bond between its hydrogens for SHAKE, where LAMMPS wants the angle.
    across = np.isin(bondgraph.pair_keys(*model.bonds.atoms.T), bondgraph.pair_keys(*model.angles.atoms[:, [0, 2]].T))
    kept = ~(across & (model.bonds.values[:, 0] == 0) & (model.atoms.element_masses[model.bonds.atoms] < 4).all(axis=1))
    bonds, angles = model.bonds[kept], model.angles
    _check_clusters(bonds.atoms[rigid.bonds[kept]], angles.atoms[rigid.angles], len(model.positions))
    return (
        _section("harmonic", Terms(bonds.atoms, bonds.values / _SPRING), rigid.bonds[kept]),
        _section("charmm", Terms(angles.atoms, angles.values / [KCAL, DEGREE, *_SPRING]), rigid.angles),
    )


def _check_clusters(bonds: Integers, angles: Integers, count: int) -> None:
    degrees = np.bincount(bonds.ravel(), minlength=count)
    wrong = [
        *bonds[(degrees[bonds].min(axis=1) > 1) | (degrees[bonds].max(axis=1) > 3), 0],
        *angles[degrees[angles[:, 1]] != 2, 1],
    ]
    if wrong:
        raise InputError(
            f"fix shake cannot hold the constraints of atom {wrong[0] + 1}: it takes up to three bonds from one atom, "
            "or two with their angle"
        )


def _is_cvff(terms: Terms) -> Flags:
    return np.asarray((np.abs(np.sin(terms.values[:, 2])) < 1e-12) & (terms.values[:, 1] <= _MOST_CVFF_PERIODS))


def has_impropers_as_dihedrals(model: Model) -> bool:
    return not _is_cvff(model.periodic_impropers).all()


def impropers(model: Model) -> Section:
    harmonic, periodic = model.harmonic_impropers, model.periodic_impropers[_is_cvff(model.periodic_impropers)]
    k, rest = harmonic.values.T
    if not model.unsigned_impropers:
        if (is_signed := np.abs(np.sin(rest)) > 1e-9).any():
            atoms = (harmonic.atoms[is_signed.argmax()] + 1).tolist()
            raise InputError(f"LAMMPS's harmonic improper has no sign, so it cannot hold that of atoms {atoms}")
        rest = np.where(np.cos(rest) > 0, 0, math.pi)
    rows = [np.column_stack([np.zeros(len(k)), k / KCAL, rest / DEGREE, np.full(len(k), -1.0)])]
    k, n, phase = periodic.values.T
    rows.append(np.column_stack([np.ones(len(k)), k / KCAL, np.round(np.cos(phase)), n]))
    styles = ["harmonic"] * bool(len(harmonic)) + ["cvff"] * bool(len(periodic))
    found = _section("", Terms(np.concatenate([harmonic.atoms, periodic.atoms]), np.concatenate(rows)))
    # A line is the style's number and then its values, of which a harmonic improper has two.
    lines = [line.split() for line in found.coefficients]
    lines = [["harmonic", *words[1:3]] if words[0] == "0" else ["cvff", *words[1:]] for words in lines]
    style = " ".join(["hybrid"] * (len(styles) > 1) + styles)
    return Section(style, found.atoms, found.types, [" ".join(words[len(styles) < 2 :]) for words in lines], [])


def dihedrals(model: Model, bonds: Integers, weighted: Terms) -> Section:
    others = model.periodic_impropers[~_is_cvff(model.periodic_impropers)]
    terms = _in_whole_degrees(
        Terms(
            np.concatenate([model.dihedrals.atoms, others.atoms]),
            np.concatenate([model.dihedrals.values[:, :3], others.values]),
        )
    )
    keys = bondgraph.pair_keys(*weighted.atoms.T)
    unspanned = weighted.atoms[~np.isin(keys, bondgraph.pair_keys(*terms.atoms[:, [0, 3]].T))]
    atoms = np.concatenate([terms.atoms, _chains(unspanned, bonds)])
    values = np.pad(terms.values, ((0, len(unspanned)), (0, 1)))
    # The distinct dihedrals across a pair share its weight, and of a series the first carries it.
    oriented = np.where((atoms[:, 0] < atoms[:, 3])[:, None], atoms, atoms[:, ::-1])
    carriers = np.unique(distinct_rows(oriented.astype(float))[1], return_index=True)[1]
    pairs = bondgraph.find(keys, bondgraph.pair_keys(*atoms[carriers][:, [0, 3]].T))
    carriers, pairs = carriers[pairs >= 0], pairs[pairs >= 0]
    values[carriers, 3] = weighted.values[pairs, 0] / np.bincount(pairs)[pairs]
    if (is_heavy := values[:, 3] > 1).any():
        raise InputError(f"the pair of the dihedral {(atoms[is_heavy.argmax()] + 1).tolist()} needs a weight above 1")
    is_switched = model.nonbonded.vdw == "vfswitch" and (model.weighted_pairs_are_switched or len(model.scaled_pairs))
    return _section("charmmfsw" if is_switched else "charmm", Terms(atoms, values))


def _in_whole_degrees(terms: Terms) -> Terms:
    """K (1 + cos(n phi - d)) is K cos d and K sin d at the phases 0 and 90, and a constant. That is 2 K with n = 0."""
    k, n, phase = (terms.values / [KCAL, 1, DEGREE]).T
    is_whole = np.abs(phase - np.round(phase)) < 1e-9
    cosine, sine, zero = k * np.cos(phase * DEGREE), k * np.sin(phase * DEGREE), np.zeros(len(k))
    parts = [(cosine, n, zero), (sine, n, zero + 90), ((k - cosine - sine) / 2, zero, zero)]
    rows = [
        np.column_stack([k, n, np.round(phase) % 360])[is_whole],
        *(np.column_stack(part)[~is_whole] for part in parts),
    ]
    return Terms(np.concatenate([terms.atoms[is_whole], *[terms.atoms[~is_whole]] * 3]), np.concatenate(rows))


def _chains(pairs: Integers, bonds: Integers) -> Integers:
    neighbours: dict[int, set[int]] = {}
    for i, j in np.concatenate([bonds, bonds[:, ::-1]]).tolist() if len(pairs) else ():
        neighbours.setdefault(i, set()).add(j)
    found = []
    for i, l in pairs.tolist():
        ways = [(i, j, k, l) for j in neighbours.get(i, ()) for k in neighbours[j] & neighbours.get(l, set())]
        if not (ways := [way for way in ways if len(set(way)) == 4]):
            raise InputError(f"LAMMPS cannot hold the pair of atoms {i + 1} and {l + 1}: no three bonds join them")
        found.append(min(ways))
    return np.array(found, dtype=np.int64).reshape(-1, 4)


def cmaps(model: Model) -> tuple[Section, list[Reals]]:
    used, atoms = np.unique(model.cmaps.values[:, 0].astype(np.int64), return_inverse=True), model.cmaps.atoms
    if any(len(model.cmap_grids[index]) != _MAP_SIZE for index in used[0]) or (atoms[:, 1:4] != atoms[:, 4:7]).any():
        raise InputError(f"LAMMPS's CMAP takes only maps of {_MAP_SIZE} by {_MAP_SIZE}, on five atoms in a row")
    grids, kinds = distinct_rows(np.reshape([model.cmap_grids[index] for index in used[0]], (-1, _MAP_SIZE**2)))
    if len(grids) > _MOST_MAPS:
        raise InputError(f"LAMMPS takes {_MOST_MAPS} CMAP maps, but {len(grids)} different ones are in use")
    return Section("", atoms[:, [0, 1, 2, 3, 7]], kinds[used[1]], [], []), list(
        grids.reshape(-1, _MAP_SIZE, _MAP_SIZE) / KCAL
    )
