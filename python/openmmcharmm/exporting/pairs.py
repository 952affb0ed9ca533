"""A Model's nonbonded terms as LAMMPS has them: a pair style, atom types, and a weight for each 1-4 pair."""

import math
from dataclasses import dataclass

import numpy as np

from openmmcharmm.errors import InputError
from openmmcharmm.model import Model, Terms, bondgraph
from openmmcharmm.model.arrays import Integers, Reals, distinct_rows
from openmmcharmm.model.units import ANGSTROM, KCAL

_STYLES = {
    ("vfswitch", "pme"): "lj/charmmfsw/coul/long",
    ("vfswitch", "fshift"): "lj/charmmfsw/coul/charmmfsh",
    ("vswitch", "pme"): "lj/charmm/coul/long",
    ("vswitch", "switch"): "lj/charmm/coul/charmm",
    **{(vdw, "pme"): "lj/cut/coul/long" for vdw in ("truncate", "shift")},
    **{(vdw, "truncate"): "lj/cut/coul/cut" for vdw in ("truncate", "shift")},
}
_ROUNDING = 1e-9


@dataclass(frozen=True)
class PairStyle:
    name: str
    distances: list[float]
    """In Å."""
    dielectric: float
    """It makes up for the difference from LAMMPS's own Coulomb constant."""


def pair_style(model: Model) -> PairStyle:
    settings = model.nonbonded
    name = _STYLES.get((settings.vdw, settings.elec), "")
    distances = [settings.vdw_switch] * ("charmm" in name) + [settings.vdw_cutoff]
    distances += [settings.elec_switch] * (settings.elec == "switch") + [settings.elec_cutoff]
    # A molecule in vacuum gets the style that has 1-4 parameters, with a switch beyond the reach of its atoms.
    far = math.ceil(3 * float(np.linalg.norm(np.ptp(model.positions, axis=0))) + 2)
    is_uncut = min(settings.vdw_cutoff, settings.elec_cutoff) > far and model.box is None
    if is_uncut and (math.isinf(settings.longest_cutoff) or settings.vdw == settings.elec == "truncate"):
        name, distances = "lj/charmm/coul/charmm", [far, far + 1]
    name += "/implicit" * settings.distance_dielectric
    if name.removesuffix("/implicit") not in _STYLES.values() or (
        settings.distance_dielectric and "coul/charmm/" not in name
    ):
        forms = f"vdw {settings.vdw} with elec {settings.elec}" + " and RDIE" * settings.distance_dielectric
        raise InputError(
            f"LAMMPS has no pair style for {forms}. It has: " + "; ".join(" with ".join(key) for key in _STYLES)
        )
    if settings.dispersion_correction and "charmm" in name:
        raise InputError(f"LAMMPS has no dispersion correction for {name}")
    constant = (332.0716 if "charmmfsw" in name else 332.06371) * KCAL * ANGSTROM
    return PairStyle(name, [one / ANGSTROM for one in distances], constant / (settings.coulomb_constant or constant))


@dataclass(frozen=True)
class Pairs14:
    special: tuple[float, float]
    """The weights of special_bonds for Lennard-Jones and Coulomb."""
    weighted: Terms
    """The pairs that dihedrals carry, with their weight, sigma and epsilon."""


