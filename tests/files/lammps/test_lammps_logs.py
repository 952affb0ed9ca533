"""A log of live LAMMPS, by its name alone."""

import json
import re

import pytest

import commands
from lammps_sample import Sample, live
from openmmcharmm import LammpsFiles

pytestmark = [pytest.mark.usefixtures("lammps_folder"), pytest.mark.filterwarnings("ignore:.*the 1-4 weights")]

STEPS = """
variable scale index 0.5
variable i loop 2
label again
print "dielectric is not a command here, nor is $i"
if "$i == 2" then "dielectric $(v_scale + 1)" else "dielectric 7"
next i
jump SELF again
include more.in
"""


def log_of(folder, *arguments, **settings):
    (folder / "more.in").write_text("  bond_coeff * &\n ${stiff} ${scale}\n")
    with live(Sample(**settings).write(folder), *arguments):
        return folder / "log.lammps"


def test_the_echo_stands_for_the_script_with_its_loops_includes_and_variables(tmp_path):
    log = log_of(tmp_path, "-var", "stiff", "123", extra=STEPS, cmap=True)
    expected = commands.energies(tmp_path / "sample.script", "--var", "stiff", 123)
    for name in ("sample.script", "more.in"):
        (tmp_path / name).unlink()
    (tmp_path / "logs").mkdir()
    log = log.rename(tmp_path / "logs" / "first.log")
    assert commands.run("compare", log)[0] == 0 and LammpsFiles(log).compare().agrees
    assert commands.energies(log) == pytest.approx(expected)


def test_without_an_echo_the_script_is_found_beside_the_log(tmp_path):
    log = log_of(tmp_path, "-echo", "none")
    result = json.loads(commands.run("compare", log, "--json")[1])
    assert result["agrees"] and result["inputs"]["script"] == [str(tmp_path / "sample.script")]
    (tmp_path / "sample.script").unlink()
    assert "give the script too" in commands.refusal("compare", log)


def test_an_echoed_command_that_we_lack_is_refused_at_its_line(tmp_path):
    log = log_of(tmp_path, extra="displace_atoms all move 1 0 0")
    line = log.read_text().splitlines().index("displace_atoms all move 1 0 0") + 1
    assert f"log.lammps, line {line}: the command displace_atoms" in commands.refusal("compare", log)


def test_another_data_file_is_named_as_the_cause(tmp_path):
    log = log_of(tmp_path)
    log.write_text(log.read_text().replace("reading bonds ...\n  ", "reading bonds ...\n  1"))
    assert "bonds, but the data file has" in commands.run("compare", log)[2]


def test_only_the_types_in_use_take_room(tmp_path):
    def with_more_types(script):
        script = script.replace("read_data sample.data", "read_data sample.data extra/atom/types 4000")
        return script.replace("run 0", "mass * 12\nrun 0")

    expected = commands.energies(Sample().write(tmp_path))
    files = LammpsFiles(Sample().write(tmp_path, script=with_more_types))
    assert files.computeEnergies()["vdw"]._value == pytest.approx(4.184 * expected["vdw"])
    assert max(force.getNumAtomTypes() for force in files.createSystem().getForces() if force.getName() == "vdw") < 20


def test_thermo_columns_with_brackets(tmp_path):
    script = Sample(extra="compute centre all com").write(
        tmp_path, script=lambda text: text.replace("step pe", "step c_centre[1] pe")
    )
    with live(script):
        assert len(LammpsFiles(tmp_path / "log.lammps").compare().rows) == 7


def test_direct_space_ends_at_the_cutoff_of_the_run(tmp_path):
    """So small a coefficient leaves out much more than is allowed."""
    log = log_of(tmp_path, extra="kspace_style pppm 1e-8\nkspace_modify gewald 0.12 mesh 40 40 40")
    files = LammpsFiles(log)
    (row,) = (row for row in files.compare().rows if row.terms == ("elec", "elec14"))
    converged = sum(files.computeEnergies()[term]._value for term in row.terms) / 4.184
    assert row.agrees and abs(converged - row.theirs) > 20 * row.allowed


