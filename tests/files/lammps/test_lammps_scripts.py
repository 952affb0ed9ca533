"""The script language, fixes and rules of LAMMPS input."""

import re
import warnings

import numpy as np
import pytest

import commands
from lammps_sample import Sample, live
from openmmcharmm import InputError, InputWarning, LammpsFiles

PLAIN = {"pair": "lj/cut/coul/cut 9", "weighted": False, "boundary": "s s s"}
SCRIPTS = {
    "continued": "dielectric &\n  2.5 # a comment",
    "quoted": "variable d string '2.5'\nprint 'no # comment' screen no\ndielectric $d",
    "index": "variable d index 2.5 7\nvariable d index 3\ndielectric ${d}",
    "equal": "variable a equal 2\nvariable b equal -v_a^2+sqrt(v_a)*(7%4)/PI\nvariable a equal 3\ndielectric ${b}",
    "immediate": "variable a index 3\ndielectric $(v_a/2+atoms/100:%.2f)",
    "file": "variable d file values.txt\nnext d\ndielectric $d",
    "include": "include more/first.in",
    "if": 'variable n equal 2\nif "$n < 2" then "dielectric 2" elif "$n == 2 && 1" "dielectric 3" else "dielectric 4"',
    "strings": 'variable s string b\nif "$s == a" then "dielectric 2" else "dielectric 5" "pair_coeff 1 1 0.3 2"',
    "loop": "variable t loop 3\nlabel top\npair_coeff $t $t 0.$t 2.0\nnext t\njump SELF top",
    "reset-special": "special_bonds amber\nspecial_bonds lj 0 0 1",
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_language_against_lammps(tmp_path, lammps_folder, name):
    (tmp_path / "values.txt").write_text("# dielectrics\n2\n3.5\n")
    (tmp_path / "more").mkdir()
    (tmp_path / "more" / "first.in").write_text("include more/second.in\n")
    (tmp_path / "more" / "second.in").write_text("dielectric 4")
    unchanged = commands.energies(Sample(**PLAIN).write(tmp_path))["total"]
    script = Sample(**PLAIN, extra=SCRIPTS[name]).write(tmp_path)
    with live(script) as lmp:
        assert commands.energies(script)["total"] == pytest.approx(lmp.get_thermo("pe"), rel=1e-10) != unchanged


def test_var_overrides_an_index_variable(tmp_path):
    script = Sample(**PLAIN, extra="variable d index 1\ndielectric $d").write(tmp_path)
    assert commands.energies(script, "--var", "d", 4)["elec"] == pytest.approx(commands.energies(script)["elec"] / 4)


def test_what_cannot_change_the_energy_is_passed_over_unevaluated(tmp_path):
    expected = commands.energies(Sample(**PLAIN).write(tmp_path))
    extra = f"""
        variable t equal temp*c_missing[2]
        variable late file absent.txt
        velocity all create ${{undefined}} 1
        fix 1 all npt temp $t $t 100 iso 1 1 1000
        group odd variable nothing
        dump 1 all dcd ${{late}} out.dcd
        shell touch {tmp_path}/touched
        python f here "def f(): open('{tmp_path}/touched', 'w')"
        fix walls all wall/lj93 zlo EDGE 1 1 2
        minimize 0 0 1 1
        pair_style eam
    """
    with pytest.warns(InputWarning) as caught:
        files = LammpsFiles(Sample(**PLAIN, extra=extra).write(tmp_path))
    assert [re.search(r"shell|python|walls \(wall/lj93\)|$", str(each.message))[0] for each in caught] == [
        "shell",
        "python",
        "walls (wall/lj93)",
    ]
    assert files.computeEnergies()["total"]._value / 4.184 == pytest.approx(expected["total"])
    assert not (tmp_path / "touched").exists()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("pair_style buck 10", "pair_style buck is not supported"),
        ("angle_style class2", "angle_style class2 is not supported"),
        ("delete_atoms overlap 1 all all", "delete_atoms is not supported"),
        ("kspace_style msm 1e-4", "msm is not supported"),
        ("kspace_modify slab 3.0", "slab changes the energy"),
        ("neigh_modify exclude molecule/intra all", "exclude changes the energy"),
        ("fix 1 all qeq/point 1 10 1e-6 200 f", "qeq/point is not supported"),
        ("pair_coeff 1 2 0.1 2 5.0", "cutoff for one pair"),
        ("read_restart old.restart", "lmp -restart2data"),
        ("dielectric ${d}", "--var d VALUE"),
        ("dielectric $(1/0)", "cannot evaluate"),
        ("dihedral_coeff 1 1.0 -2 0 0", "multiplicity"),
        ("dihedral_coeff 1 1.0 2 0 1.5", "weighting factor"),
        ("bond_coeff 9 1 1", "not within the bond types"),
        ("include absent.in", "cannot read .*absent.in"),
        ("replicate 2 1 1", "shrinks; with --run-setup"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(tmp_path, line, cause):
    assert re.search(
        f"sample.script, line 10: .*{cause}", commands.refusal("energy", Sample(**PLAIN, extra=line).write(tmp_path))
    )


def test_too_many_copies(tmp_path):
    assert "more than the limit" in commands.refusal("energy", Sample(extra="replicate 1000 1000 1000").write(tmp_path))


@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        (Sample(extra="special_bonds amber"), "count twice"),
        (Sample("lj/cut 9"), "need an lj/charmm"),
        (Sample(dihedral="charmmfsw", weighted=False), "needs an lj/charmmfsw"),
    ],
)
def test_lammpss_rules_for_weights(tmp_path, lammps_folder, sample, cause):
    script = sample.write(tmp_path)
    with pytest.raises(InputError, match=cause):
        LammpsFiles(script)
    with pytest.raises(Exception, match="ERROR"), live(script):
        pass


