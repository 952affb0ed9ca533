"""A log of live LAMMPS, by its name alone."""

import json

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
