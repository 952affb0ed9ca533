"""Logs, NAMD configurations, CHARMM scripts and CHARMM-GUI folders that name their own files."""

import json

import numpy as np
import pytest

import charmm_oracle as oracle
import commands
from charmm_sample import Sample, charmm_log, namd_log
from openmmcharmm import CharmmFiles


@pytest.fixture
def run(tmp_path):
    """An empty folder, with the sample's files in one beside it."""
    for name in ("run", "common"):
        (tmp_path / "project" / name).mkdir(parents=True)
    Sample().write(tmp_path / "project" / "common")
    return tmp_path / "project" / "run"


def result_of(command, path, text, *more):
    path.write_text(text)
    status, output, errors = commands.run(command, path, *more, "--json")
    assert status < 2, errors
    return json.loads(output)


def expected(run, *arguments, **settings):
    terms = oracle.energies(Sample(), *arguments, **settings)
    cmap = commands.energies(*(run.parent / "common").iterdir())["cmap"]
    return terms | {"cmap": cmap, "total": terms["total"] - terms["cmap"] + cmap}


@pytest.mark.parametrize("folder", ["../common/", "/elsewhere/work/common/", "C:\\runs\\common\\", "renamed/"])
def test_a_namd_log_that_was_moved(run, folder):
    names = f"COORDINATE PDB {folder}sample.crd", f"STRUCTURE FILE {folder}sample.psf", f"PARAMETERS {folder}sample.prm"
    terms = expected(run, "truncate", "truncate", constant=332.0636)
    log = namd_log(terms, "Working in the current directory /elsewhere/work/run", "CUTOFF 12", *names)
    result = result_of("compare", run / "run.log", log)
    assert result["agrees"] and result["inputs"]["structure"] == [str(run.parent / "common" / "sample.psf")]
    other = run.parent.parent / "sample.prm"
    other.write_text(Sample().parameters().replace("620 1.23", "620 1.25"))
    assert not result_of("compare", run / "run.log", log, other)["agrees"]


def test_what_is_far_or_ambiguous_is_not_taken(run):
    terms, names = expected(run), ["CUTOFF 12", "COORDINATE PDB sample.crd", "STRUCTURE FILE sample.psf"]
    (run.parent.parent / "far.prm").write_text(Sample().parameters())
    (run / "run.log").write_text(namd_log(terms, *names, "PARAMETERS toppar/far.prm"))
    assert "toppar/far.prm are not in or near" in commands.refusal("compare", run / "run.log")
    (run.parent / "other").mkdir()
    (run.parent / "other" / "sample.crd").write_text(Sample().crd(extended=True))
    assert "could be" in commands.refusal("compare", run / "run.log")


def test_a_charmm_log_gives_the_table_of_the_coordinates_that_it_wrote(run):
    def opened(name, command):
        return f" CHARMM> open unit 1 name {name}\n VOPEN> Attempting to open::{name}::\n CHARMM> {command} unit 1\n"

    terms = expected(run)
    before = opened("sample.prm", "read para flex") + opened("sample.psf", "read psf") + opened("gone.crd", "read coor")
    log = charmm_log(terms | {"bond": 99}, terms, before=before) + opened("sample.crd", "write coor card")
    result = result_of("compare", run / "run.out", log)
    assert result["agrees"] and result["table"] == 2


CONFIGURATION = """
set base ../common/sample ;# a comment
structure ${base}.psf; coordinates "$base.crd"
parameters $base.prm
set side [expr {7 / 2 * 5 + 1.0}]
proc last_step {name} { return [exec cat $name] }
firstTimestep [last_step x.xsc]
if { $side > 20 || "$base" eq "x" } {
    cutoff 12
} elseif {![info exists unset_name]} {
    cutoff 7.
} else { cutoff 9 }
exec tr "\\[:upper:\\]" "\\[:lower:\\]" < cell.str | sed -e "s/ =//g" > lower.str
source lower.str
cellBasisVector1 $side 0 0
cellBasisVector2 0 $b 0
cellBasisVector3 0 0 \\
    18
exclude scaled1-4
1-4scaling 0.5
switching on
switchdist 5
vdwForceSwitching yes
"""


def test_a_namd_configuration(run):
    (run / "cell.str").write_text(" SET B = 17\n")
    result = result_of("energy", run / "run.conf", CONFIGURATION + "run 10\ncutoff 3\n")
    settings = {"box": np.diag([16, 17, 18]), "constant": 332.0636, "e14fac": 0.5}
    assert result["terms"] == pytest.approx(expected(run, "vfswitch", "shift", 5, 7, **settings), abs=1e-7)
    assert result["settings"]["cell"] == "16 x 17 x 18 Å" and not (run / "lower.str").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("dielectric [exec touch made]", "line 25: dielectric cannot be worked out .*exec touch"),
        ("if {$env(FAST)} {cutoff 8}", "cutoff cannot be worked out .*env"),
        ("foreach name [glob *.prm] {parameters $name}", "parameters cannot be worked out .*foreach"),
        ("softCore on", "softcore is not known"),
        ("GBIS on", "GBIS"),
        ("if {1} {", "closing } is missing"),
    ],
)
def test_what_a_configuration_cannot_tell_is_named(run, line, message):
    (run / "cell.str").write_text(" SET B = 17\n")
    (run / "run.conf").write_text(f"{CONFIGURATION}\n{line}\n")
    with pytest.raises(ValueError, match=message):
        CharmmFiles(run / "run.conf").computeEnergies()
    assert sorted(path.name for path in run.iterdir()) == ["cell.str", "run.conf"]


SCRIPT = """* title
*
read para card flex name "../common/sample.prm"
read psf card name "../common/sample.psf"
open read unit 10 card name "../common/sample.crd"
read coor unit 10 card
set a = 16
crystal define cubic @a @a @a 90 90 90
nbonds atom shift vswitch -
   ctonnb 5 ctofnb 7
{}
energy
nbonds ctofnb 6
"""


def test_a_charmm_script(run):
    terms = result_of("energy", run / "run.inp", SCRIPT.format(""))["terms"]
    assert terms == pytest.approx(expected(run, "vswitch", "shift", 5, 7, box=16 * np.eye(3)), abs=1e-7)
    for line, message in (("hbuild", "builds or moves"), ("scalar charge set 0", "changes"), ("wobble", "not known")):
        (run / "run.inp").write_text(SCRIPT.format(line))
        assert message in commands.refusal("energy", run / "run.inp")


def test_a_charmm_gui_download(run):
    top = run / "charmm-gui-123"
    (top / "toppar").mkdir(parents=True)
    texts = {"step3_pbcsetup.psf": Sample().psf(), "step3_pbcsetup.crd": Sample().crd(), "toppar/empty.str": ""}
    texts |= {"step1_pdbreader.psf": "", "step1_pdbreader.crd": "", "toppar/a.prm": Sample().parameters()}
    texts |= {"toppar.str": "read para flex name toppar/a.prm\nstream toppar/empty.str\n"}
    for name, text in (texts | {"step3_pbcsetup.str": " SET A = 26\n SET B = 27\n SET C = 28\n"}).items():
        (top / name).write_text(text)
    by_hand = commands.energies(*(run.parent / "common").iterdir(), "--box", 26, 27, 28)
    assert commands.energies(run) == pytest.approx(by_hand, abs=1e-8)
    assert "no CHARMM-GUI download" in commands.refusal("energy", top / "toppar")