@pytest.mark.parametrize(
    ("extra", "left_out", "cause"),
    [
        ("pair_style buck/coul/long 9\npair_coeff * * 900 0.3 20", {"vdw", "elec"}, "pair_style buck/coul/long"),
        ("neigh_modify exclude type 1 2", {"vdw", "elec"}, "neigh_modify exclude"),
        ("pair_style lj/cut/coul/long 9\npair_coeff * * 0.1 2 7", {"vdw", "elec"}, "a cutoff for one pair"),
        ("angle_style cosine\nangle_coeff * 30", {"angle", "urey_bradley"}, "angle_style cosine"),
        ("delete_bonds all improper 1", {"improper"}, "delete_bonds"),
        ("improper_style umbrella\nimproper_coeff * 30 0", {"improper"}, "improper_style umbrella"),
    ],
)
def test_a_style_that_we_lack_leaves_out_its_terms_and_refuses_a_system(tmp_path, extra, left_out, cause):
    log = log_of(tmp_path, extra=extra, dihedral="opls")
    result = LammpsFiles(log).compare()
    assert result.agrees and result.not_compared.keys() == left_out and result.terms["total"] is None
    assert {"bond", "dihedral"} <= {row.name for row in result.rows}
    assert all(cause in reason for reason in result.not_compared.values())
    for command in (["energy"], ["export", "-o", tmp_path / "run"]):
        assert cause in commands.refusal(command[0], log, *command[1:])


def test_a_log_whose_every_energy_is_left_out_is_refused(tmp_path):
    script = Sample(extra="neigh_modify exclude type 1 2").write(
        tmp_path, script=lambda text: text.replace(" ebond eangle edihed eimp", "")
    )
    with live(script):
        assert "no term can be compared" in commands.refusal("compare", tmp_path / "log.lammps")


def test_atoms_placed_at_random_are_named_as_the_cause(tmp_path):
    log = log_of(tmp_path, extra="displace_atoms all random 0.1 0.1 0.1 123")
    log.write_text(log.read_text().replace("0.1 123", "0.1 456"))
    assert "places atoms at random" in commands.run("compare", log, "--run-setup")[1]


def test_the_ewald_coefficient_of_a_dispersion_sum_shares_its_line(tmp_path):
    log = log_of(tmp_path)
    log.write_text(re.sub(r"(G vector .* = \S+)", r"\1   accuracy = 0.03", log.read_text()))
    assert "accuracy = 0.03" in log.read_text() and LammpsFiles(log).compare().agrees


def test_charmmfsw_had_the_constant_of_lammps_before_june_2017(tmp_path):
    log = log_of(tmp_path, pair="lj/charmmfsw/coul/charmmfsh 8 10", dihedral="charmmfsw")
    now = LammpsFiles(log).compare().terms
    log.write_text(re.sub(r"LAMMPS \(.*", "LAMMPS (11 Apr 2017)", log.read_text(), count=1))
    then = LammpsFiles(log).compare().terms
    for term in ("elec", "elec14"):
        assert then[term] / now[term] == pytest.approx(332.06371 / 332.0716, abs=1e-10)


def test_the_maps_may_lie_among_the_potentials_of_lammps(tmp_path, tmp_path_factory, monkeypatch):
    log, potentials = log_of(tmp_path, cmap=True), tmp_path_factory.mktemp("far") / "a" / "b" / "c" / "potentials"
    potentials.mkdir(parents=True)
    (tmp_path / "maps.cmap").rename(potentials / "maps.cmap")
    assert "maps.cmap" in commands.refusal("compare", tmp_path / "sample.script", log)
    monkeypatch.setenv("LAMMPS_POTENTIALS", str(potentials))
    assert commands.run("compare", tmp_path / "sample.script", log)[0] == 0
