"""What builders write, and the set-ups that an installed LAMMPS runs for us, against live LAMMPS."""

import gzip
import re

import numpy as np
import pytest
from openmm import app
from test_lammps_scripts import WATERS

import commands
from backends import on_reference
from bonded_peers import live_lammps
from lammps_sample import Sample, live
from openmmcharmm import InputWarning, LammpsFiles
from openmmcharmm.files.lammps.live.process import LammpsProcess

pytestmark = pytest.mark.usefixtures("lammps_folder")
CUT = {"pair": "lj/cut/coul/cut 8", "weighted": False}


def assert_like_lammps(script, *options, rel=1e-9):
    before = sorted(script.parent.iterdir())
    total = commands.energies(script, *options)["total"]
    assert sorted(script.parent.iterdir()) == before
    with live(script) as lmp:
        assert total == pytest.approx(lmp.get_thermo("pe"), rel=rel)


def hybrid(style, *coefficients):
    return "\n".join([f"pair_style {style}", *(f"pair_coeff {line}" for line in coefficients)])


@pytest.mark.parametrize(
    "extra",
    [
        hybrid(
            "hybrid lj/charmm/coul/charmm 7 8", *(f"{i} {i} lj/charmm/coul/charmm 0.{i} 2.{i}" for i in range(1, 5))
        ),
        hybrid("hybrid/overlay lj/cut 8 coul/cut 7", "* * coul/cut", "* * lj/cut 0.1 2", "1 3 lj/cut 0.3 2.2"),
        hybrid("hybrid/overlay lj/cut 8 coul/cut 7", "* * coul/cut", "1 1 lj/cut 0.1 2", "2 2 lj/cut 0.3 2.2"),
        hybrid("hybrid lj/cut 8 lj/cut 8", "* * lj/cut 1 0.1 2", "2 3* lj/cut 2 0.2 2.1", "1 4 none"),
        "set type 4 charge 0\n"
        + hybrid("hybrid lj/cut/coul/cut 8 lj/cut 8", "* * lj/cut/coul/cut 0.1 2", "* 4 lj/cut 0.2 2"),
        "bond_style hybrid morse harmonic\nbond_coeff * morse 80 1.8 1.4\nbond_coeff 2 harmonic 200 1.5",
        "improper_style cvff\nimproper_coeff * 2 0 3",
    ],
)
def test_styles(tmp_path, extra):
    assert_like_lammps(Sample(**CUT, extra=extra).write(tmp_path))


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (hybrid("hybrid lj/cut 8 lj/cut 7", "* * lj/cut 1 0.1 2", "1 1 lj/cut 2 0.1 2"), "differ in form"),
        (
            hybrid("hybrid lj/cut/coul/cut 8 lj/cut 8", "* * lj/cut/coul/cut 0.1 2", "1 1 lj/cut 0.1 2"),
            "others have none",
        ),
        ("variable rule string 'every 1 exclude type 1 2'\nneigh_modify ${rule}", "exclude changes the energy"),
        ("neigh_modify exclude none exclude type 1 2", "exclude changes the energy"),
        ("kspace_modify order 5 compute off", "compute changes the energy"),
        ("kspace_modify novel 1", "keyword novel"),
        ("displace_atoms all move 1 0 0", "--run-setup"),
        ("dielectric $(count(all))", "--run-setup"),
        ("write_data sample.data\nclear\nread_data sample.data", "no file is ever written"),
    ],
)
def test_refusals(tmp_path, extra, cause):
    assert cause in commands.refusal("energy", Sample(**CUT, extra=extra).write(tmp_path))


def test_image_flags_count_only_along_periodic_directions(tmp_path):
    def flagged(text):
        return re.sub(r"^(\d+ 1 \d \S+ \S+ \S+ \S+ 0 0) 0$", r"\1 1", text, count=3, flags=re.M)

    script = Sample(**CUT, boundary="p p f").write(tmp_path, data=flagged)
    assert " 0 0 1\n" in (tmp_path / "sample.data").read_text()
    assert_like_lammps(script)


def test_special_pairs_that_no_angle_or_dihedral_ends(tmp_path):
    def thinned(text, **counts):
        for kind, count in counts.items():
            text = re.sub(rf"\d+ {kind}s", f"{count} {kind}s", text)
            text = re.sub(rf"(\n{kind.title()}s\n\n(?:.+\n){{{count}}})(?:.+\n)*", r"\1", text)
        return text

    for flags in ("angle yes", "dihedral yes", "angle yes dihedral yes"):
        sample = Sample(**CUT, extra=f"special_bonds lj/coul 0 0.1 0.5 {flags}")
        assert_like_lammps(sample.write(tmp_path, data=lambda text: thinned(text, angle=40, dihedral=9)))
    script = sample.write(tmp_path, data=lambda text: thinned(text, angle=9))
    assert "end no angle" in commands.run("energy", script)[2]


