"""loadCharmmToppar() against the same molecules from a PSF, and against OpenMM's own CGenFF residues."""

import copy
import io
from functools import cache
from pathlib import Path

import numpy as np
import openmm
import pytest
from openmm import app

import charmm_sample
from backends import REFERENCE, evaluate
from openmmcharmm import CharmmFiles, EnergyAnalysis, InputError, InputWarning, loadCharmmToppar
from openmmcharmm.commands import samples

INPUTS = Path(__file__).parents[2] / "examples" / "inputs"


@cache
def _text():
    return samples.charmm36_text(samples.villin(solvated=False).topology)


@pytest.fixture
def charmm36():
    return app.ForceField(io.StringIO(_text()), "charmm36_2024/water.xml")


def terms_of(system, positions):
    return {
        term: energy._value for term, energy in EnergyAnalysis(system, "Reference").compute(positions).terms.items()
    }


def assert_as_from_psf(force_field, files, topology=None, **options):
    """ForceField has OpenMM's Coulomb constant."""
    expected = terms_of(files.createSystem(app.NoCutoff, **{"rigidWater": False} | options), files.positions)
    system = force_field.createSystem(topology or files.topology, **{"rigidWater": False} | options)
    found = terms_of(system, files.positions)
    for term in ("elec", "elec14"):
        found[term] *= 332.0716 / 332.063713
    assert found | {"total": 0} == pytest.approx(expected | {"total": 0}, rel=1e-7, abs=1e-7)
    return system


def sample_topology(name="PEP"):
    atoms = charmm_sample.ATOMS

    def line(word, indices):
        return " ".join([word, *(atoms[i][1] for i in indices)])

    def residue(label):
        return [
            f"RESI {name if label == 'PEP' else label} 0",
            *(f"ATOM {a[1]} {a[2]} {a[3]}" for a in atoms if a[0] == label),
        ]

    lines = ["* Made up", "*", "36 1", *(f"MASS -1 {kind} {mass}" for kind, mass in charmm_sample.MASSES.items())]
    lines += [*residue("PEP"), *(line("BOND", bond) for bond in charmm_sample.CHAIN), line("CMAP", charmm_sample.CMAP)]
    lines += [line("IMPR", one) for one in charmm_sample.IMPROPERS]
    lines += [*residue("TIP3"), "BOND OH2 H1 OH2 H2 H1 H2", *residue("SOD"), "END", ""]
    return "\n".join(lines)


@pytest.mark.parametrize("options", [{}, {"constraints": app.HBonds, "rigidWater": True}], ids=["flexible", "rigid"])
@pytest.mark.parametrize("renamed", [False, True])
def test_every_kind_of_term_in_an_empty_force_field(tmp_path, options, renamed):
    psf, crd, prm, rtf = charmm_sample.Sample().write(tmp_path, rtf=sample_topology())
    files, force_field = CharmmFiles(psf, crd, prm), app.ForceField()
    assert loadCharmmToppar(force_field, rtf, prm) == ["PEP", "TIP3", "SOD"]
    for atom in files.topology.atoms() if renamed else []:
        atom.name = f"X{atom.index}"
    assert assert_as_from_psf(force_field, files, **options).getNumConstraints() == 6 * bool(options)


@pytest.mark.filterwarnings("ignore::openmmcharmm.InputWarning")
def test_a_real_ligand_with_its_own_cgenff(cases):
    folder, force_field = cases / "charmm-ligand", app.ForceField()
    parameters = [folder / name for name in ("par_all36_cgenff.prm", "unk.rtf", "unk.prm")]
    loadCharmmToppar(force_field, *parameters)
    assert_as_from_psf(force_field, CharmmFiles(*folder.glob("step1_pdbreader.[pc]*"), *parameters))


def ligand_model(force_field):
    pdb = app.PDBFile(str(INPUTS / "ligand.pdb"))
    model = app.Modeller(pdb.topology, pdb.positions)
    model.addExtraParticles(force_field)
    return model


