"""The scaled pairs of a Model: on the dihedrals where that is exact, and otherwise in custom forces."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import openmm

from openmmcharmm.building.nonbonded import coulomb_expression, lennard_jones_expression
from openmmcharmm.model import Model, Terms, bondgraph, cells

STRETCH = 1.2
"""How much longer than now the three bonds of a dihedral might get."""


def with_pairs_on_dihedrals(model: Model) -> Model:
    """A dihedral's pair is never switched or cut off, so it takes only those that cannot reach such distances."""
    settings, pairs, dihedrals = model.nonbonded, model.scaled_pairs, model.dihedrals
    has_form = settings.vdw not in ("shift", "vshift") and settings.elec != "fswitch"
    if not len(pairs) or not has_form or dihedrals.values[:, 3].any():
        return model
    vdw_range = settings.vdw_cutoff if settings.vdw in ("truncate", "ljpme") else settings.vdw_switch
    plain_range = min(vdw_range, settings.elec_switch if settings.elec == "switch" else settings.elec_cutoff)
    short = np.flatnonzero(STRETCH * cells.chain_lengths(model, dihedrals.atoms) < plain_range)
    spans, first = np.unique(bondgraph.pair_keys(*dihedrals.atoms[short][:, [0, 3]].T), return_index=True)
    keys = bondgraph.pair_keys(*pairs.atoms.T)
    moves = bondgraph.contains(spans, keys) & (pairs.values[:, 3] == 1) & (pairs.values[:, 2] >= 0)
    carriers = short[first[np.searchsorted(spans, keys[moves])]]
    values = dihedrals.values.copy()
    values[carriers, 3] = 1
    values[carriers, 4:] = pairs.values[moves, :3]
    moved = Terms(dihedrals.atoms, values)
    return replace(model, dihedrals=moved, scaled_pairs=pairs[~moves], weighted_pairs_are_switched=True)


def pair_forces(model: Model) -> Iterator[tuple[str, openmm.CustomBondForce]]:
    settings = model.nonbonded
    lennard_jones = (
        f"({lennard_jones_expression(settings)}){_inside(math.inf if settings.vdw == 'ljpme' else settings.vdw_cutoff)}"
    )
    lennard_jones += "; A=4*epsilon*sigma^12; B=4*epsilon*sigma^6"
    coulomb = coulomb_expression(settings, "chargeProd") + _inside(
        math.inf if settings.elec == "pme" else settings.elec_cutoff
    )
    for suffix, is_14 in (("14", 1), ("", 0)):
        pairs = model.scaled_pairs[model.scaled_pairs.values[:, 3] == is_14]
        for term, expression, columns in (
            ("vdw", lennard_jones, {"sigma": 1, "epsilon": 2}),
            ("elec", coulomb, {"chargeProd": 0}),
        ):
            force = openmm.CustomBondForce(expression)
            for name in columns:
                force.addPerBondParameter(name)
            for atoms, values in Terms(pairs.atoms, pairs.values[:, list(columns.values())]).rows():
                if values[-1]:
                    force.addBond(*atoms, values)
            if force.getNumBonds():
                yield term + suffix, force


def _inside(cutoff: float) -> str:
    return f"*step({cutoff!r}-r)" if math.isfinite(cutoff) else ""
