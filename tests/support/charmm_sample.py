"""A small made-up CHARMM system: a peptide-like chain, a water and an ion, in the layouts that programs write."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from openmmcharmm.model.bondgraph import paths

MASSES = {"CT": 12.011, "CK": 12.011, "NX": 14.007, "OK": 15.999, "HX": 1.008, "OT": 15.9994, "HT": 1.008, "SOD": 22.99}
# Residue, name, type, charge and position in Å.
ATOMS = [
    ("PEP", "C1", "CT", 0.25, (0.000, 0.000, 0.000)),
    ("PEP", "N1", "NX", -0.47, (1.440, 0.110, 0.060)),
    ("PEP", "C2", "CT", 0.07, (2.190, 1.350, -0.120)),
    ("PEP", "C3", "CK", 0.51, (3.080, 1.710, 1.090)),
    ("PEP", "N2", "NX", -0.47, (4.390, 1.820, 0.830)),
    ("PEP", "C4", "CT", -0.09, (5.420, 2.290, 1.760)),
    ("PEP", "O", "OK", -0.51, (2.600, 1.920, 2.210)),
    ("PEP", "H1", "HX", 0.31, (1.930, -0.690, 0.420)),
    ("PEP", "H2", "HX", 0.31, (4.690, 1.530, -0.090)),
    ("PEP", "HA", "HX", 0.09, (1.510, 2.170, -0.330)),
    ("TIP3", "OH2", "OT", -0.834, (3.100, -2.700, 1.900)),
    ("TIP3", "H1", "HT", 0.417, (3.950, -3.120, 2.060)),
    ("TIP3", "H2", "HT", 0.417, (2.530, -3.050, 2.610)),
    ("SOD", "SOD", "SOD", 1.0, (1.400, 2.900, 4.300)),
]
CHAIN = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (3, 6), (1, 7), (4, 8), (2, 9)]
BONDS = [*CHAIN, (10, 11), (10, 12), (11, 12)]
ANGLES, DIHEDRALS = [*paths(CHAIN)[0], (11, 10, 12)], paths(CHAIN)[1]
IMPROPERS = [(3, 2, 4, 6), (1, 0, 2, 7)]
CMAP = (0, 1, 2, 3, 1, 2, 3, 4)


def cmap_surface(phi, psi):
    return 0.8 * np.cos(phi - 0.4) + 0.5 * np.sin(psi) + 0.3 * np.cos(phi - psi)


def _tables():
    """Lines of the parameter file, by section and types."""
    return {
        "BONDS": {
            "CT NX": [(320, 1.43)], "CT CK": [(250, 1.49)], "CK NX": [(370, 1.345)], "CK OK": [(620, 1.23)],
            "NX HX": [(440, 0.997)], "CT HX": [(330, 1.08)], "OT HT": [(450, 0.9572)], "HT HT": [(0, 1.5139)],
        },
        "ANGLES": {
            "CT NX CT": [(50, 120)], "CT NX HX": [(35, 117)], "NX CT CK": [(50, 107, 20, 2.4)],
            "NX CT HX": [(48, 108)], "CK CT HX": [(33, 109.5, 30, 2.163)], "CT CK NX": [(80, 116.5)],
            "CT CK OK": [(80, 121)], "NX CK OK": [(80, 122.5, 50, 2.37)], "CK NX CT": [(50, 120)],
            "CK NX HX": [(34, 123)], "HT OT HT": [(55, 104.52)],
        },
        "DIHEDRALS": {
            "X CT NX X": [(0.3, 3, 0)], "X CT CK X": [(0.6, 1, 35)], "X CK NX X": [(2.5, 2, 180)],
            "CT CK NX CT": [(1.6, 1, 0), (2.5, 2, 180)], "CT NX CT CK": [(0.2, 1, -70), (-0.4, 4, 20)],
        },
        "IMPROPERS": {"CK X X OK": [(120, 0, 3)], "NX CT CT HX": [(1.1, 2, 170)]},
        "NONBONDED": {
            "CT": [(0, -0.02, 2.0, 0, -0.01, 1.7)], "CK": [(0, -0.11, 1.9)], "NX": [(0, -0.2, 1.85, 0, -0.2, 1.55)],
            "OK": [(0, -0.12, 1.7, 0, -0.12, 1.4)], "HX": [(0, -0.046, 0.6)], "OT": [(0, -0.1521, 1.7682)],
            "HT": [(0, -0.046, 0.2245)], "SOD": [(0, -0.0469, 1.41075)],
        },
        "NBFIX": {"SOD OK": [(-0.075, 3.1)], "CT OK": [(-0.06, 3.6, -0.03, 3.2)], "HX OK": [(-0.09, 2.1)]},
    }  # fmt: skip


@dataclass
class Sample:
    tables: dict = field(default_factory=_tables)
    atoms: list = field(default_factory=ATOMS.copy)
    options: str = "nbxmod 5 atom cdiel fshift vatom vfswitch -\ncutnb 14.0 ctofnb 12.0 ctonnb 10.0 eps 1.0 e14fac 1.0"

    @property
    def positions(self):
        return np.array([atom[4] for atom in self.atoms])

    def write(self, folder, **changed):
        """Returns the paths. A keyword such as psf replaces that file's text, or adds a file."""
        texts = {"psf": self.psf(), "crd": self.crd(), "prm": self.parameters()} | changed
        files = {Path(folder, f"sample.{suffix}"): text for suffix, text in texts.items() if text is not None}
        for path, text in files.items():
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return [str(path) for path in files]

    def _labelled(self):
        residues = list(dict.fromkeys(atom[0] for atom in self.atoms))
        return [(number, residues.index(atom[0]) + 1, *atom) for number, atom in enumerate(self.atoms, 1)]

    def psf(self, flags="EXT CMAP XPLOR", exclusions=(), last=""):
        width, pad = (10, 8) if "EXT" in flags else (8, 4)
        lines = [f"PSF {flags}", "", f"{1:{width}} !NTITLE", "* A made-up system", ""]
        lines.append(f"{len(self.atoms):{width}} !NATOM")
        for number, resid, residue, name, kind, charge, _ in self._labelled():
            label = kind if "XPLOR" in flags or "NAMD" in flags else list(MASSES).index(kind) + 1
            names = " ".join(f"{word:<{pad}}" for word in ("A", resid, residue, name, label))
            lines.append(f"{number:{width}} {names} {charge:14.6f}{MASSES.get(kind, 0):14.4f}       0")
        sections = {"NBOND: bonds": BONDS, "NTHETA": ANGLES, "NPHI": DIHEDRALS, "NIMPHI": IMPROPERS}
        for name, terms in (sections | {"NDON": [], "NACC": []}).items():
            lines += ["", f"{len(terms):{width}} !{name}"]
            lines += ["".join(f"{atom + 1:{width}}" for atom in term) for term in terms] or [""]
        lines += ["", f"{len(exclusions):{width}} !NNB", "".join(f"{j + 1:{width}}" for _, j in exclusions)]
        if exclusions or "NAMD" not in flags:
            lines.append("".join(f"{sum(i <= atom for i, _ in exclusions):{width}}" for atom in range(len(self.atoms))))
        lines += ["", f"{1:{width}}{0:{width}} !NGRP", f"{0:{width}}" * 3, last, f"{1:{width}} !NCRTERM: cross-terms"]
        return "\n".join([*lines, "".join(f"{atom + 1:{width}}" for atom in CMAP), "", ""])

    def crd(self, extended=False):
        layout = "{:5}{:5} {:<4} {:<4}{:10.5f}{:10.5f}{:10.5f} A    1      0.00000"
        if extended:
            layout = "{:10}{:10}  {:<8}  {:<8}{:20.10f}{:20.10f}{:20.10f}  A         1               0.0000000000"
        rows = [layout.format(*atom[:4], *atom[6]) for atom in self._labelled()]
        return "\n".join(["* Made up", "*", f"{len(rows):5}" + "  EXT" * extended, *rows, ""])

    def pdb(self):
        layout = "ATOM  {0:5} {3:<4} {2:<4} {1:4}    {4:8.3f}{5:8.3f}{6:8.3f}  1.00  0.00      A"
        return "\n".join([*(layout.format(*atom[:4], *atom[6]) for atom in self._labelled()), "END", ""])

    def masses(self):
        return "".join(f"MASS {number} {name} {mass}\n" for number, (name, mass) in enumerate(MASSES.items(), 1))

    def parameters(self):
        lines = ["* Made-up parameters", "*", "ATOMS", self.masses()]
        for section, table in self.tables.items():
            if section == "NONBONDED":
                grid = np.radians(np.arange(-180, 180, 15))
                lines += ["CMAP", "CT NX CT CK NX CT CK NX 24"]
                lines += [" ".join(f"{value:.8f}" for value in cmap_surface(phi, grid)) for phi in grid]
            lines.append(f"\n{section} {self.options}" if section == "NONBONDED" else f"\n{section}")
            lines += [f"{types} {' '.join(map(str, row))} ! a comment" for types in table for row in table[types]]
        return "\n".join([*lines, "", "END", ""])


