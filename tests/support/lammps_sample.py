"""Seeded random LAMMPS input, and what live LAMMPS makes of it."""

import contextlib
import os
from dataclasses import dataclass
from functools import cache

import numpy as np

import molecules
from bonded_peers import live_lammps
from openmmcharmm.model.bondgraph import paths

BOX = 10 * molecules.BOX
NUM_TYPES = 4


def _coefficients(kind, style, rng, weighted):
    k, n, d = rng.uniform(-1, 2), rng.integers(0, 7), rng.integers(-180, 181)
    cosine = [k, n, d, rng.choice([0, 0.5, 1]) * weighted]
    return {
        ("bond", "harmonic"): [rng.uniform(200, 400), rng.uniform(1.4, 1.6)],
        ("angle", "harmonic"): rng.uniform([30, 100], [70, 125]),
        ("angle", "charmm"): rng.uniform([30, 100, 10, 2.1], [70, 125, 30, 2.6]),
        ("dihedral", "charmm"): cosine,
        ("dihedral", "charmmfsw"): cosine,
        ("dihedral", "harmonic"): [k, rng.choice([-1, 1]), n],
        ("dihedral", "fourier"): [2, k, n, 33.5, 0.4, 2, d],
        ("dihedral", "opls"): rng.normal(size=4),
        ("dihedral", "multi/harmonic"): rng.normal(size=5),
        ("improper", "harmonic"): rng.uniform([5, 0], [40, 180]),
        ("improper", "cvff"): [k, rng.choice([-1, 1]), n],
    }[kind, style]


@cache
def _molecules(seed):
    positions, bonds = molecules.branched(np.random.default_rng(seed), 6, 14)
    angles, dihedrals = paths(bonds)
    chains = [(*a, b[3]) for a in dihedrals for b in dihedrals if a[1:] == b[:3]]
    stars = [(a[1], a[0], a[2], b[2]) for a in angles for b in angles if a[:2] == b[:2] and a[2] < b[2]]
    return 10 * positions, {"bond": bonds, "angle": angles, "dihedral": dihedrals, "improper": stars}, chains


def _lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@dataclass
class Sample:
    """Atoms are wrapped into a tilted cell, and their ids have gaps and are out of order."""

    pair: str = "lj/charmm/coul/long 8 10"
    angle: str = "charmm"
    dihedral: str = "charmm"
    improper: str = "harmonic"
    bond: str = "harmonic"
    units: str = "real"
    atom_style: str = "full"
    boundary: str = "p p p"
    extra: str = ""
    weighted: bool = True
    labels: bool = False
    cmap: bool = False
    seed: int = 0

    def write(self, folder, **changed):
        """Returns the script's path. A keyword, script or data, is a function that changes that text."""
        rng = np.random.default_rng(self.seed)
        (folder / "maps.cmap").write_text("# Two maps\n" + _lines(rng.normal(size=(48, 24))))
        for name, text in (("script", self.script()), ("data", self._data(rng))):
            (folder / f"sample.{name}").write_text(changed.get(name, str)(text))
        return folder / "sample.script"

    def script(self):
        lines = [f"units {self.units}", f"atom_style {self.atom_style}", f"boundary {self.boundary}"]
        lines += [f"{kind}_style {getattr(self, kind)}" for kind in ("pair", "bond", "angle", "dihedral", "improper")]
        lines += ["fix maps all cmap maps.cmap", "fix_modify maps energy yes"] * self.cmap
        lines += ["read_data sample.data" + " fix maps crossterm CMAP" * self.cmap]
        lines += ["kspace_style ewald 1e-10", "pair_modify table 0"] * ("long" in self.pair)
        lines += [self.extra, "thermo_style custom step pe ebond eangle edihed eimp evdwl ecoul elong", "run 0", ""]
        return "\n".join(lines)

    def _data(self, rng):
        positions, terms, chains = _molecules(self.seed)
        count, is_periodic = len(positions), self.boundary == "p p p"
        ids, charges = rng.permutation(3 * count)[:count] + 1, rng.uniform(-0.5, 0.5, count)
        images = np.floor(positions @ np.linalg.inv(BOX)).astype(int) * is_periodic

        def some_type(kind):
            return f"{kind * self.labels}{rng.integers(1, NUM_TYPES + 1)}"

        sections = {
            f"{kind.title()} Type Labels": [(t, f"{kind}{t}") for t in range(1, NUM_TYPES + 1)]
            for kind in ("atom", *terms) * self.labels
        }
        sections["Masses"] = enumerate([1.008, 12.011, 14.007, 15.999], 1)
        wells = rng.uniform([0.02, 1.8] * 2, [0.2, 2.6] * 2, (NUM_TYPES, 4))[:, : 4 if "charmm" in self.pair else 2]
        sections["Pair Coeffs"] = [(t, *row) for t, row in enumerate(wells, 1)]
        charge_columns = (charges - charges.mean())[:, None][:, : int(self.atom_style == "full")]
        sections[f"Atoms # {self.atom_style}"] = [
            (ids[i], i // 14 + 1, some_type("atom"), *charge_columns[i], *(positions[i] - images[i] @ BOX), *images[i])
            for i in range(count)
        ]
        sections["Velocities"] = [(i, *rng.normal(0, 0.003, 3)) for i in ids[::-1]]
        for kind, rows in terms.items():
            names = getattr(self, kind).replace("/omp", "").split()
            styles = (names[1:] or names) * NUM_TYPES
            sections[f"{kind.title()} Coeffs # {names[0]}"] = [
                (t, *[style] * (len(names) > 1), *_coefficients(kind, style, rng, self.weighted))
                for t, style in enumerate(styles[:NUM_TYPES], 1)
            ]
            sections[f"{kind.title()}s"] = [(n, some_type(kind), *ids[list(row)]) for n, row in enumerate(rows, 1)]
        header = [(count, "atoms"), *((len(rows), f"{kind}s") for kind, rows in terms.items())]
        if self.cmap:
            sections["CMAP"] = [(n, n % 2 + 1, *ids[list(row)]) for n, row in enumerate(chains[::7], 1)]
            header.append((len(sections["CMAP"]), "crossterms"))
        header += [(NUM_TYPES, f"{kind} types") for kind in ("atom", *terms)]
        for axis, length in zip("xyz", np.diag(BOX), strict=True):
            header.append((*((0, length) if is_periodic else (-40, 70)), f"{axis}lo {axis}hi"))
        header += [(BOX[1, 0], BOX[2, 0], BOX[2, 1], "xy xz yz")] * is_periodic
        return f"Random\n\n{_lines(header)}" + "".join(f"\n{name}\n\n{_lines(rows)}" for name, rows in sections.items())


@contextlib.contextmanager
def live(script, *arguments):
    """LAMMPS once it has run a script in that script's folder, where it leaves log.lammps."""
    previous = os.open(".", os.O_RDONLY)
    os.chdir(script.parent)
    try:
        with contextlib.closing(live_lammps.start("-log", "log.lammps", *arguments)) as lmp:
            lmp.file(script.name)
            yield lmp
    finally:
        os.chdir(previous)
        os.close(previous)
