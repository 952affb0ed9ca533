"""compare, on logs in the layouts of CHARMM and NAMD."""

import json
import re

import numpy as np
import pytest

import charmm_oracle as oracle
import commands
from charmm_sample import ATOMS, Sample, charmm_log, namd_log
from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.charmm.charmm_runs.selection import Selector
from openmmcharmm.files.charmm.formats.psf import Psf
from openmmcharmm.files.text import Source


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
    options = [], ["--table", "2"], ["--table", "-1"], ["--tolerance", "0.001"], ["--table", "3"], ["--table", "1"]
    assert [commands.run("compare", *files, *chosen)[0] for chosen in options] == [0, 0, 0, 0, 2, 1]
    assert "table 2, at" in commands.run("compare", *files)[1]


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
        (["vdw"], " VOPEN> Attempting to open::toppar/ions.str::", "Likely cause for .*NBFIX.*ions.str"),
        (["bond", "angle", "dihedral", "vdw", "elec"], "", "Likely cause for .*other coordinates"),
        (["elec"], "", "shows no cause for elec"),
        (["bond"], " CHARMM> wobble bond", "Likely cause for bond: .*WOBBLE BOND"),
    ],
)
def test_a_cause_needs_evidence(tmp_path, printed, changed, before, cause):
    terms = {name: value + 0.1 * (name in changed) for name, value in printed(Sample()).items()}
    status, output, _ = commands.run("compare", *Sample().write(tmp_path, out=charmm_log(terms, before=before)))
    assert status == 1
    assert output.count("DIFFERS") == len(changed) and re.search(cause, output)


def compared(tmp_path, sample=None, *options, **files):
    status, output, errors = commands.run("compare", *(sample or Sample()).write(tmp_path, **files), "--json", *options)
    assert status < 2, errors
    return json.loads(output)


@pytest.mark.parametrize(
    ("flags", "term", "name"),
    [
        ("CDIElec GSHIft VFSWIt", "elec", "GSHIFT"),
        ("FSHIft VFSWIt LRC", "vdw", "LRC"),
        ("RDIE FSHI VFSW", "elec", "RDIE"),
    ],
)
def test_a_term_beyond_us_is_named_and_the_others_are_compared(tmp_path, printed, flags, term, name):
    files = Sample().write(tmp_path, out=charmm_log(printed(Sample()), flags=flags))
    status, output, _ = commands.run("compare", *files)
    assert status == 0 and re.search(f"Not compared: {term}, for .*{name}", output.splitlines()[-1])
    assert "Every term" not in output and len(re.findall(r" ok$", output, re.M)) == 7
    terms = json.loads(commands.run("compare", *files, "--json")[1])["terms"]
    assert terms[term] is terms[f"{term}14"] is terms["total"] is None
    assert name in commands.refusal("energy", *files)


def test_an_unknown_setting_is_never_passed_over(tmp_path, printed):
    log = namd_log(printed(Sample(), "truncate", "truncate", constant=332.0636), "CUTOFF 12", "TIME TRAVEL ACTIVE")
    assert "TIME TRAVEL" in compared(tmp_path, log=log)["notes"][0]
    assert "line 4: TIME TRAVEL" in commands.refusal("energy", *Sample().write(tmp_path, log=log))
    assert "WOBBLE" in commands.refusal(
        "energy", *Sample().write(tmp_path, log=charmm_log(printed(Sample()), flags="FSHI VFSW WOBBLE"))
    )


def test_fixed_atoms_of_charmm_are_checked_against_its_count(tmp_path, printed):
    """With the chain fixed, what is left is the water, the ion, and their pairs with the chain."""
    everything, sample = printed(Sample()), Sample()
    sample.atoms[10:] = [(*atom[:4], np.add(atom[4], (100, 0, 0))) for atom in sample.atoms[10:]]
    sample.atoms[13] = (*sample.atoms[13][:4], (-100, 0, 0))
    terms = {name: everything[name] - value for name, value in printed(sample).items()}
    water = np.array([atom[4] for atom in ATOMS[10:13]])
    terms["bond"] = 450 * ((np.linalg.norm(water[1:] - water[0], axis=1) - 0.9572) ** 2).sum()
    terms["angle"] = 55 * (oracle.angle(*water[[1, 0, 2]]) - np.radians(104.52)) ** 2
    echo = " CHARMM> define solv sele resn TIP3 .or. -\n CHARMM> type SOD end\n CHARMM> cons fix sele .not. solv end\n"
    echo += " SELRPN> {} atoms have been selected out of 14"
    assert compared(tmp_path, out=charmm_log(terms, before=echo.format(10)))["agrees"]
    files = Sample().write(tmp_path, out=charmm_log(terms, before=echo.format(9)))
    assert "9 fixed atoms, but we find 10" in commands.refusal("compare", *files)