def charmm_log(*tables, flags="CDIElec  FSHIft   VFSWIt", on=10.0, off=12.0, e14fac=1.0, eps=1.0, nbxmod=5, before=""):
    """Takes the energies by term of each table."""
    text = f""" Chemistry at HARvard Macromolecular Mechanics
{before}
 NONBOND OPTION FLAGS:
     ELEC     VDW      ATOMs    {flags}   VATOm
     BYGRoup  NOEXtnd  NOEWald
 CUTNB  = 14.000 CTEXNB =999.000 CTONNB ={on:7.3f} CTOFNB ={off:7.3f}
 WMIN   =  1.500 WRNMXD =  0.500 E14FAC ={e14fac:7.3f} EPS    ={eps:7.3f}
 NBXMOD = {nbxmod:6}
 There are 0 atom pairs and 0 atom exclusions.
ENER ENR:  Eval#     ENERgy      Delta-E         GRMS
ENER INTERN:          BONDs       ANGLes       UREY-b    DIHEdrals    IMPRopers
ENER CROSS:           CMAPs        PMF1D        PMF2D        PRIMO
ENER EXTERN:        VDWaals         ELEC       HBONds          ASP         USER
"""
    for terms in tables:
        rows = {
            "ENER>        0": [terms["total"], 0, 1],
            "ENER INTERN>": [terms[name] for name in ("bond", "angle", "urey_bradley", "dihedral", "improper")],
            "ENER CROSS>": [terms["cmap"], 0, 0, 0],
            "ENER EXTERN>": [terms["vdw"] + terms["vdw14"], terms["elec"] + terms["elec14"], 0, 0, 0],
        }
        text += "".join(f"{name:<14}{''.join(f'{value:13.5f}' for value in row)}\n" for name, row in rows.items())
        text += " ----------       ---------\n"
    return text


def namd_log(terms, *info):
    columns = {
        "BOND": terms["bond"],
        "ANGLE": terms["angle"] + terms["urey_bradley"],
        "DIHED": terms["dihedral"] + terms["cmap"],
        "IMPRP": terms["improper"],
        "ELECT": terms["elec"] + terms["elec14"],
        "VDW": terms["vdw"] + terms["vdw14"],
    }
    lines = [f"Info: {line}" for line in ("NAMD 2.14 for Linux", "EXCLUDE SCALED ONE-FOUR", *info)]
    values = " ".join(f"{value:14.4f}" for value in columns.values())
    return "\n".join([*lines, f"ETITLE: TS {' '.join(columns)}", f"ENERGY: 0 {values}", ""])