@pytest.mark.parametrize(
    "pair",
    [
        "lj/cut/tip4p/cut 1 2 1 1 0.15 8\nspecial_bonds coul 0.1 0.2 0",
        "lj/cut/tip4p/long 1 2 1 1 0.15 8\nkspace_style pppm/tip4p 1e-9\npair_modify table 0",
    ],
)
def test_tip4p_has_virtual_sites(tmp_path, pair):
    (tmp_path / "water.data").write_text(re.sub(r"^(\d \d \d)( \d \d \d)$", r"\1 0\2", WATERS, flags=re.M))
    script = tmp_path / "in.water"
    script.write_text(f"""units real\natom_style full\nread_data water.data\npair_style {pair}
        set type 1 charge -1.04\nset type 2 charge 0.52\npair_coeff * * 0 0\npair_coeff 1 1 0.16 3.15
        bond_style harmonic\nbond_coeff 1 450 0.9572\nangle_style harmonic\nangle_coeff 1 55 104.52
        thermo_style custom pe\nrun 0\n""")
    files = LammpsFiles(script)
    system = files.createSystem(ewaldErrorTolerance=1e-6)
    energy, forces = on_reference(system, files.positions)
    with live(script) as lmp:
        assert energy / 4.184 == pytest.approx(lmp.get_thermo("pe"), abs=1e-3)
        assert np.delete(forces, [3, 7, 11], 0) / 41.84 == pytest.approx(live_lammps.forces_by_id(lmp), abs=1e-3)
    assert [len(list(one.atoms())) for one in files.topology.residues() if one.name == "HOH"] == [4, 4, 4]
    assert files.createSystem(app.HBonds, rigidWater=True).getNumConstraints() == 9


def test_building_a_coul_charmm_system_warns_of_its_forces(tmp_path):
    with pytest.warns(InputWarning, match="not the gradient"):
        LammpsFiles(Sample("lj/charmm/coul/charmm 7 8", weighted=False).write(tmp_path)).createSystem()


@pytest.mark.parametrize("thermo", ["", "thermo_modify norm yes", "thermo_modify format float %.2f"])
def test_a_zero_in_the_log_is_as_exact_as_its_neighbours(tmp_path, thermo):
    def script(text):
        return text.replace("run 0", f"{thermo}\nrun 0")

    sample = Sample(**CUT, extra="thermo_modify norm yes\nimproper_coeff * 0 0")
    with live(path := sample.write(tmp_path, script=script)):
        pass
    assert commands.run("compare", tmp_path / "log.lammps", path)[0] == 0
    sample.extra += "\nimproper_coeff 1 0.01 0\ndielectric 1.002"
    assert (
        commands.run("compare", tmp_path / "log.lammps", sample.write(tmp_path, script=script))[1].count("DIFFERS") == 3
    )


@pytest.mark.parametrize(
    "extra",
    [
        "group g molecule 2\ndelete_atoms group g bond yes",
        "group g molecule 2\ndelete_bonds g multi",
        "group g molecule 2\ndelete_bonds g bond 1*2 remove special",
        "variable d atom 0.01*x\nregion r block INF 9 INF INF INF INF\ngroup g region r\ndisplace_atoms g move v_d 0 0",
        "variable i loop 2\nlabel top\ncreate_atoms $i random 2 7$i NULL overlap 2\nnext i\njump SELF top",
        "group g type 1\nif '$(count(g)) > 1 && $(is_defined(group,g))' then 'set group g charge $(random(0,1,5))'",
        "change_box all z scale 1.2 remap",
    ],
)
def test_lammps_runs_the_setup(tmp_path, extra):
    assert_like_lammps(Sample(**CUT, extra=extra).write(tmp_path), "--run-setup")


def test_a_second_data_file_with_offsets_and_shake(tmp_path):
    room = " ".join(f"extra/{kind}/types 4" for kind in ("atom", "bond", "angle", "dihedral", "improper"))
    second = "read_data 'my copy.data.gz' add append offset 4 4 4 4 4 shift 3.3 4.4 5.5 group new"
    sample = Sample(**CUT, extra=f"{second}\nfix s new shake 1e-6 9 0 b 5")
    script = sample.write(tmp_path, script=lambda text: text.replace("sample.data", f"sample.data {room}"))
    (tmp_path / "my copy.data.gz").write_bytes(gzip.compress((tmp_path / "sample.data").read_bytes()))
    assert LammpsFiles(script, runSetup=True).createSystem(shake=True).getNumConstraints() > 0
    script.write_text(script.read_text().replace("fix s", "# fix s"))
    assert_like_lammps(script, "--run-setup")


def test_the_setup_writes_and_executes_nothing(tmp_path):
    made = tmp_path / "made"
    lines = [f"{start} {made}" for start in ("shell touch", "write_data", "log", "print x file", "write_dump all atom")]
    lines += [f"fix p all print 1 x file {made}", "variable hidden string 'shell touch'", f"${{hidden}} {made}"]
    lines += [f"if 1 then 'shell touch {made}'", f"python f here \"def f(): open('{made}', 'w')\""]
    commands.energies(Sample(**CUT, extra="\n".join(lines)).write(tmp_path), "--run-setup")
    assert not made.exists()
    for line in ("plugin load x.so", "pair_style python 3"):
        assert "not supported" in commands.refusal("energy", Sample(**CUT, extra=line).write(tmp_path), "--run-setup")


def test_an_error_or_a_crash_of_lammps_has_its_line(tmp_path, monkeypatch):
    script = Sample(**CUT, extra="delete_atoms group absent").write(tmp_path)
    assert re.search(r"line 10: LAMMPS says: .*absent", commands.refusal("energy", script, "--run-setup"))
    command = LammpsProcess.command

    def crash(self, words, place):
        if words[0] == "delete_atoms":
            self._process.kill()
        command(self, words, place)

    monkeypatch.setattr(LammpsProcess, "command", crash)
    assert "line 10: LAMMPS stopped" in commands.refusal("energy", script, "--run-setup")
