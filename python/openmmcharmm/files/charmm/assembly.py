"""Puts a PSF, its parameters, coordinates and settings together as a Model."""

import numpy as np

from openmmcharmm.files.charmm.drude import with_drude_terms
from openmmcharmm.files.charmm.force_field.assignment import Assignment
from openmmcharmm.files.charmm.force_field.settings import Settings
from openmmcharmm.files.charmm.formats.coordinates import Coordinates
from openmmcharmm.files.charmm.formats.psf import Psf
from openmmcharmm.model import Atoms, Model, Terms, bondgraph, cells
from openmmcharmm.model.arrays import Integers, Reals


def check_coordinates(psf: Psf, coordinates: Coordinates) -> None:
    count = len(coordinates.positions)
    if count != len(psf.names):
        raise coordinates.place.error(f"there are {count} atoms, but {psf.source.path} has {len(psf.names)}")
    names = enumerate(zip(coordinates.names or [], psf.names.tolist(), strict=False), 1)
    differing = [(i, theirs, ours) for i, (theirs, ours) in names if theirs and theirs[:4].upper() != ours[:4].upper()]
    if differing:
        example = "atom {} is {} here and {} there".format(*differing[0])
        coordinates.place.warn(
            f"{len(differing)} atoms have other names than in the PSF ({example}); they are taken in order"
        )


def assemble(psf: Psf, assigned: Assignment, positions: Reals, box: Reals | None, settings: Settings) -> Model:
    lone_pairs = _with_tip4p_sites(psf, assigned) if settings.has_tip4p else psf.lone_pairs
    centres = psf.centre_sites[np.unique(psf.centre_sites.atoms[:, 0], return_index=True)[1]]
    hosted = [lone_pairs.atoms, psf.collinear_pairs.atoms, centres.atoms, psf.drude_pairs()[:, ::-1]]
    sites = _with_real_hosts(np.concatenate([atoms[:, :2] for atoms in hosted]), psf)
    if box is not None:
        box, positions = cells.aligned(box, positions)
        positions = cells.made_whole(positions, box, np.concatenate([psf.bonds, sites]))
    harmonic_dihedrals, dihedrals = _harmonic_and_periodic(assigned.dihedrals)
    harmonic_impropers, periodic_impropers = _harmonic_and_periodic(assigned.impropers)
    # K(1 + cos 90°) is K.
    constants = assigned.constant_dihedrals.values * [1, 0, 0] + [0, 0, np.pi / 2]
    dihedral_atoms = np.concatenate([dihedrals.atoms, assigned.constant_dihedrals.atoms])

    is_real = (assigned.bonds.values[:, 0] != 0) | (psf.masses[assigned.bonds.atoms] == 0).any(axis=1)
    bonds = assigned.bonds.atoms[is_real | assigned.rules.bond_without_force_excludes]
    excluded, pairs = _exclusions(psf, bonds, sites, settings.nbxmod)
    first, second = assigned.atom_types[pairs].T
    sigma14, epsilon14 = assigned.lennard_jones_tables(settings.mixing, for_14=True)
    charge_products = settings.e14fac * psf.charges[pairs].prod(axis=1)
    pair_values = [charge_products, sigma14[first, second], epsilon14[first, second], np.ones(len(pairs))]
    sigma, epsilon = assigned.lennard_jones_tables(settings.mixing, for_14=False)
    labels = psf.names, psf.residue_names, psf.residue_ids, psf.segments
    model = Model(
        atoms=Atoms(*labels, assigned.element_masses(), psf.masses, psf.charges, assigned.atom_types),
        positions=positions,
        box=box,
        nonbonded=settings.nonbonded(periodic=box is not None),
        sigma=sigma,
        epsilon=epsilon,
        bonds=assigned.bonds,
        angles=assigned.angles,
        dihedrals=Terms(dihedral_atoms, np.pad(np.concatenate([dihedrals.values, constants]), ((0, 0), (0, 4)))),
        harmonic_dihedrals=harmonic_dihedrals,
        harmonic_impropers=harmonic_impropers,
        periodic_impropers=periodic_impropers,
        cmaps=assigned.cmaps,
        cmap_grids=assigned.cmap_grids,
        exclusions=Terms(excluded, np.zeros((len(excluded), 0))),
        scaled_pairs=Terms(pairs, np.column_stack(pair_values)),
        lone_pairs=lone_pairs,
        collinear_pairs=psf.collinear_pairs,
        centre_sites=psf.centre_sites,
        own_wells=assigned.own_wells(),
    )
    return with_drude_terms(model, psf, assigned) if psf.has_drude else model


