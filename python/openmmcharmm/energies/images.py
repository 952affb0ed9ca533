"""The energy between a cell's atoms and chosen images of them, for runs that do not count every image."""

from dataclasses import fields, replace

import numpy as np

from openmmcharmm.energies.terms import DirectSpace
from openmmcharmm.model import Atoms, Model, Terms
from openmmcharmm.model.arrays import Reals

_PAIR_TERMS = ("vdw", "elec")


def unlisted_images(listed: Reals, positions: Reals, box: Reals, cutoff: float) -> Reals:
    """The translations that could bring atoms within the cutoff, and are not listed in cell vectors."""
    inverse = np.linalg.inv(box)
    most_cells = (
        (np.ptp(positions @ inverse, axis=0) + cutoff * np.linalg.norm(inverse, axis=0)).clip(max=5).astype(int)
    )
    cells = {tuple(cell) for cell in (np.indices(2 * most_cells + 1).reshape(3, -1).T - most_cells).tolist()}
    return np.reshape(sorted(cells - {(0, 0, 0), *map(tuple, listed.tolist())}), (-1, 3)) @ box


def image_energies(
    model: Model, positions: Reals, translations: Reals, platform: str, alpha: float | None
) -> dict[str, float]:
    """Each image shares its energy with its inverse. Under PME, it is that of direct space."""
    count, totals = len(positions), dict.fromkeys(_PAIR_TERMS, 0.0)
    terms = {name: one[:0] for name, one in model.terms().items()}
    excluded = np.concatenate([model.exclusions.atoms, model.exclusions.atoms + count])
    terms["exclusions"] = Terms(excluded, np.zeros((len(excluded), 0)))
    atoms = Atoms(*(np.tile(getattr(model.atoms, field.name), 2) for field in fields(Atoms)))
    # A direct Ewald sum needs a cell, so there is one that keeps the two copies from all further ones.
    apart = np.ptp(positions, axis=0) + 2 * model.nonbonded.longest_cutoff
    box = np.diag(2 * apart + np.abs(translations).max(axis=0, initial=0))
    both = DirectSpace(replace(model, atoms=atoms, velocities=None, nbthole=None, **terms), platform, alpha)  # type: ignore[arg-type]
    alone = both.evaluate(np.vstack([positions, positions + apart]), box).energies if len(translations) else {}
    for translation in translations:
        energies = both.evaluate(np.vstack([positions, positions + translation]), box).energies
        for term in _PAIR_TERMS:
            totals[term] += (energies[term] - alone[term]) / 2
    return totals
