import math
from dataclasses import replace

import numpy as np
import pytest
from openmm import app

import charmm_oracle as oracle
from backends import on_reference, system_with
from openmmcharmm import InputError, InputWarning, WebFFEntry, WebFFHeader, WebFFParameters

POSITIONS = np.array([[0.1, 0.1, 0.02], [0, 0, 0], [0.01, -0.02, 0.15], [-0.08, 0.09, 0.19]])
ENGLISH = 'Ka-units="kcal/mol/degrees^2" Theta0-units="degrees" Kub-units="kcal/mol/Å^2" Rub-units="Å"'
METRIC = 'Ka-units="kJ/mol/degrees^2" Theta0-units="degrees" Kub-units="kJ/mol/nm^2" Rub-units="nm"'


def row(kind, types, attributes="", **values):
    cells = {f"AT-{i}": name for i, name in enumerate(types, 1)} | values
    return f"\n<{kind} {attributes}>{''.join(f'<{tag}>{text}</{tag}>' for tag, text in cells.items())}</{kind}>"


def angle(types="ABC", attributes="", ka=0.01):
    return row("Angle", types, attributes, Ka=ka, Theta0=107, Kub=5, Rub=2.2)


@pytest.fixture
def read(tmp_path):
    def read(rows, attributes=ENGLISH, tag="AnglePotential-CHARMM", prolog="", encoding="utf-8", **options):
        section = tag.partition("-")[0]
        text = f"{prolog}<FF-Class-I>\n<{section}><{tag} {attributes}>{rows}</{tag}></{section}></FF-Class-I>"
        (tmp_path / "set.xml").write_text(text, encoding=encoding)
        return WebFFParameters.read(tmp_path / "set.xml", **options)

    return read


def chain(count):
    topology = app.Topology()
    residue = topology.addResidue("X", topology.addChain())
    atoms = [topology.addAtom("C", None, residue) for _ in range(count)]
    for i in range(1, count):
        topology.addBond(atoms[i - 1], atoms[i])
    return topology


def energy(parameters, types):
    count = len(types)
    return on_reference(system_with(count, *parameters.createForces(chain(count), types)), POSITIONS[:count])[0]


@pytest.mark.parametrize(("units", "kilojoules", "per_nm"), [(ENGLISH, 4.184, 10), (METRIC, 1, 1)])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_the_formula_in_every_unit(read, units, kilojoules, per_nm, encoding):
    theta, r = math.degrees(oracle.angle(*POSITIONS[:3])), per_nm * math.dist(POSITIONS[0], POSITIONS[2])
    expected = kilojoules * (0.01 * (theta - 107) ** 2 + 5 * (r - 2.2) ** 2)
    assert energy(read(angle(), units, encoding=encoding), "CBA") == pytest.approx(expected)


@pytest.mark.parametrize("convention", ["cis:right", "cis:left", "trans:right", "trans:left"])
@pytest.mark.parametrize("sign", "+-")
def test_dihedral_conventions(read, convention, sign):
    attributes = (
        f'Kd-units="kJ/mol" Phi0-units="degrees" convention="{convention}" formula="Kd*[1+cos(N*Phi{sign}Phi0)]"'
    )
    rows = "".join(row("Dihedral", "*BC*", Kd=n + 1, N=n, Phi0=40) for n in (1, 2))
    phi = (oracle.torsion(*POSITIONS) - math.pi * ("trans" in convention)) * (-1 if "left" in convention else 1)
    expected = sum((n + 1) * (1 + math.cos(n * phi + math.radians(float(f"{sign}40")))) for n in (1, 2))
    assert energy(read(rows, attributes, "DihedralPotential-CHARMM"), "ACBD") == pytest.approx(expected)


def test_a_convention_that_matters_and_is_not_stated(read):
    with pytest.warns(InputWarning, match="taken as cis:right"):
        units = 'Kd-units="kcal/mol" Phi0-units="degrees" convention="cis"'
        read(row("Dihedral", "ABCD", Kd=1, N=2, Phi0=40), units, "DihedralPotential-CHARMM")


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        (("ABC", 'precedence="1"'), ("CBA", 'precedence="2"')),
        (("ABC", 'precedence="7"'), ("ABC", "")),
        (("ABC", 'version="2.1"'), ("ABC", 'version="1.0"')),
        (("ABC", ""), ("*B*", 'precedence="1"')),
        (("*B*", 'precedence="1"'), ("AB*", 'precedence="2"')),
        (("AB*", ""), ("XBX", "")),
    ],
)
def test_which_entry_holds(read, winner, loser):
    rows = [angle(*winner), angle(*loser, ka=0.03)]
    assert {energy(read("".join(order)), "ABC") for order in (rows, rows[::-1])} == {energy(read(angle()), "ABC")}