def test_parameters_from_charmm36_are_those_that_openmm_gives_a_template(charmm36, tmp_path):
    """With the same classes, and a name whose impropers its script does not know."""
    text = (INPUTS / "ligand.str").read_text()
    atoms = [line.split()[1:] for line in text.splitlines() if line.startswith("ATOM")]
    loadCharmmToppar(charmm36, INPUTS / "ligand.str")
    model = ligand_model(charmm36)
    # Only with a type for each class does a ForceField keep their parameters.
    types = "".join(
        f'<Type name="{kind}" class="{kind}" mass="{int(kind != "LPH")}"/>' for kind in {atom[1] for atom in atoms}
    )
    theirs = app.ForceField(io.StringIO(_text().replace("<AtomTypes>", f"<AtomTypes>{types}")))
    template = copy.deepcopy(charmm36._templates["CBZ"])
    for atom, (_, kind, _) in zip(template.atoms, atoms, strict=True):
        atom.type = kind
    template.name = "NEW"
    theirs.registerResidueTemplate(template)
    # The chlorine has an NBFIX with the amides of the protein.
    protein = samples.villin(solvated=False)
    model.add(protein.topology, protein.positions)
    ours, expected = (terms_of(one.createSystem(model.topology), model.positions) for one in (charmm36, theirs))
    assert ours["improper"] > expected["improper"]
    assert ours | {"improper": 0, "total": 0} == pytest.approx(expected | {"improper": 0, "total": 0}, rel=1e-9)
    context = REFERENCE.context(charmm36.createSystem(model.topology), model.positions)
    context.computeVirtualSites()
    x = context.getState(getPositions=True).getPositions(asNumpy=True)._value
    index = {atom.name: atom.index for atom in next(model.topology.residues()).atoms()}
    bond = x[index["CL"]] - x[index["C4"]]
    assert x[index["LP1"]] == pytest.approx(x[index["CL"]] + 0.164 * bond / np.linalg.norm(bond))


def test_two_ligands_each_keep_their_own_parameter(charmm36, tmp_path):
    text = (INPUTS / "ligand.str").read_text()
    (other := tmp_path / "other.str").write_text(text.replace("RESI CBZ", "RESI CBY").replace("2.4000 2", "9.0000 1"))
    loadCharmmToppar(charmm36, INPUTS / "ligand.str", other)
    model, energies = ligand_model(charmm36), []
    for name in ("CBZ", "CBY"):
        next(model.topology.residues()).name = name
        system = charmm36.createSystem(model.topology)
        force = next(force for force in system.getForces() if isinstance(force, openmm.PeriodicTorsionForce))
        energies.append([force.getTorsionParameters(i)[6]._value for i in range(force.getNumTorsions())])
    assert [one.count(9 * 4.184) for one in energies] == [0, 2] and len(energies[0]) == len(energies[1])


def test_a_system_without_the_ligand_is_unchanged(charmm36):
    model = samples.villin(solvated=False)
    before = evaluate(REFERENCE.context(charmm36.createSystem(model.topology), model.positions))[0]
    loadCharmmToppar(charmm36, INPUTS / "ligand.str")
    assert evaluate(REFERENCE.context(charmm36.createSystem(model.topology), model.positions))[0] == pytest.approx(
        before, rel=1e-12
    )


@pytest.mark.parametrize(
    ("old", "new", "expected", "message"),
    [
        ("penalty= 2.000", "penalty= 71.000", InputWarning, "param penalty of 71"),
        ("only for show.", "For use with CGenFF version 3.0.1", InputWarning, "made for CGenFF 3.0.1"),
        (
            "END\n\nread param",
            "PRES PATCH 0\nDELE ATOM H2\nEND\nread param",
            InputWarning,
            "PATCH is left out, as it is a patch",
        ),
        ("DOUBLE C7 O", "DOUBLE C7 O\nBOND N +C", InputWarning, "CBZ is left out, as it is bonded to other"),
        ("ATOM H2  HGR61", "ATOM H2  HGP5 ", InputError, "bond CG2R61 HGP5"),
        ("ATOM H2  HGR61", "ATOM H2  NEW  ", InputError, "line 10: the types NEW of CBZ have no MASS"),
        ("DOUBLE C7 O", "DOUBLE C7 O9", InputError, "line 32: the residue CBZ has no atom O9"),
        ("DOUBLE C7 O", "WOBBLE C7 O", InputError, "line 32: WOBB is no keyword"),
    ],
)
def test_what_is_doubtful_or_missing_is_named(charmm36, tmp_path, old, new, expected, message):
    (path := tmp_path / "ligand.str").write_text((INPUTS / "ligand.str").read_text().replace(old, new))
    with (pytest.warns if expected is InputWarning else pytest.raises)(expected, match=message):
        loadCharmmToppar(charmm36, path)


def test_another_family_of_force_fields_is_refused():
    with pytest.raises(InputError, match="not one of CHARMM's"):
        loadCharmmToppar(app.ForceField("tip3p.xml"), INPUTS / "ligand.str")
