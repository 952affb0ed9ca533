"""Where NAMD's numbers are not those of the formulas: float parameters, the end of its tables, and its old CMAP."""

import math
from dataclasses import replace

import numpy as np

from openmmcharmm.files.logs import Log
from openmmcharmm.model import Model, Terms, bondgraph, geometry
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import ANGSTROM, DEGREE, KCAL

_SPRING = KCAL / ANGSTROM**2
_UNITS = {
    "bonds": (_SPRING, ANGSTROM),
    "angles": (KCAL, DEGREE, _SPRING, ANGSTROM),
    "dihedrals": (KCAL, 1, DEGREE),
    "periodic_impropers": (KCAL, 1, DEGREE),
    "harmonic_impropers": (KCAL, DEGREE),
    "harmonic_dihedrals": (KCAL, DEGREE),
}


def as_floats(values: Reals, unit: float = 1.0) -> Reals:
    rounded = unit * (values / unit).astype(np.float32).astype(float)
    # An angle is rounded again in radians. A straight one must stay within pi.
    return np.where(values == np.pi, values, as_floats(rounded)) if unit == DEGREE else rounded


def with_float_parameters(model: Model) -> Model:
    changed = {}
    for name, units in _UNITS.items():
        terms = getattr(model, name)
        values = terms.values.copy()
        for column, unit in enumerate(units):
            values[:, column] = as_floats(values[:, column], unit)
        changed[name] = Terms(terms.atoms, values)
    changed["bonds"] = changed["bonds"][changed["bonds"].values[:, 0] != 0]
    exact, charges, pairs = model.atoms.charges, as_floats(model.atoms.charges), model.scaled_pairs
    values = pairs.values.copy()
    values[:, 0] *= np.divide(charges, exact, out=np.ones_like(exact), where=exact != 0)[pairs.atoms].prod(axis=1)
    changed["scaled_pairs"] = Terms(pairs.atoms, values)
    return replace(model, atoms=replace(model.atoms, charges=charges), **changed)  # type: ignore[arg-type]


def _table_end(log: Log) -> float:
    """Nearer than this, a GPU keeps the last energy, and a CPU goes on along a line in r²."""
    return ANGSTROM * (4096 / 4095.5 if log.sums_in_single_precision else 0.25)


def pairs_below_table(model: Model, positions: Reals, box: Reals | None, log: Log) -> Terms:
    """With their distances. Freshly solvated systems have some."""
    pairs = geometry.close_pairs(positions, box, _table_end(log))
    excluded = np.sort(bondgraph.pair_keys(*model.exclusions.atoms.T))
    pairs = pairs[~bondgraph.contains(excluded, bondgraph.pair_keys(*pairs.T))]
    return Terms(pairs, geometry.lengths(positions, box, pairs)[:, None])


def table_end_excess(model: Model, pairs: Terms, log: Log) -> dict[str, float]:
    r, end, types = pairs.values[:, 0], _table_end(log), tuple(model.atoms.lj_types[pairs.atoms].T)
    sigma, epsilon = model.sigma[types], model.epsilon[types]
    product = model.nonbonded.coulomb_constant * model.atoms.charges[pairs.atoms].prod(axis=1)

    def excess(coefficients: Reals, power: int) -> float:
        slope = 0 if log.sums_in_single_precision else -power / 2 * end ** (-power - 2)
        return float(coefficients @ (end**-power + slope * (r * r - end * end) - r**-power))

    elec = excess(product, 1)
    if log.mesh is not None and log.sums_in_single_precision:
        alpha = log.mesh.alpha
        elec += float(product @ [math.erf(alpha * x) / x - math.erf(alpha * end) / end for x in r.tolist()])
    return {"vdw": excess(4 * epsilon * sigma**12, 12) - excess(4 * epsilon * sigma**6, 6), "elec": elec}


def old_cmap_excess(model: Model, positions: Reals, box: Reals | None) -> float:
    """What a cross derivative from fourth-order differences adds to the energy of one from splines."""
    total = 0.0
    for index, grid in enumerate(model.cmap_grids):
        atoms, size = model.cmaps.atoms[model.cmaps.values[:, 0] == index], len(grid)
        waves = 2 * np.pi * np.fft.fftfreq(size)
        spline, near, far = 3 * np.sin(waves) / (2 + np.cos(waves)), np.sin(waves), np.sin(2 * waves)
        filters = 4 / 3 * np.outer(near, near) - np.outer(far, far) / 12 - np.outer(spline, spline)
        excess = -np.fft.ifft2(np.fft.fft2(grid) * filters).real
        corners, weights = [], []
        for half in (atoms[:, :4], atoms[:, 4:]):
            cell, t = np.divmod((geometry.torsions(positions, box, half) / (2 * np.pi) + 0.5) * size, 1)
            corners.append((cell.astype(int)[:, None] + [0, 1]) % size)
            weights.append(np.stack([t * (1 - t) ** 2, t * t * (t - 1)], axis=1))
        total += np.einsum("nij,ni,nj", excess[corners[0][:, :, None], corners[1][:, None]], *weights)
    return float(total)
