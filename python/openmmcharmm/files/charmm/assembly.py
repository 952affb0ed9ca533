"""Puts a PSF, its parameters, coordinates and settings together as a Model."""

import numpy as np

from openmmcharmm.files.charmm.assignment import Assignment
from openmmcharmm.files.charmm.coordinates import Coordinates
from openmmcharmm.files.charmm.psf import Psf
from openmmcharmm.files.charmm.settings import Settings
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
    sites = np.concatenate([psf.lone_pairs.atoms[:, :2], psf.collinear_pairs.atoms[:, :2]])
    if box is not None:
        box, positions = cells.aligned(box, positions)
        positions = cells.made_whole(positions, box, np.concatenate([psf.bonds, sites]))
    dihedrals = assigned.dihedrals
    if settings.program == "NAMD":
        # To NAMD a repeated dihedral only marks a multiple one, whose terms the parameters give.
        dihedrals = assigned.terms_of_dihedrals(psf.dihedrals[np.diff(psf.dihedrals, axis=0, prepend=-1).any(axis=1)])
    if dihedrals.values[dihedrals.values[:, 1] == 0, 0].any():
        psf.source.at().warn("a dihedral of multiplicity 0 is taken as the constant K(1 + cos d), not as a restraint")
    is_harmonic = assigned.impropers.values[:, 1] == 0
    harmonic = assigned.impropers[is_harmonic]

    excluded, pairs = _exclusions(psf, sites, settings.nbxmod)
    first, second = assigned.atom_types[pairs].T
    sigma14, epsilon14 = assigned.lennard_jones_tables(settings.mixing, for_14=True)
    charge_products = settings.e14fac * psf.charges[pairs].prod(axis=1)
    pair_values = [charge_products, sigma14[first, second], epsilon14[first, second], np.ones(len(pairs))]
    sigma, epsilon = assigned.lennard_jones_tables(settings.mixing, for_14=False)
    labels = psf.names, psf.residue_names, psf.residue_ids, psf.segments
    return Model(
        atoms=Atoms(*labels, assigned.element_masses(), psf.masses, psf.charges, assigned.atom_types),
        positions=positions,
        box=box,
        nonbonded=settings.nonbonded(periodic=box is not None),
        sigma=sigma,
        epsilon=epsilon,
        bonds=assigned.bonds,
        angles=assigned.angles,
        dihedrals=Terms(dihedrals.atoms, np.pad(dihedrals.values, ((0, 0), (0, 4)))),
        harmonic_impropers=Terms(harmonic.atoms, harmonic.values[:, [0, 2]]),
        periodic_impropers=assigned.impropers[~is_harmonic],
        cmaps=assigned.cmaps,
        cmap_grids=assigned.cmap_grids,
        exclusions=Terms(excluded, np.zeros((len(excluded), 0))),
        scaled_pairs=Terms(pairs, np.column_stack(pair_values)),
        lone_pairs=psf.lone_pairs,
        collinear_pairs=psf.collinear_pairs,
    )


def _exclusions(psf: Psf, sites: Integers, nbxmod: int) -> tuple[Integers, Integers]:
    """All excluded pairs, and those of them that are 1-4 pairs. A lone pair is as far from any atom as its host."""
    hosts = np.arange(len(psf.names))
    hosts[sites[:, 0]] = sites[:, 1]
    bonds = hosts[psf.bonds]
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
