"""Writes the files of a Drude system: SWM4-NDP water, with ions and a solute whose parameters are made up."""

from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from openmm import app

from openmmcharmm.commands import samples

PARAMETERS = """* SWM4-NDP is that of Lamoureux et al., 2006
*
ATOMS
MASS -1 ODW 15.9994
MASS -1 HDW 1.008
MASS -1 CD 12.011
MASS -1 SODD 22.98977
MASS -1 CLAD 35.45
MASS -1 DRUD 0.0
MASS -1 LP 0.0
BONDS
ODW HDW 450 0.9572
ODW LP 0 0.24034492
X DRUD 500 0
CD CD 220 1.53
CD ODW 300 1.42
ANGLES
HDW ODW HDW 55 104.52
CD CD CD 58 113
CD CD ODW 70 110
CD ODW HDW 57 106
DIHEDRALS
X CD CD X 0.2 3 0
X CD ODW X 0.3 3 0
NONBONDED nbxmod 5 atom cdiel fshift vatom vswitch cutnb 14 ctofnb 12 ctonnb 10 eps 1 e14fac 1
ODW 0 -0.21094325 1.78692899
HDW 0 0 0
CD 0 -0.07 2.0 0 -0.01 1.9
SODD 0 -0.03 1.46
CLAD 0 -0.07 2.48
DRUD 0 0 0
LP 0 0 0
NBFIX
SODD CLAD -0.05 3.8
THOLE TCUT 5.0 MAXNBTHOLE 5000
ODW SODD 1.8
CLAD SODD 1.2
{more}
END
"""
_MASSES = {line.split()[2]: float(line.split()[3]) for line in PARAMETERS.splitlines() if line.startswith("MASS")}
_CHARGE_PER_ROOT_ALPHA = -np.sqrt(2 * 500 / 332.0716)


