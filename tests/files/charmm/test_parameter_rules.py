"""Where CHARMM and NAMD read the same parameters differently, and X-PLOR's files."""

import itertools
import math

import pytest

import charmm_oracle as oracle
import commands
from charmm_sample import DIHEDRALS, MASSES, Sample, namd_log
from openmmcharmm import CharmmFiles

PHI = oracle.torsion(*Sample().positions[[2, 3, 4, 5]])
IMPROPER = oracle.torsion(*Sample().positions[[3, 2, 4, 6]])
PEPTIDE, CARBONYL = "CT CK NX CT", "CK X X OK"


def change(tmp_path, term, patch, program="CHARMM", base=None, **files):
    """What a second file does to a term, and the warnings."""
    found = []
    for text in ("", patch):
        log = {"log": namd_log(dict.fromkeys(oracle.energies(Sample()), 0), "CUTOFF 12")} if program == "NAMD" else {}
        paths = (base or Sample()).write(tmp_path, str=text and f"{text}\nEND\n", **log, **files)
        found.append(commands.energies(*paths)[term])
    return found[1] - found[0], commands.run("energy", *paths)[2]


def cosine(k, n, degrees=0):
    return k * (1 + math.cos(n * PHI - math.radians(degrees)))


OLD = cosine(1.6, 1) + cosine(2.5, 2, 180)
SEPARATED = f"DIHEDRALS\n{PEPTIDE} 1 3 0\nSOD SOD SOD SOD 1 1 0\n{PEPTIDE} 2 2 0"
ZERO_LAST = f"DIHEDRALS\n{PEPTIDE} 1 1 0\n{PEPTIDE} 2 0 0"


@pytest.mark.parametrize(
    ("patch", "charmm", "namd"),
    [
        (SEPARATED, cosine(2, 2), cosine(1.6, 1) + cosine(1, 3) + cosine(2, 2)),
        (ZERO_LAST, cosine(1, 1) + 2, cosine(1, 1) + cosine(2.5, 2, 180) + 2 * PHI**2),
        (f"DIHEDRALS\n{PEPTIDE} 2 0 0", 2 * PHI**2, OLD + 2 * PHI**2),
        (f"DIHEDRALS\nEND\n{PEPTIDE} 3 1 0", OLD, cosine(3, 1) + cosine(2.5, 2, 180)),
    ],
    ids=["separate lines", "a later multiplicity 0", "a harmonic dihedral", "past the end"],
)
def test_dihedrals(tmp_path, patch, charmm, namd):
    for program, expected in (("CHARMM", charmm), ("NAMD", namd)):
        found, warnings = change(tmp_path, "dihedral", patch, program)
        assert found == pytest.approx(expected - OLD, abs=1e-8)
        assert ("CHARMM and NAMD give its dihedrals" in warnings) == (program == "CHARMM")


def test_impropers_and_their_wildcards(tmp_path):
    old = 120 * (IMPROPER - math.radians(3)) ** 2
    redefined = f"IMPROPERS\n{CARBONYL} 5 2 0\n{CARBONYL} 7 0 0"
    for program in ("CHARMM", "NAMD"):
        assert change(tmp_path, "improper", redefined, program)[0] == pytest.approx(7 * IMPROPER**2 - old)
    fewer = "IMPROPERS\nX CT NX OK 7 0 0"
    assert change(tmp_path, "improper", fewer)[0] == pytest.approx(7 * IMPROPER**2 - old)
    assert change(tmp_path, "improper", fewer, "NAMD")[0] == 0
    without_flex = Sample().parameters().replace(Sample().masses(), "")
    assert change(tmp_path, "improper", fewer, prm=without_flex)[0] == 0


def with_nbfix(**pairs):
    sample = Sample()
    sample.tables["NBFIX"] |= {name.replace("_", " "): [values] for name, values in pairs.items()}
    return oracle.energies(sample)["vdw"] - oracle.energies(Sample())["vdw"]


def test_nbfix(tmp_path):
    everything = {f"SOD_{name}": (-0.2, 2.0) for name in ("CT", "CK", "NX", "OK", "HX", "OT", "HT")}
    wildcard_first = "NBFIX\nSOD X -0.2 2.0\nOK SOD -0.3 2.5"
    assert change(tmp_path, "vdw", wildcard_first)[0] == pytest.approx(
        with_nbfix(**everything | {"SOD_OK": (-0.3, 2.5)})
    )
    assert change(tmp_path, "vdw", "NBFIX\nSOD X -0.2 2.0")[0] == pytest.approx(with_nbfix(**everything))
    assert change(tmp_path, "vdw", "NBFIX\nSOD X -0.2 2.0", "NAMD")[0] == 0
    assert change(tmp_path, "vdw", "NBFIX\nSOD OK 0.2 3.0")[0] == pytest.approx(with_nbfix(SOD_OK=(0.2, 3.0)))


def test_a_read_without_append_and_the_arguments_of_a_stream(tmp_path):
    fix = "read para card {}\nNBFIX\nSOD OK -0.2 3.0\nEND\n"
    assert change(tmp_path, "vdw", fix.format("append") + "read para card\nBONDS")[0] == 0
    usual = 'set nat ?NATC\nset app\nif "@NAT" ne "?NATC" if @nat ne 0 set app append\nread para card @app\nBONDS'
    assert change(tmp_path, "vdw", fix.format("append") + usual)[0] == pytest.approx(with_nbfix(SOD_OK=(-0.2, 3.0)))
    (tmp_path / "fix.inc").write_text("if @in2 ne yes return\n" + fix.format("append"))
    assert change(tmp_path, "vdw", "stream fix.inc 1 yes")[0] == pytest.approx(with_nbfix(SOD_OK=(-0.2, 3.0)))
    assert change(tmp_path, "vdw", "stream fix.inc 1 no")[0] == 0


