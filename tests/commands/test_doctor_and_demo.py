import os
import re
import subprocess
import sys
from pathlib import Path

import openmm
import pytest

import backends
from openmmcharmm import _build
from openmmcharmm.commands import cli
from openmmcharmm.wrapping import libraries


def test_doctor_checks_each_platform(capsys):
    assert cli.main(["doctor"]) == 0
    report = capsys.readouterr().out
    assert openmm.Platform.getOpenMMVersion() in report
    assert re.search(r"^CPU +ok .*vector width \d+", report, re.M)
    assert re.search(r"PME and LangevinMiddleIntegrator: .*plugin", report)
    assert re.search(r"^CUDA +(ok|unavailable .*(cuda13|cannot use))", report, re.M)
    assert re.search(r"^HIP +(ok|unavailable .*(hip7|cannot use))", report, re.M)


@pytest.mark.parametrize("damage", ["is missing", "failed to load"])
def test_importing_warns_of_a_gpu_platform_without_our_kernels(tmp_path, damage):
    backends.Backend("", "OpenCL", 0).skip_if_absent()
    (tmp_path / "plugins").mkdir()
    if damage == "failed to load":
        (tmp_path / "plugins" / libraries.plugin_path("OpenCL").name).write_text("no library")
    script = (
        "import sys, types, runpy; build = sys.modules['openmmcharmm._build'] = types.ModuleType('_build');"
        f"vars(build).update(runpy.run_path({_build.__file__!r}), LIBRARIES_FROM_PACKAGE={str(tmp_path)!r});"
        "import openmmcharmm"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert re.search(f"RuntimeWarning: OpenMM has the platform OpenCL, but .* {damage}.*Reinstall", result.stderr, re.S)


def test_doctor_reports_a_load_failure(capsys, monkeypatch):
    monkeypatch.setitem(libraries.LOAD_ERRORS, "CPU", "undefined symbol")
    assert cli.main(["doctor"]) == 1
    assert re.search(r"CPU +FAILED +undefined symbol. Reinstall", capsys.readouterr().out)


def test_the_command_prints_in_a_locale_that_is_not_unicode():
    command = [sys.executable, "-m", "openmmcharmm", "energy", "--help"]
    result = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True, check=True)
    assert rb"--cutoff \xc5" in result.stdout


def test_the_command_ends_quietly_when_its_reader_has_gone():
    inputs = Path(__file__).parents[2] / "examples" / "inputs"
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "openmmcharmm", "energy", inputs / "in.butane"]
    result = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert result.returncode == 141 and "BrokenPipeError" not in result.stderr


def test_another_openmm_is_refused_with_the_remedy():
    script = (
        "import sys, openmm, _openmmcharmm_command as command;"
        "openmm.Platform.getOpenMMVersion = lambda: '9.1'; sys.exit(command.main())"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 1
    assert re.search(r"OpenMM 9.1 is installed.*pip install", result.stderr) and "Traceback" not in result.stderr


def test_the_demo_shows_agreeing_terms(capsys):
    assert cli.main(["demo"]) == 0
    report = capsys.readouterr().out
    table = re.findall(r"^(\w+) +(-?[\d.]+) +(-?[\d.]+) ", report, re.M)
    assert {"angle", "urey_bradley", "dihedral", "vdw14", "elec14", "total"} <= {name for name, _, _ in table}
    assert all(abs(float(ours) / float(theirs) - 1) < 1e-4 for _, theirs, ours in table)
    assert report.index("times as fast") < report.index("kcal/mol") < report.index("bonded speed-up")