def pairs_14(model: Model, bonds: Integers, style: PairStyle) -> Pairs14:
    shells, excluded = bondgraph.shells(bonds), bondgraph.distinct(bondgraph.pair_keys(*model.exclusions.atoms.T))
    pairs, nothing = _merged_pairs(model), Terms.empty(2, 3)
    if np.array_equal(excluded, bondgraph.distinct(np.concatenate(shells[:2]))) and not len(pairs):
        return Pairs14((1, 1), nothing)
    if len(wrong := np.setxor1d(excluded, np.concatenate(shells))):
        i, j = bondgraph.pairs_of(wrong)[0] + 1
        raise InputError(f"LAMMPS takes its exclusions from the bonds, which would be wrong for atoms {i} and {j}")
    (products, sigma, epsilon), plain = pairs.values.T, model.atoms.charges[pairs.atoms].prod(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.round(products / plain, 12)
    usual = float(np.median(ratios[plain != 0])) if plain.any() else 1.0
    weights = np.where(plain != 0, ratios, usual)
    if "charmm" in style.name:
        _require(
            pairs, (weights > 0) & ((plain != 0) | (products == 0)), "its charge product is no multiple of its charges'"
        )
        return Pairs14((0, 0), Terms(pairs.atoms, np.column_stack([weights, sigma, epsilon / weights])))
    # These styles have no 1-4 parameters.
    every, index = bondgraph.pairs_of(shells[2]), bondgraph.find(bondgraph.pair_keys(*pairs.atoms.T), shells[2])
    _require(pairs, np.isin(np.arange(len(pairs)), index), "it is no 1-4 pair")
    own, types = np.vstack([pairs.values, [0, 1, 0]])[index].T, tuple(model.atoms.lj_types[every].T)
    full = model.epsilon[types]
    lj = float(np.median(own[2][full != 0] / full[full != 0])) if full.any() else 0.0
    usual *= bool(len(pairs))
    fits = _same(own[0], usual * model.atoms.charges[every].prod(axis=1)) & _same(own[2], lj * full)
    fits &= (_same(own[1], model.sigma[types]) | (own[2] == 0)) & (0 <= lj <= 1 + _ROUNDING) & (0 <= usual <= 1)
    _require(Terms(every, own.T), fits, f"{style.name} can only scale all 1-4 pairs alike; CHARMM's switches have more")
    return Pairs14((min(lj, 1), usual), nothing)


def _merged_pairs(model: Model) -> Terms:
    """Each pair once, with its charge product, sigma and epsilon."""
    carried = model.dihedrals[model.dihedrals.values[:, 3] != 0]
    atoms = np.concatenate([model.scaled_pairs.atoms, carried.atoms[:, [0, 3]]])
    values = np.concatenate(
        [model.scaled_pairs.values[:, :3], carried.values[:, 4:] * carried.values[:, 3:4] ** [1, 0, 1]]
    )
    keys, which = np.unique(bondgraph.pair_keys(*atoms.T), return_inverse=True)
    sigma, has_well = np.ones(len(keys)), values[:, 2] != 0
    sigma[which[has_well]] = values[has_well, 1]
    _require(Terms(atoms, values), _same(sigma[which], values[:, 1]) | ~has_well, "it has two values of sigma")
    _require(Terms(atoms, values), values[:, 2] >= 0, "its epsilon is negative")
    sums = [np.bincount(which, values[:, column], len(keys)) for column in (0, 2)]
    merged = Terms(bondgraph.pairs_of(keys), np.column_stack([sums[0], sigma, sums[1]]))
    return merged[merged.values[:, [0, 2]].any(axis=1)]


def _same(first: Reals, second: Reals) -> np.ndarray:
    return np.isclose(first, second, rtol=_ROUNDING, atol=1e-13)


def _require(pairs: Terms, holds: np.ndarray, cause: str) -> None:
    if not holds.all():
        i, j = pairs.atoms[holds.argmin()] + 1
        raise InputError(f"LAMMPS cannot hold the pair of atoms {i} and {j}: {cause}")


def atom_types(model: Model, weighted: Terms) -> tuple[Integers, Reals]:
    """The fewest that tell the 1-4 pairs apart, and sigma and epsilon of those by pair of types, or NaN."""
    atoms = model.atoms
    names = np.unique(np.char.add(atoms.residue_names, np.char.add(" ", atoms.names)), return_inverse=True)[1]
    columns = [atoms.lj_types, atoms.masses, atoms.charges, names]
    values = np.where(weighted.values[:, 2:] == 0, [1, 0], weighted.values[:, 1:])
    for count in (2, 3, 4):
        types = distinct_rows(np.column_stack(columns[:count]).astype(float))[1]
        table, (i, j) = np.full((types.max() + 1,) * 2 + (2,), np.nan), np.sort(types[weighted.atoms]).T
        table[i, j] = values
        if (fits := np.asarray(_same(table[i, j], values).all(axis=1))).all():
            break
    _require(weighted, fits, "another pair of the same kinds of atoms has other 1-4 parameters")
    return types, table