def test_group_cutoffs_are_refused_unless_replaced(tmp_path):
    files = Sample(options=Sample.options.replace(" atom", " group")).write(tmp_path)
    assert "GROUP" in commands.refusal("energy", *files)
    assert commands.energies(*files, "--elec", "fshift")["elec"] == pytest.approx(oracle.energies(Sample())["elec"])


def xplor(sample):
    lines = ["REMARKS made from test.inp", "set echo=false end", "{ a comment", "of two lines }"]
    for types, ((k, r0),) in sample.tables["BONDS"].items():
        lines.append(f"BOND {types} {k} {r0}")
    for types, ((k, theta, *urey),) in sample.tables["ANGLES"].items():
        lines.append(f"ANGLe {types} {k} {theta}" + (f" UB {urey[0]} {urey[1]}" if urey else ""))
    for keyword in ("DIHEDRALS", "IMPROPERS"):
        for types, series in sample.tables[keyword].items():
            terms = "\n".join(f"{k} {n} {-phase if n else phase}" for k, n, phase in series)
            lines.append(f"{keyword[:-1]} {types} {f'MULTIPLE= {len(series)}' * (len(series) > 1)} {terms}")
    for name, (row,) in sample.tables["NONBONDED"].items():
        lines.append(f"NONBONDED {name} " + " ".join(f"{-e} {r * 2 ** (5 / 6)}" for e, r in (row[1:3], row[-2:])))
    for types, (row,) in sample.tables["NBFIX"].items():
        lines.append(f"NBFIX {types} " + " ".join(f"{-e * r**12} {-2 * e * r**6}" for e, r in (row[:2], row[-2:])))
    return "\n".join(lines)


@pytest.mark.parametrize("repeats", [1, 2])
def test_xplor_parameters_have_as_many_terms_as_the_psf_repeats(tmp_path, monkeypatch, repeats):
    sample = Sample()
    monkeypatch.setattr(
        "charmm_sample.DIHEDRALS",
        [quad for quad in DIHEDRALS for _ in range(repeats if len(oracle._rows(sample, "DIHEDRALS", quad)) > 1 else 1)],
    )
    psf = sample.psf("XPLOR").partition("       1 !NCRTERM")[0]
    found = commands.energies(*sample.write(tmp_path, psf=psf, prm=xplor(sample)))
    sample.tables["DIHEDRALS"] = {types: series[:repeats] for types, series in sample.tables["DIHEDRALS"].items()}
    expected = oracle.energies(sample)
    assert all(found[term] == pytest.approx(expected[term]) for term in found.keys() - {"cmap", "total"})


def test_namds_tip4p_site_is_virtual(tmp_path, monkeypatch):
    sample = Sample()
    sample.atoms[13] = ("TIP3", "OM", "LP", 0.0, (0, 0, 0))
    sample.tables["BONDS"]["OT LP"], sample.tables["NONBONDED"]["LP"] = [(0, 0.15)], [(0, 0, 0)]
    monkeypatch.setattr("charmm_sample.BONDS", [*oracle.BONDS, (10, 13)])
    log = namd_log(dict.fromkeys(oracle.energies(Sample()), 0), "CUTOFF 12", "Using TIP4P water model.")
    system = CharmmFiles(*sample.write(tmp_path, log=log)).createSystem()
    site = system.getVirtualSite(13)
    assert site.getParticle(0) == 10 and list(site.getLocalPosition()._value) == pytest.approx((0.015, 0, 0))


def test_a_title_that_ends_with_a_dash_does_not_continue(tmp_path):
    patch = f"DIHEDRALS\n{PEPTIDE} 2 2 0"
    assert change(tmp_path, "dihedral", f"* - A title -\n*\n{patch}")[0] == change(tmp_path, "dihedral", patch)[0] != 0


def test_slater_kirkwood_gives_the_attraction_from_polarizabilities(tmp_path):
    """The constant reproduces a log of CHARMM's own test of tryptophan."""
    atoms = {name: (0.4 + 0.2 * i, 1 + i, 0.8 + 0.1 * i) for i, name in enumerate(MASSES)}
    lines = "NONBONDED\n" + "".join(f"{name} {alpha} {n} {radius}\n" for name, (alpha, n, radius) in atoms.items())
    fixes = "NBFIX\n"
    for (first, (a1, n1, r1)), (second, (a2, n2, r2)) in itertools.combinations_with_replacement(atoms.items(), 2):
        attraction = 362.3461 * a1 * a2 / (math.sqrt(a1 / n1) + math.sqrt(a2 / n2))
        fixes += f"{first} {second} {-attraction / (2 * (r1 + r2) ** 6)} {r1 + r2}\n"
    plain = {"prm": Sample().parameters().partition("NBFIX")[0] + "END\n"}
    for term in ("vdw", "vdw14"):
        expected = change(tmp_path, term, fixes, **plain)[0]
        assert change(tmp_path, term, lines, **plain)[0] == pytest.approx(expected) != 0
    mixed = Sample().write(tmp_path, str="NONBONDED\nCT 1.65 5 1.8\nEND\n")
    assert "CT: its positive Emin asks for Slater-Kirkwood" in commands.refusal("energy", *mixed)


def test_only_the_spring_of_a_drude_particle_may_lack_its_length(tmp_path):
    assert change(tmp_path, "bond", "BONDS\nDRUD X 500")[0] == 0
    assert "expected 2 numbers" in commands.refusal("energy", *Sample().write(tmp_path, str="BONDS\nCT CK 500\nEND\n"))
