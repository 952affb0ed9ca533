"""The Drude model's terms, from a PSF and the bonds that it has been assigned."""

from dataclasses import replace

import numpy as np

from openmmcharmm.files.charmm.force_field.assignment import Assignment
from openmmcharmm.files.charmm.formats.psf import Psf
from openmmcharmm.model import Model, Terms, bondgraph
from openmmcharmm.model.arrays import Integers

_DRUDE_MASS = 0.4


def with_drude_terms(model: Model, psf: Psf, assigned: Assignment) -> Model:
    """Takes a Model in which the springs are ordinary bonds."""
    if psf.polarisabilities is None:
        raise psf.source.at().error("this Drude PSF was read by an earlier release; load its files again")
    pairs, (alpha, thole) = psf.drude_pairs(), psf.polarisabilities.T
    springs = bondgraph.find(bondgraph.pair_keys(*model.bonds.atoms.T), bondgraph.pair_keys(*pairs.T))
    for core, spring in zip(pairs[:, 0].tolist(), springs.tolist(), strict=True):
        if spring < 0 or model.bonds.values[spring, 0] <= 0 or model.bonds.values[spring, 1] != 0:
            raise psf.source.at().error(f"atom {core + 1} needs a bond of length 0 to its Drude particle")
    anisotropies = psf.anisotropies
    if not alpha[anisotropies.atoms[:, 0]].all() or bondgraph.repeats(anisotropies.atoms[:, 0]).any():
        raise psf.source.at().error("an anisotropy is for an atom that has no Drude particle, or has one already")
    screened = model.fully_excluded_pairs()
    screened = screened[alpha[screened].all(axis=1)]
    screening = thole[screened].sum(axis=1) / alpha[screened].prod(axis=1) ** (1 / 6)
    # A PSF for self-consistent Drude particles gives them no mass, and no integrator could move them.
    masses, massless = model.atoms.masses.copy(), pairs[model.atoms.masses[pairs[:, 1]] == 0]
    masses[massless] += [-_DRUDE_MASS, _DRUDE_MASS]
    return replace(
        model,
        atoms=replace(model.atoms, masses=masses),
        bonds=model.bonds[~np.isin(np.arange(len(model.bonds)), springs)],
        drudes=Terms(pairs, np.column_stack([model.bonds.values[springs, 0], alpha[pairs[:, 0]]])),
        anisotropies=Terms(
            np.hstack([_with_drudes(anisotropies.atoms[:, :1]), anisotropies.atoms[:, 1:]]), anisotropies.values
        ),
        thole_pairs=Terms(_with_drudes(screened), screening[:, None]),
        nbthole=assigned.nbthole_table(),
    )


def _with_drudes(cores: Integers) -> Integers:
    return (cores[..., None] + np.arange(2)).reshape(len(cores), 2 * cores.shape[1])