def _with_real_hosts(sites: Integers, psf: Psf) -> Integers:
    """A site's host may be a site itself."""
    hosts = np.arange(len(psf.names))
    hosts[sites[:, 0]] = sites[:, 1]
    for _ in range(8):
        hosts = hosts[hosts]
    if np.isin(hosts[sites[:, 0]], sites[:, 0]).any():
        raise psf.source.at().error("some lone pairs are one another's hosts")
    return np.column_stack([sites[:, 0], hosts[sites[:, 0]]])


def _harmonic_and_periodic(torsions: Terms) -> tuple[Terms, Terms]:
    is_harmonic = torsions.values[:, 1] == 0
    return Terms(torsions.atoms[is_harmonic], torsions.values[is_harmonic][:, [0, 2]]), torsions[~is_harmonic]


def _with_tip4p_sites(psf: Psf, assigned: Assignment) -> Terms:
    """NAMD wants O, H, H and the site in that order, and takes the distance from the bond between O and the site."""
    sites = np.setdiff1d(
        np.flatnonzero(psf.masses < 0.1), [*psf.lone_pairs.atoms[:, 0], *psf.collinear_pairs.atoms[:, 0]]
    )
    lengths = {(min(atoms), max(atoms)): r0 for atoms, (_, r0) in assigned.bonds.rows()}
    for site in sites.tolist():
        if any((site - 3, site - back) not in lengths for back in range(3)):
            raise psf.source.at().error(f"atom {site + 1} has no mass, and is not the last of a TIP4P water O H H M")
    values = np.array([[-lengths[site - 3, site], 0, 0] for site in sites.tolist()]).reshape(-1, 3)
    atoms = sites[:, None] - np.array([0, 3, 2, 1])
    return Terms(np.concatenate([psf.lone_pairs.atoms, atoms]), np.concatenate([psf.lone_pairs.values, values]))


def _exclusions(psf: Psf, bonds: Integers, sites: Integers, nbxmod: int) -> tuple[Integers, Integers]:
    """All excluded pairs, and those of them that are 1-4 pairs. A site is as far from any atom as its host."""
    hosts = np.arange(len(psf.names))
    hosts[sites[:, 0]] = sites[:, 1]
    bonds = hosts[bonds]
    shells = [np.zeros(0, dtype=np.int64), *bondgraph.shells(bonds[bonds[:, 0] != bonds[:, 1]])]
    if len(sites):
        shells[0] = bondgraph.pair_keys(sites[:, 1], sites[:, 1])
        shells = [_with_sites(shell, sites) for shell in shells]
    # A negative NBXMOD ignores the PSF's own list.
    listed = bondgraph.distinct(bondgraph.pair_keys(*psf.exclusions[: None if nbxmod >= 0 else 0].T))
    excluded = bondgraph.distinct(np.concatenate([listed, *shells[: max(1, abs(nbxmod))]]))
    pairs = shells[3][~bondgraph.contains(listed, shells[3])] if abs(nbxmod) == 5 else shells[3][:0]
    return bondgraph.pairs_of(excluded), bondgraph.pairs_of(pairs)


def _with_sites(keys: Integers, sites: Integers) -> Integers:
    families: dict[int, list[int]] = {}
    for site, host in sites.tolist():
        families.setdefault(host, [host]).append(site)
    pairs = bondgraph.pairs_of(keys)
    affected = np.isin(pairs, sites[:, 1]).any(axis=1)
    added = [
        (a, b)
        for i, j in pairs[affected].tolist()
        for a in families.get(i, [i])
        for b in families.get(j, [j])
        if a != b
    ]
    added_keys = bondgraph.pair_keys(*np.array(added, dtype=np.int64).reshape(-1, 2).T)
    return bondgraph.distinct(np.concatenate([keys[~affected], added_keys]))