@pytest.mark.parametrize(
    ("selection", "atoms"),
    [
        ("hydrogen .and. .not. resname TIP*", [7, 8, 9]),
        ("type C+ .and. chem CT .or. bynu 13:14", [0, 2, 5, 12, 13]),
        (".byres. atom A 2 OH2", [10, 11, 12]),
        ("resid 2 : 3 .and. segid A .and. ( prop abs charge .gt. 0.8 )", [10, 13]),
        (".bonded. type N%", [0, 2, 3, 5, 7, 8]),
        ("ires 1 .and. type SOD .around. 2.7", [6]),
        ("point 0 0 0 cut 1.5 .and..not.none", [0, 1]),
    ],
)
def test_selections(tmp_path, selection, atoms):
    psf = Psf(Source(Sample().write(tmp_path)[0]))
    selector = Selector(psf, psf.types, Sample().positions / 10, Place("log"))
    assert np.flatnonzero(selector.select(selection, ())).tolist() == atoms
    with pytest.raises(InputError, match="USER"):
        selector.select("user", ())


def test_extra_bonds(tmp_path, printed):
    x, terms = Sample().positions, printed(Sample(), "truncate", "truncate", constant=332.0636)
    distance, theta, phi = (
        np.linalg.norm(x[0] - x[13]),
        oracle.angle(*x[[0, 5, 10]]),
        oracle.torsion(*x[[0, 5, 10, 13]]),
    )
    terms["bond"] += 2 * (distance - 3) ** 2 + 3 * (distance - 4) ** 2
    terms["angle"] += 4 * (np.cos(theta) - 0.5) ** 2
    terms["dihedral"] += 5 * (1 + np.cos(2 * phi - np.pi / 6))
    terms["improper"] += 6 * phi**2
    lines = (
        "bond 0 13 2 3",
        "# x",
        "wall 0 13 3 1 4",
        "angle 0 5 10 4 60",
        "dihedral 0 5 10 13 5 2 30",
        "improper 0 5 10 13 6 0",
    )
    (tmp_path / "extra.txt").write_text("\n".join(lines))
    assert compared(tmp_path, log=namd_log(terms, "CUTOFF 12", "READING EXTRA BONDS FILE /far/away/extra.txt"))[
        "agrees"
    ]


def test_an_emptied_file_of_extra_bonds_is_named(tmp_path, printed):
    terms = printed(Sample(), "truncate", "truncate", constant=332.0636)
    terms["bond"] += 1
    log = namd_log(terms, "CUTOFF 12", "READING EXTRA BONDS FILE extra.txt")
    (tmp_path / "extra.txt").write_text("# bond 0 13 2 3\n")
    status, _, errors = commands.run("compare", *Sample().write(tmp_path, log=log))
    assert status == 1 and "extra.txt: this extraBonds file holds no restraint" in errors


def dcd(frames, order="<", first=100):
    def record(data):
        return (size := np.array(len(data), f"{order}i4").tobytes()) + data + size

    header = np.array([len(frames), first, 100, *[0] * 7, 1, *[0] * 8, 24], f"{order}i4").tobytes()
    parts = [b"CORD" + header, np.zeros(1, "i4").tobytes(), np.array(14, f"{order}i4").tobytes()]
    for positions, side in frames:
        parts += [np.array([side, 0, side, 0, 0, side], f"{order}f8").tobytes()]
        parts += [axis.astype(f"{order}f4").tobytes() for axis in positions.T]
    return b"".join(map(record, parts))


@pytest.mark.parametrize("order", "<>")
def test_every_frame_with_a_table_in_its_own_cell(tmp_path, order):
    frames, rows = [], []
    for step, side in ((100, 15.0), (200, 16.0), (300, 17.0)):
        sample = Sample()
        sample.atoms[10:] = [(*atom[:4], np.add(atom[4], step / 1000)) for atom in sample.atoms[10:]]
        cmap = commands.energies(*sample.write(tmp_path))["cmap"]
        terms = oracle.energies(sample, "truncate", "truncate", box=side * np.eye(3), constant=332.0636) | {
            "cmap": cmap
        }
        terms["bond"] += 0.01 * (step == 300)
        cell = (f"PERIODIC CELL BASIS {i + 1} {' '.join(map(str, 20 * row))}" for i, row in enumerate(np.eye(3)))
        *heading, row = namd_log(terms, "CUTOFF 12", *cell).splitlines()
        frames.append((sample.positions, side))
        rows.append(row.replace(" 0 ", f" {step} ", 1))
    log, plot = "\n".join([*heading, *rows, ""]), tmp_path / "plot.png"
    result = compared(tmp_path, None, "--plot", plot, crd=None, log=log, dcd=dcd([*frames, frames[0]], order))
    assert [frame["step"] for frame in result["frames"]] == [100, 200, 300]
    assert result["terms"] == result["frames"][0]["terms"] and plot.read_bytes().startswith(b"\x89PNG")
    assert [(row["label"], row["step"]) for row in result["rows"] if not row["agrees"]] == [("BOND", 300)]
    _, output, errors = commands.run("compare", *Sample().write(tmp_path, log=log, dcd=dcd(frames)[:-9]))
    assert "Frames compared: 2" in output and "ends within the frame of step 300" in errors
    assert "its first frame" in commands.refusal(
        "compare", *Sample().write(tmp_path, log=log, dcd=dcd(frames[:1])[:-9])
    )
    assert "none of its 3 frames" in commands.refusal(
        "compare", *Sample().write(tmp_path, log=log, dcd=dcd(frames, first=1))
    )