@dataclass
class DrudeSystem:
    """Lengths are in Å."""

    side: float
    atoms: list[tuple[Any, ...]] = field(default_factory=list)
    positions: list[Any] = field(default_factory=list)
    terms: dict[str, list[tuple[int, ...]]] = field(default_factory=lambda: {"NBOND": [], "NTHETA": [], "NPHI": []})
    lone_pairs: list[tuple[list[int], str]] = field(default_factory=list)
    anisotropies: list[tuple[list[int], str]] = field(default_factory=list)
    residue: tuple[int, str] = (0, "")

    def start(self, name: str) -> None:
        self.residue = self.residue[0] + 1, name

    def add(self, name: str, kind: str, charge: float, position: Any, alpha: float = 0, thole: float = 1.3) -> int:
        """With an alpha, the atom is followed by its Drude particle."""
        index, on_drude = len(self.atoms), round(_CHARGE_PER_ROOT_ALPHA * alpha**0.5, 5)
        mass = _MASSES[kind] - 0.4 * bool(alpha)
        self.atoms.append((*self.residue, name, kind, charge - on_drude, mass, -alpha, thole * bool(alpha)))
        self.positions.append(np.array(position, dtype=float))
        if alpha:
            self.atoms.append((*self.residue, f"D{name}", "DRUD", on_drude, 0.4, 0, 0))
            self.positions.append(position + 0.04 * np.sin(10 * position + [1, 2, 3]))
            self.terms["NBOND"].append((index, index + 1))
        return index

    def add_water(self, positions: Any) -> None:
        self.start("SWM4")
        oxygen = self.add("OH2", "ODW", 0, positions[0], 0.97825258)
        site = self.add("OM", "LP", -1.11466, positions[0])
        first, second = (self.add(f"H{n}", "HDW", 0.55733, positions[n]) for n in (1, 2))
        self.terms["NBOND"] += [(oxygen, first), (oxygen, second), (oxygen, site)]
        self.terms["NTHETA"].append((first, oxygen, second))
        self.lone_pairs.append(([site, oxygen, first, second], "F -0.24034492 0 0"))

    def add_ion(self, kind: str, position: Any) -> None:
        self.start(kind[:3])
        self.add(kind[:3], kind, *((1, position, 0.157) if kind == "SODD" else (-1, position, 3.969)))

    def add_alcohol(self, corner: Any) -> None:
        """A chain of three carbons, an oxygen with two lone pairs and an anisotropy, and its hydrogen."""
        self.start("ALC")
        places = corner + np.array([[0, 0, 0], [1.5, 0, 0], [2.1, 1.4, 0], [3.5, 1.4, 0.3], [3.8, 2.3, 0.2]])
        chain = [self.add(f"C{n}", "CD", 0.05 * n, places[n], 1 + 0.2 * n, 1.1) for n in range(3)]
        chain += [self.add("O", "ODW", 0, places[3], 1.03), self.add("H", "HDW", 0.35, places[4])]
        self.terms["NBOND"] += pairwise(chain)
        for name, length in (("NTHETA", 3), ("NPHI", 4)):
            self.terms[name] += [tuple(chain[start : start + length]) for start in range(6 - length)]
        sites = [self.add(f"LP{n}", "LP", -0.25, places[3]) for n in (1, 2)]
        for site, dihedral in zip(sites, (91, 269), strict=True):
            self.terms["NBOND"].append((chain[3], site))
            self.lone_pairs.append(([site, chain[3], chain[2], chain[4]], f"F 0.35 110.9 {dihedral}"))
        self.anisotropies.append(([chain[3], chain[2], *sites], "102.800 -102.758 13.8746"))

    def write(self, folder: Path, more_nbthole: str = "") -> list[Path]:
        crd = [
            f"{i:10}{atom[0]:10}  {atom[1]:<8}  {atom[2]:<8}{x:20.10f}{y:20.10f}{z:20.10f}  A  {atom[0]}  0.0"
            for i, (atom, (x, y, z)) in enumerate(zip(self.atoms, self.positions, strict=True), 1)
        ]
        texts = {"psf": self._psf(), "crd": "\n".join(["* Drude", "*", f"{len(crd)}  EXT", *crd, ""])}
        for suffix, text in (texts | {"prm": PARAMETERS.format(more=more_nbthole)}).items():
            (folder / f"drude.{suffix}").write_text(text)
        return [folder / f"drude.{suffix}" for suffix in ("psf", "crd", "prm")]

    def _psf(self) -> str:
        def numbers(atoms: Any) -> str:
            return "".join(f"{atom + 1:10}" for atom in atoms)

        def in_eights(terms: list[tuple[list[int], str]]) -> list[str]:
            flat = [atom for atoms, _ in terms for atom in atoms]
            return [numbers(flat[start : start + 8]) for start in range(0, len(flat), 8)]

        rows = [
            "{:10} A {} {} {} {} {:.6f} {:.5f} 0 {:.8f} {:.4f}".format(i, *atom) for i, atom in enumerate(self.atoms, 1)
        ]
        sections = {"1 !NTITLE": ["* Drude"], f"{len(rows)} !NATOM": rows}
        for name in ("NBOND", "NTHETA", "NPHI", "NIMPHI", "NDON", "NACC", "NNB"):
            sections[f"{len(self.terms.get(name, []))} !{name}"] = list(map(numbers, self.terms.get(name, []))) or [""]
        sections["1 0 !NGRP"] = ["0 0 0"]
        starts = np.cumsum([1, *(len(atoms) for atoms, _ in self.lone_pairs)])
        sections[f"{len(self.lone_pairs)} {starts[-1] - 1} !NUMLP NUMLPH"] = [
            *(
                f"{len(atoms) - 1} {start} {rule}"
                for (atoms, rule), start in zip(self.lone_pairs, starts, strict=False)
            ),
            *in_eights(self.lone_pairs),
        ]
        listed = self.anisotropies
        sections[f"{len(listed)} !NUMANISO"] = [*(values for _, values in listed), *in_eights(listed)]
        return "PSF EXT DRUDE XPLOR\n\n" + "".join("\n".join([name, *lines, "\n"]) for name, lines in sections.items())


def salt_water(copies: int = 1, ions_per_water: float = 1 / 185) -> DrudeSystem:
    """OpenMM's box of water, tiled, in which some waters have become ions. The default is 0.15 mol/l."""
    pdb = app.PDBFile(str(samples.DATA / "tip3p.pdb"))
    side = 10 * pdb.topology.getPeriodicBoxVectors()[0][0]._value
    corners = np.indices((copies,) * 3).reshape(3, -1).T * side
    waters = (10 * np.array(pdb.positions._value) + corners[:, None]).reshape(-1, 3, 3)
    system, count = DrudeSystem(side * copies), 2 * round(ions_per_water * len(waters) / 2)
    waters = waters[np.random.default_rng(0).permutation(len(waters))] if count else waters
    for index, water in enumerate(waters[:count]):
        system.add_ion(("SODD", "CLAD")[index % 2], water[0])
    for water in sorted(waters[count:].tolist()):
        system.add_water(np.array(water))
    return system
