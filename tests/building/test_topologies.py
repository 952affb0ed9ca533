"""The Topology of loaded files serves other tools as that of OpenMM's own readers does."""

import io

import numpy as np
import pytest
from openmm import app

from openmmcharmm import CharmmFiles, LammpsFiles
from openmmcharmm.model import elements

pytestmark = pytest.mark.filterwarnings("ignore")


def described(topology):
    return [(a.name, a.element, a.residue.name, a.residue.id, a.residue.chain.id) for a in topology.atoms()]


def test_names_are_those_of_charmmpsffile(cases):
    mdtraj = pytest.importorskip("mdtraj")
    folder = cases / "namd-ubiquitin" / "common"
    files = CharmmFiles(folder / "ubq_ws.psf", folder / "ubq_ws.pdb", folder / "par_all27_prot_lipid.inp")
    theirs = app.CharmmPsfFile(str(folder / "ubq_ws.psf")).topology
    assert described(files.topology) == described(theirs)
    assert "TIP3" in {residue.name for residue in files.topologyAsWritten.residues()}
    assert {"OH2", "HN"} <= {atom.name for atom in files.topologyAsWritten.atoms()}
    for selection in ("water", "protein and backbone", "name H"):
        found, expected = (mdtraj.Topology.from_openmm(t).select(selection) for t in (files.topology, theirs))
        assert len(found) and found.tolist() == expected.tolist()


@pytest.mark.parametrize("hydrogen", [1.008, 3.024])
def test_lammps_waters_under_one_molecule_id(hydrogen, tmp_path):
    atoms = [f"{i + 1} 1 {1 + bool(i % 3)} 0 {i // 3 * 3 + (i % 3 == 1)} {i % 3 // 2} 0" for i in range(6)]
    (tmp_path / "w.data").write_text(
        "Two waters and an ion\n\n7 atoms\n4 bonds\n3 atom types\n1 bond types\n"
        + "".join(f"0 30 {axis}lo {axis}hi\n" for axis in "xyz")
        + f"\nMasses\n\n1 {15.9994 - 2 * (hydrogen - 1.008)}\n2 {hydrogen}\n3 22.99\n"
        + "\nPair Coeffs\n\n1 0.1 3\n2 0 1\n3 0.1 2\n\nBond Coeffs # harmonic\n\n1 450 1\n"
        + "\nAtoms # full\n\n{}\n7 1 3 0 9 9 9\n".format("\n".join(atoms))
        + "\nBonds\n\n1 1 1 2\n2 1 1 3\n3 1 4 5\n4 1 4 6\n"
    )
    files = LammpsFiles(tmp_path / "w.data", pair_style="lj/cut 10")
    assert [residue.name for residue in files.topology.residues()] == ["HOH", "HOH", "MOL"]
    assert [atom.name for atom in files.topologyAsWritten.atoms()] == ["O1", "H2", "H2"] * 2 + ["Na3"]
    app.PDBFile.writeFile(files.topology, files.positions, text := io.StringIO())
    assert app.PDBFile(io.StringIO(text.getvalue())).topology.getNumBonds() == 4
    modeller = app.Modeller(files.topology, files.positions)
    modeller.deleteWater()
    assert [atom.element.symbol for atom in modeller.topology.atoms()] == ["Na"]


@pytest.mark.parametrize("hydrogen", [1.008, 2.014, 3.024, 4.0, 4.032])
@pytest.mark.parametrize("repartitioned", [False, True])
def test_elements_whatever_the_hydrogens_weigh(hydrogen, repartitioned):
    """A chain of CH3, CH2, CH, NH, S and OH, then CHARMM's water, a sodium ion and helium."""
    heavy = [(6, 12.011, 3), (6, 12.011, 2), (6, 12.011, 1), (7, 14.007, 1), (16, 32.06, 0), (8, 15.999, 1)]
    heavy += [(8, 15.9994, 2), (11, 22.98977, 0), (2, 4.0026, 0)]
    masses = [mass - repartitioned * count * (hydrogen - 1.008) for _, mass, count in heavy]
    owners = [index for index, (*_, count) in enumerate(heavy) for _ in range(count)]
    bonds = [(i, i + 1) for i in range(5)] + [(owner, 9 + i) for i, owner in enumerate(owners)] + [(17, 18)]
    found = elements.from_masses(np.array(masses + [hydrogen] * len(owners)), np.array(bonds))
    assert found.tolist() == [number for number, *_ in heavy] + [1] * len(owners)
