"""The plugin's XML tags against OpenMM's own, on a molecule with rings of five and six."""

import io

import numpy as np
import pytest
from openmm import app

from backends import assert_close, on_reference
from openmmcharmm import CharmmDihedralForce, InputError, WebFFEntry, WebFFParameters

BONDS = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0), (0, 6), (6, 7), (7, 8), (8, 1), (3, 9)]
POSITIONS = np.random.default_rng(0).normal(size=(10, 3)) * 0.4
BASE = f"""<AtomTypes><Type name="a" class="A" element="C" mass="12"/>
<Type name="h" class="H" element="H" mass="1"/></AtomTypes>
<Residues><Residue name="RNG">
{"".join(f'<Atom name="{i}" type="{"ah"[i == 9]}" charge="{0.1 * i - 0.45}"/>' for i in range(10))}
{"".join(f'<Bond from="{i}" to="{j}"/>' for i, j in BONDS)}</Residue></Residues>
<HarmonicBondForce><Bond class1="" class2="" length="0.15" k="10"/></HarmonicBondForce>"""
NONBONDED = """<NonbondedForce coulomb14scale="1" lj14scale="1"><UseAttributeFromResidue name="charge"/>
<Atom class="" sigma="0.1" epsilon="0"/></NonbondedForce><LennardJonesForce lj14scale="1">
<Atom type="a" sigma="0.2" epsilon="0.3" sigma14="0.25" epsilon14="0.1"/><Atom type="h" sigma="0.1" epsilon="0.2"/>
</LennardJonesForce>"""
SERIES = (
    'class1="" class2="A" class3="A" class4="" k1="2" periodicity1="3" phase1="0.4" k2="-1" periodicity2="1" phase2="0"'
)
EXACT = 'type1="h" type2="a" type3="a" type4="a" k1="5" periodicity1="2" phase1="1"'
THEIRS = f"""<HarmonicAngleForce><Angle class1="" class2="A" class3="" angle="2" k="60"/></HarmonicAngleForce>
<AmoebaUreyBradleyForce><UreyBradley class1="A" class2="A" class3="H" k="7" d="0.2"/></AmoebaUreyBradleyForce>
<PeriodicTorsionForce><Proper {SERIES}/><Proper {EXACT}/></PeriodicTorsionForce>"""
OURS = f"""<CharmmAngleForce><Angle class1="" class2="A" class3="" theta0="2" k="30"/>
<Angle class1="H" class2="A" class3="A" theta0="2" k="30" kUB="7" rUB="0.2"/></CharmmAngleForce>
<CharmmDihedralForce><Dihedral {SERIES}/><Dihedral {EXACT}/>
<Atom class="A" sigma14="0.25" epsilon14="0.1"/><Atom type="h" sigma14="0.1" epsilon14="0.2"/></CharmmDihedralForce>"""


def system_of(*tags, more=(), **options):
    topology = app.Topology()
    residue = topology.addResidue("RNG", topology.addChain())
    atoms = [
        topology.addAtom(str(i), app.element.hydrogen if i == 9 else app.element.carbon, residue) for i in range(10)
    ]
    for i, j in BONDS:
        topology.addBond(atoms[i], atoms[j])
    text = io.StringIO(f"<ForceField>{BASE}{''.join(tags)}</ForceField>")
    return app.ForceField(text, *more).createSystem(topology, **options)


@pytest.mark.parametrize("tags", [(OURS, NONBONDED), (NONBONDED, OURS)], ids=["before", "after"])
@pytest.mark.parametrize("constraints", [None, app.HBonds], ids=str)
def test_the_energy_is_that_of_openmms_tags(tags, constraints):
    ours, theirs = (system_of(*one, constraints=constraints) for one in (tags, (THEIRS, NONBONDED)))
    assert_close(on_reference(ours, POSITIONS), on_reference(theirs, POSITIONS), 1e-12)
    force = next(force for force in ours.getForces() if isinstance(force, CharmmDihedralForce))
    assert {force.getDihedralTypeParameters(i)[3] for i in range(force.getNumDihedralTypes())} == {0, 0.5, 1}


def test_methods_and_a_pair_of_its_own():
    tags = OURS.replace(
        "<CharmmDihedralForce>",
        '<CharmmDihedralForce coulombMethod="ForceShift" coulombCutoffDistance="1.2">'
        '<Pair class1="H" class2="A" sigma14="0.3" epsilon14="0.9"/>',
    )
    force = next(force for force in system_of(tags).getForces() if isinstance(force, CharmmDihedralForce))
    rows = [force.getDihedralParameters(i) for i in range(force.getNumDihedrals())]
    assert {row[7]._value for row in rows if 9 in row[:4]} == {0.9} and force.getCoulombMethod() == force.ForceShift


def test_a_webff_set_as_a_force_field(tmp_path):
    angles = [WebFFEntry(("*", "A", "*"), (30, 2, 0, 0)), WebFFEntry(("H", "A", "A"), (30, 2, 7, 0.2))]
    dihedrals = [WebFFEntry(("X", "A", "A", "X"), values) for values in ((2, 3, 0.4, 0), (-1, 1, 0, 0))]
    WebFFParameters(angles, [*dihedrals, WebFFEntry(("H", "A", "A", "A"), (5, 2, 1, 0))]).writeForceField(
        tmp_path / "set.xml"
    )
    found = system_of(NONBONDED, more=[str(tmp_path / "set.xml")])
    assert_close(on_reference(found, POSITIONS), on_reference(system_of(THEIRS, NONBONDED), POSITIONS), 1e-12)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('kUB="7"', 'kub="7" kUB="7"', "<Angle .*: kub is no attribute"),
        (' rUB="0.2"', "", "<Angle .*: rUB must be given"),
        ('theta0="2"', 'theta0="109"', "<Angle .*theta0"),
        ('periodicity2="1"', 'periodicity2="1.5"', "<Dihedral .*integer"),
        ('type4="a"', "", "<Dihedral .*either type4 or class4"),
        ("<CharmmDihedralForce>", '<CharmmDihedralForce ljMethod="vfswitch">', "ljMethod must be one of PlainLJ"),
        ('<Atom type="h" sigma14="0.1" epsilon14="0.2"/>', "", "no <Atom> for the type h"),
    ],
)
def test_a_bad_attribute_names_its_tag(old, new, message):
    with pytest.raises(InputError, match=message):
        system_of(OURS.replace(old, new))