def test_entries_that_cannot_be_told_apart_or_are_missing(read):
    with pytest.raises(InputError, match=r"line 3\) and .*line 4\) differ"):
        energy(read(angle() + angle(ka=0.03)), "ABC")
    with pytest.raises(InputError, match=r"angle B C D, as in atoms \(1, 2, 3\)"):
        energy(read(angle()), "ABCD")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"attributes": ENGLISH.replace('Kub-units="kcal/mol/Å^2"', "")}, "line 2: .*required attribute Kub-units"),
        ({"attributes": ENGLISH.replace('"Å"', '"bohr"')}, "line 2: Rub-units is 'bohr'"),
        ({"attributes": ENGLISH + ' formula="0.5*Ka*(Theta-Theta0)^2"'}, "line 2: formula is"),
        ({"rows": angle().replace("<Rub>2.2</Rub>", "")}, "line 3: Angle needs one Rub"),
        ({"rows": angle(ka="NaN")}, "line 3: expected a number"),
        ({"rows": angle()[:-9]}, "line 3: the XML is damaged"),
        ({"rows": angle(ka="&k;"), "prolog": '<!DOCTYPE x [<!ENTITY k "0.01">]>'}, "entities, which are not expanded"),
        ({"rows": angle(ka=50)}, "line 3: .*3,283 times too stiff.*kaPer='radian'"),
    ],
)
def test_faults_are_named(read, options, message):
    with pytest.raises(InputError, match=message):
        read(**{"rows": angle()} | options)


def test_the_option_settles_an_implausible_stiffness(read):
    per_radian, per_degree = (read(angle(ka=50), kaPer=name).angles[0].values[0] for name in ("radian", "degree"))
    assert (per_radian, per_degree) == pytest.approx((50 * 4.184, 50 * 4.184 * (180 / math.pi) ** 2))


def some_sets():
    full = WebFFEntry(("A", "B", "C"), (200.0, 1.9, 3000.0, 0.22), 2, "Å & <b>", "1.5", "a paper")
    dihedral = WebFFEntry(("A", "B", "C", "*"), (2.0, 3, -0.7), comment="odd")
    header = WebFFHeader("Name", "Text", "Source", "Contact", "Institute", "contact@example.org")
    return [
        WebFFParameters([full], [dihedral], header),
        WebFFParameters([replace(full, values=(200.0, math.pi, 0, 0))]),
    ]


@pytest.mark.parametrize("metric", [False, True])
@pytest.mark.parametrize("original", some_sets(), ids=["charmm", "harmonic"])
def test_what_is_written_reads_back(tmp_path, original, metric):
    original.write(tmp_path / "out.xml", metric)
    copy = WebFFParameters.read(tmp_path / "out.xml")
    for before, after in zip(original.angles + original.dihedrals, copy.angles + copy.dihedrals, strict=True):
        assert after.values == pytest.approx(before.values, rel=1e-14)
        assert replace(after, values=before.values) == before
    assert copy.header == original.header


def test_a_set_from_a_force(read):
    parameters = read(angle() + angle("BCD", ka=0.02))
    (force,) = parameters.createForces(chain(4), "ABCD")
    assert WebFFParameters.fromForce(force, "ABCD").angles == parameters.angles
    with pytest.raises(InputError, match="angle 1 differs"):
        WebFFParameters.fromForce(force, "AAAA")


def test_what_is_written_is_valid(tmp_path, cases):
    text = (cases / "webff" / "WebFF-FF-Class1-Flattened.xsd").read_bytes()
    # An empty namespace is not valid in a schema, and means none.
    schema = pytest.importorskip("xmlschema").XMLSchema(text.replace(b'targetNamespace=""', b""))
    for parameters in some_sets():
        for metric in (False, True):
            parameters.write(tmp_path / "out.xml", metric)
            assert [error.reason for error in schema.iter_errors(tmp_path / "out.xml")] == []


def test_nists_sample(cases):
    with pytest.raises(InputError, match="kaPer='radian'"):
        WebFFParameters.read(cases / "webff" / "AMBER-urea.xml")
    with pytest.warns(InputWarning, match="left out: BondPotential, DihedralPotential-Fourier"):
        urea = WebFFParameters.read(cases / "webff" / "AMBER-urea.xml", kaPer="radian")
    expected = 80 * 4.184 * (oracle.angle(*POSITIONS[:3]) - math.radians(120.9)) ** 2
    assert energy(urea, ["O", "C", "N"]) == pytest.approx(expected)