def test_weights_that_do_not_add_up_are_listed(tmp_path):
    with pytest.warns(InputWarning, match=r"1-4 weights of \d+ pairs .*: \d+-\d+ \(0.5, not 1\)"):
        LammpsFiles(Sample(extra="dihedral_coeff * 1 2 0 0.5").write(tmp_path))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        LammpsFiles(Sample(extra="dihedral_coeff * 1 2 0 1.0").write(tmp_path))


WATERS = """Three waters

9 atoms\n6 bonds\n3 angles\n2 atom types\n1 bond types\n1 angle types
-9 9 xlo xhi\n-9 9 ylo yhi\n-9 9 zlo zhi

Masses\n\n1 15.999\n2 1.008

Atoms

1 1 1 0 0 0\n2 1 2 1 0 0\n3 1 2 0 1 0\n4 2 1 0 0 3\n5 2 2 1 0 3\n6 2 2 0 1 3\n7 3 1 0 0 6\n8 3 2 1 0 6\n9 3 2 0 1 6

Bonds\n\n1 1 1 2\n2 1 1 3\n3 1 4 5\n4 1 4 6\n5 1 7 8\n6 1 7 9

Angles\n\n1 1 2 1 3\n2 1 5 4 6\n3 1 8 7 9
"""


@pytest.mark.parametrize(
    ("group", "held", "distances"),
    [("all", "b 1", [0.09572] * 6), ("some", "m 1.0 a 1", [0.09572] * 4 + [0.15139] * 2)],
)
def test_fix_shake_becomes_constraints_on_request(tmp_path, lammps_folder, group, held, distances):
    (tmp_path / "water.data").write_text(WATERS)
    script = tmp_path / "in.water"
    script.write_text(f"""units real\natom_style molecular\nread_data water.data
        pair_style lj/cut 8\npair_coeff * * 0.01 2\nbond_style harmonic\nbond_coeff 1 450 0.9572
        angle_style harmonic\nangle_coeff 1 55 104.52\ngroup some molecule <= 2
        fix 1 {group} shake 1e-6 50 0 {held}\nthermo_style custom step ebond eangle\nrun 0\n""")
    files = LammpsFiles(script)
    system = files.createSystem(shake=True)
    found = [system.getConstraintParameters(i)[2]._value for i in range(system.getNumConstraints())]
    assert np.sort(found) == pytest.approx(distances, abs=1e-5)
    assert files.createSystem().getNumConstraints() == 0
    with live(script):
        pass
    assert files.compare(tmp_path / "log.lammps").rows[0].agrees
