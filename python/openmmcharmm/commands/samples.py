"""Systems made from the structures that ship with OpenMM."""

import io
from pathlib import Path
from xml.etree import ElementTree

import openmm
from openmm import app

DATA = Path(app.__file__).parent / "data"
SOLVENT = ("HOH", "Cl")


def charmm36(topology: app.Topology, name: str = "charmm36_2024") -> app.ForceField:
    """CHARMM36 with only this Topology's residues, as OpenMM takes half a minute to try every patch on the rest."""
    return app.ForceField(io.StringIO(charmm36_text(topology, name)), f"{name}/water.xml")


def charmm36_text(topology: app.Topology, name: str = "charmm36_2024") -> str:
    root = ElementTree.parse(DATA / f"{name}.xml").getroot()
    wanted = {residue.name for residue in topology.residues()} | {"HSD", "HSE", "HSP", "POPC", "NTER", "CTER"}
    for parent in root.findall("Residues") + root.findall("Patches"):
        for holder in (parent, *parent):
            named = ("Residue", "Patch", "AllowPatch", "ApplyToResidue")
            holder[:] = [child for child in holder if child.tag not in named or _stem(child) in wanted]
    # The newer file has a type for each atom of each residue, 100,000 in all.
    used = {atom.get("type") for atom in root.iter() if atom.tag in ("Atom", "AddAtom", "ChangeAtom")}
    for types in root.findall("AtomTypes") if name != "charmm36" else []:
        types[:] = [one for one in types if one.get("name") in used]
    return ElementTree.tostring(root, encoding="unicode")


def _stem(element: ElementTree.Element) -> str:
    """NTER_1 is one of the forms of NTER."""
    return element.get("name", "").partition("_")[0]


def villin(solvated: bool = True) -> app.Modeller:
    """The villin headpiece, in its box of water or alone."""
    pdb = app.PDBFile(str(DATA / "test.pdb"))
    model = app.Modeller(pdb.topology, pdb.positions)
    if not solvated:
        model.delete([residue for residue in model.topology.residues() if residue.name in SOLVENT])
    return model


def production_system(topology: app.Topology, force_field: app.ForceField | None = None) -> openmm.System:
    """CHARMM36 as it is usually run: PME, a switch from 1.0 to 1.2 nm, and rigid bonds to hydrogen."""
    force_field = force_field or charmm36(topology)
    return force_field.createSystem(topology, app.PME, 1.2, app.HBonds, switchDistance=1.0)
