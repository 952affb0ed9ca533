"""compare, on logs in the layouts of CHARMM and NAMD."""

import json
import re

import numpy as np
import pytest

import charmm_oracle as oracle
import commands
from charmm_sample import Sample, charmm_log, namd_log


@pytest.fixture
def printed(tmp_path):
    """The oracle's energies, with our spline for the CMAP."""
    cmap = commands.energies(*Sample().write(tmp_path))["cmap"]
    return lambda *arguments, **settings: oracle.energies(*arguments, **settings) | {"cmap": cmap}


def test_the_settings_come_from_charmms_log(tmp_path, printed):
    cell = " Crystal Parameters : Crystal Type = ORTH\n A = 12.0 B = 13.0 C = 20.0\n Alpha = 90 Beta = 90 Gamma = 90"
    terms = printed(Sample(), "vswitch", "shift", 6, 7.5, box=np.diag([12, 13, 20]), e14fac=0.5, constant=166.0358)
    log = charmm_log(terms, flags="CDIElec SHIFt VSWItch", on=6, off=7.5, e14fac=0.5, eps=2, before=cell)
    status, output, _ = commands.run("compare", *Sample().write(tmp_path, out=log))
    assert status == 0
    assert len(re.findall(r" ok$", output, re.M)) == 8 and "Every term agrees" in output


@pytest.mark.parametrize(
    ("info", "forms"),
    [
        (["CUTOFF 7"], ("truncate", "truncate")),
        (["SWITCHING ACTIVE", "SWITCHING ON 5", "SWITCHING OFF 7"], ("vswitch", "shift")),
        (
            ["SWITCHING ACTIVE", "VDW FORCE SWITCHING ACTIVE", "SWITCHING ON 5", "SWITCHING OFF 7"],
            ("vfswitch", "shift"),
        ),
    ],
)
def test_the_settings_come_from_namds_log(tmp_path, printed, info, forms):
    terms = printed(Sample(), *forms, 5, 7, constant=332.0636)
    status, output, _ = commands.run("compare", *Sample().write(tmp_path, log=namd_log(terms, *info)), "--json")
    assert status == 0
    assert json.loads(output)["terms"] == pytest.approx(terms, abs=1e-4)


def test_another_table_and_a_tolerance(tmp_path, printed):
    terms = printed(Sample())
    files = Sample().write(tmp_path, out=charmm_log(terms | {"dihedral": terms["dihedral"] + 1e-4}, terms))
    options = [], ["--table", "2"], ["--table", "-1"], ["--tolerance", "0.001"], ["--table", "3"]
    assert [commands.run("compare", *files, *chosen)[0] for chosen in options] == [1, 0, 0, 0, 2]


def test_columns_that_touch(tmp_path, printed):
    sample = Sample()
    sample.tables["BONDS"]["CK OK"] = [(1e6, 0.1)]
    sample.tables["ANGLES"]["HT OT HT"] = [(1e6, 20)]
    log = charmm_log(printed(sample))
    assert re.search(r"\.\d{12}\.", log)
    assert commands.run("compare", *sample.write(tmp_path, out=log))[0] == 0


@pytest.mark.parametrize(
    ("changed", "before", "cause"),
    [
        (["vdw"], " VOPEN> Attempting to open::toppar/ions.str::", "missing stream file with NBFIX.*ions.str"),
        (["bond", "angle"], " CHARMM> shake bonh param", "constraints"),
        (["bond", "angle", "dihedral", "vdw", "elec"], "", "other coordinates"),
        (["elec"], "", "other charges"),
    ],
)
def test_a_difference_gets_its_likely_cause(tmp_path, printed, changed, before, cause):
    terms = {name: value + 0.01 * (name in changed) for name, value in printed(Sample()).items()}
    status, output, _ = commands.run("compare", *Sample().write(tmp_path, out=charmm_log(terms, before=before)))
    assert status == 1
    assert output.count("DIFFERS") == len(changed) and re.search(f"Likely cause for .*{cause}", output)


@pytest.mark.parametrize(
    ("flags", "name"), [("CDIElec FSWItch VFSWIt", "FSWITCH"), ("SHIFt VSHIft", "VSHIFT"), ("GROUps", "group-based")]
)
def test_a_form_that_we_lack_is_named(tmp_path, printed, flags, name):
    assert name in commands.refusal(
        "compare", *Sample().write(tmp_path, out=charmm_log(printed(Sample()), flags=flags))
    )
