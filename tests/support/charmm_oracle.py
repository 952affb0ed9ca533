"""The energies of a Sample in kcal/mol, pair by pair and image by image, with none of the package's code."""

import math
from itertools import product

import numpy as np
from scipy.integrate import quad

from charmm_sample import ANGLES, BONDS, CMAP, DIHEDRALS, IMPROPERS, cmap_surface


def torsion(a, b, c, d):
    u, v, w = b - a, c - b, d - c
    return math.atan2(np.linalg.norm(v) * u @ np.cross(v, w), np.cross(u, v) @ np.cross(v, w))


def angle(a, b, c):
    return math.acos((a - b) @ (c - b) / math.dist(a, b) / math.dist(c, b))


def _switch(r, a, b):
    return 1 if r <= a else (b * b - r * r) ** 2 * (b * b + 2 * r * r - 3 * a * a) / (b * b - a * a) ** 3


def _lennard_jones(form, r, depth, rmin, a, b):
    big_a, big_b = -depth * rmin**12, -2 * depth * rmin**6
    plain = big_a / r**12 - big_b / r**6
    if form == "vshift":
        # The term in r^6 cancels the slope at b, and the constant what is left.
        c = (12 * big_a / b**13 - 6 * big_b / b**7) / (6 * b**5)
        return plain + c * r**6 - (big_a / b**12 - big_b / b**6 + c * b**6)
    if form != "vfswitch":
        return plain * (_switch(r, a, b) if form == "vswitch" else 1)
    if r <= a:
        return plain - big_a / (a * b) ** 6 + big_b / (a * b) ** 3
    return big_a * b**6 * (r**-6 - b**-6) ** 2 / (b**6 - a**6) - big_b * b**3 * (r**-3 - b**-3) ** 2 / (b**3 - a**3)


def _coulomb_factor(form, r, a, b):
    if form == "fswitch":
        return r * quad(lambda x: _switch(x, a, b) / x**2, r, b, points=[max(a, r)], epsabs=1e-13, epsrel=1e-13)[0]
    return {"truncate": 1, "switch": _switch(r, a, b), "shift": (1 - (r / b) ** 2) ** 2, "fshift": (1 - r / b) ** 2}[
        form
    ]


def _rows(sample, section, atoms):
    types = [sample.atoms[atom][2] for atom in atoms]
    for key in sorted(sample.tables[section], key=lambda key: key.split().count("X")):
        for way in (types, types[::-1]):
            if all(wanted in ("X", own) for wanted, own in zip(key.split(), way, strict=True)):
                return sample.tables[section][key]
    return []


def _bonded(sample):
    x = sample.positions
    terms = dict.fromkeys(("bond", "angle", "urey_bradley", "dihedral", "improper"), 0.0)
    for i, j in BONDS:
        ((k, r0),) = _rows(sample, "BONDS", (i, j))
        terms["bond"] += k * (math.dist(x[i], x[j]) - r0) ** 2
    for atoms in ANGLES:
        k, theta0, k_ub, r_ub = (*_rows(sample, "ANGLES", atoms)[0], 0, 0)[:4]
        terms["angle"] += k * (angle(*x[list(atoms)]) - math.radians(theta0)) ** 2
        terms["urey_bradley"] += k_ub * (math.dist(x[atoms[0]], x[atoms[2]]) - r_ub) ** 2
    for name, quads in (("dihedral", DIHEDRALS), ("improper", IMPROPERS)):
        for atoms in quads:
            phi = torsion(*x[list(atoms)])
            for k, n, phase in _rows(sample, f"{name.upper()}S", atoms):
                gap = math.remainder(max(n, 1) * phi - math.radians(phase), math.tau)
                terms[name] += k * (1 + math.cos(gap)) if n else k * gap**2
    return terms | {"cmap": cmap_surface(torsion(*x[list(CMAP[:4])]), torsion(*x[list(CMAP[4:])]))}


def _well(sample, i, j, is_14, geometric):
    if fixed := _rows(sample, "NBFIX", (i, j)):
        return fixed[0][-2:] if is_14 else fixed[0][:2]
    (e1, r1), (e2, r2) = (
        row[-2:] if is_14 else row[1:3] for atom in (i, j) for row in _rows(sample, "NONBONDED", [atom])
    )
    return -math.sqrt(e1 * e2), 2 * math.sqrt(r1 * r2) if geometric else r1 + r2


def energies(
    sample, vdw="vfswitch", elec="fshift", on=10.0, off=12.0, *, box=None, constant=332.0716, e14fac=1.0, nbxmod=5,
    geometric=False, rdie=False, excluded=(), hosts=None,
):  # fmt: skip
    """`hosts` maps each lone pair to its atom."""
    x, count = sample.positions, len(sample.atoms)
    steps = np.eye(count)
    for i, j in BONDS:
        steps[i, j] = steps[j, i] = 1
    apart = sum(np.linalg.matrix_power(steps, power) == 0 for power in range(5))
    host = [(hosts or {}).get(atom, atom) for atom in range(count)]
    shifts = np.zeros((1, 3)) if box is None else np.array(list(product(range(-2, 3), repeat=3))) @ box
    terms = _bonded(sample) | dict.fromkeys(("vdw14", "elec14", "vdw", "elec"), 0.0)
    for i, j, shift in product(range(count), range(count), shifts):
        bonds, r = 9 if shift.any() else apart[host[i], host[j]], math.dist(x[i], x[j] + shift)
        is_listed = not shift.any() and ((i, j) in excluded or (j, i) in excluded)
        if bonds < min(nbxmod, 4) - (nbxmod == 5) or r >= off or is_listed:
            continue
        is_14 = bool(bonds == 3 and nbxmod == 5)
        charges = constant * sample.atoms[i][3] * sample.atoms[j][3] * (e14fac if is_14 else 1)
        terms["vdw" + "14" * is_14] += _lennard_jones(vdw, r, *_well(sample, i, j, is_14, geometric), on, off) / 2
        terms["elec" + "14" * is_14] += charges / r ** (1 + rdie) * _coulomb_factor(elec, r, on, off) / 2
    return terms | {"total": sum(terms.values())}
