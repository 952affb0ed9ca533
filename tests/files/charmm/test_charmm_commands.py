"""CHARMM's commands in logs and scripts: how they are spelled, what they do to the energy, and their data."""

import json
import re
import struct

import numpy as np
import pytest

import commands
from charmm_sample import Sample, charmm_log, namd_log


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "run").mkdir()
    Sample().write(tmp_path / "run")
    return tmp_path / "run"


def terms_of(folder, *options):
    return commands.energies(*(folder / f"sample.{suffix}" for suffix in ("psf", "crd", "prm")), *options)


def echoed(*lines):
    """A line may be followed by its output, after a bar. CHARMM names each file that it opens."""
    text = ""
    for command, *output in (line.split("|") for line in lines):
        words = command.upper().split()
        opened = [f"VOPEN> Attempting to open::{words[words.index('NAME') + 1]}::"] if "NAME" in words else []
        text += "".join(f" {line}\n" for line in (f"CHARMM>    {command}", *opened, *output))
    return text


READ = "read para card flex name sample.prm", "read psf card name sample.psf", "read coor card name sample.crd"


def compared(folder, terms, *lines, after=""):
    (folder / "run.out").write_text(charmm_log(terms, before=echoed(*lines)) + after)
    status, output, errors = commands.run("compare", folder / "run.out", "--json")
    assert status < 2, errors
    return json.loads(output)


def test_keywords_in_any_order_and_cut_to_four_letters(folder):
    lines = ["open name sample.prm unit 02 read", "reading unit 2 flexible parameters card"]
    lines += ["read card name sample.psf psf", "open unit = 7 name sample.crd", "read unit 7 coordinates card"]
    assert compared(folder, terms_of(folder), *lines)["agrees"]


def test_a_stream_sees_the_values_that_the_log_shows(folder):
    fix = "if @?{use-fix} eq 0 return\ncalc depth = -2 * @half\nread para append\nNBFIX\n* SOD @depth @{r-min}\nEND\n"
    (folder / "fix.str").write_text(fix)
    (folder / "plain.str").write_text("read para append\nNBFIX\nX SOD -0.5 3.5\nEND\n")
    terms = terms_of(folder, folder / "plain.str")
    assert terms["vdw"] != pytest.approx(terms_of(folder)["vdw"])
    lines = ['set use-fix 1|Parameter: USE-FIX <- "1"', 'set r-min 3.5|Parameter: R-MIN <- "3.5"']
    lines += ["stream fix.str|VOPEN> Attempting to open::fix.str::", 'calc depth = 0|Parameter: DEPTH <- "-0.5"']
    assert compared(folder, terms, READ[0], *lines, "read para append|RETURNING TO INPUT STREAM 5", *READ[1:])["agrees"]


@pytest.mark.parametrize(
    ("lines", "left_out"),
    [
        (["skipe bond angl"], {"bond", "angle"}),
        (["skipe all excl bond angl urey dihe impr cmap vdw imnb"], {"elec"}),
        (["skipe vdw", "skipe excl all"], set()),
        (["scalar charge mult 0.5 sele all end"], {"elec"}),
        (["scalar charge stat", "scalar mass set 3", "coor stat", "mistyped|Unrecognized command: MIST"], set()),
        (["eten on"], {"vdw"}),
        (["eten on", "eten off"], set()),
        (["bound cuboun boxl 30"], {"vdw", "elec"}),
    ],
)
def test_what_changes_the_energy_is_named(folder, lines, left_out):
    result = compared(folder, terms_of(folder), *READ, *lines)
    assert result["agrees"] and result["not_compared"].keys() == left_out
    assert commands.run("energy", folder / "run.out")[0] == (2 if left_out else 0)


def test_hidden_commands_get_a_warning_and_the_script_stands_in(folder):
    (folder / "other.inp").write_text("\n".join(["prnlev 2", *READ, "energy", ""]))
    assert compared(folder, terms_of(folder), "prnlev 2")["agrees"]
    assert "PRNLEV hides" in commands.run("energy", folder / "run.out")[2]


CRYSTAL = "crystal defi orth|Crystal Parameters : ORTH|A = 12.0 B = 13.0 C = 13.0|Alpha = 90 Beta = 90 Gamma = 90"


@pytest.mark.parametrize("by_crystal", [False, True])
def test_a_row_of_images(folder, by_crystal):
    """It has the energy of a cell that is too wide for any other image to count."""
    terms = terms_of(folder, "--box", 12, 99, 99, "--elec", "fshift")
    (folder / "row.img").write_text("* t\nSCALE 12 1 1\nIMAGE A\nTRANS 3 0 0 1\nIMAGE B\nDEFINE INVERSE A\nEND\n")
    listing = "crystal build|The number of transformations generated = 2|  1 1 -1 0 0 4.5|  2 1 1 0 0 4.5"
    lines = [CRYSTAL, listing] if by_crystal else ["read imag name row.img"]
    result = compared(folder, terms, *READ, *lines)
    assert result["agrees"] and not result["not_compared"]
    assert by_crystal or "do not fill space" in commands.refusal("energy", folder / "run.out")


def test_an_image_file_that_fills_space_is_a_cell(folder):
    shifts = [shift for shift in np.indices((3, 3, 3)).reshape(3, -1).T - 1 if shift.any()]
    images = "".join(f"IMAGE I{i}\nTRANS {x} {y} {z}\n" for i, (x, y, z) in enumerate(shifts))
    script = [*READ, "set side 13", "read image", f"SCALE @side @side 14\n{images}END", "energy"]
    (folder / "run.inp").write_text("\n".join(script))
    expected = terms_of(folder, "--box", 13, 13, 14, "--elec", "fshift")
    assert commands.energies(folder / "run.inp") == pytest.approx(expected)
    assert compared(folder, expected, *READ, 'set side 13|Parameter: SIDE <- "13"', "read image")["agrees"]


def test_parameters_and_coordinates_within_the_script(folder):
    lines = ["read para card flex", READ[1], "read coor card", "energy"]
    script = [lines[0], Sample().parameters(), *lines[1:3], Sample().crd(), lines[3]]
    (folder / "run.inp").write_text("\n".join(script))
    terms = terms_of(folder)
    for suffix in ("crd", "prm"):
        (folder / f"sample.{suffix}").unlink()
    assert commands.energies(folder / "run.inp") == pytest.approx(terms)
    assert compared(folder, terms, *lines)["agrees"]


def restart(positions, side):
    def block(name, rows):
        return f"\n !{name}\n" + "".join("".join(f"{x:22.15E}" for x in row).replace("E", "D") + "\n" for row in rows)

    cell = block("CRYSTAL PARAMETERS", [[side, 0, side], [0, 0, side]])
    counts = f"\n !NATOM,NPRIV,NSTEP\n {len(positions)} 10 10\n"
    return "REST 45 1 CUBI\n" + cell + counts + block("XOLD, YOLD, ZOLD", positions) + block("X, Y, Z", 0 * positions)


def binary(positions, side, start=b"COOR", version=0, cell=None):
    header = struct.pack("<20i", 1, *[0] * 9, 1, *[0] * 8, version)
    columns = [*positions.T, positions[:, 0]][: 3 + (start == b"COOR")]
    parts = [start + header, bytes(4), struct.pack("<i", len(positions))]
    parts += [
        struct.pack("<6d", *(cell or (side, 0, side, 0, 0, side))),
        *(one.astype("<f4").tobytes() for one in columns),
    ]
    return b"".join((size := struct.pack("<i", len(part))) + part + size for part in parts)


@pytest.mark.parametrize("write", [restart, binary])
def test_restart_files_and_binary_coordinates_with_their_cell(folder, write):
    files = Sample().write(folder, crd=None, rst=write(Sample().positions, 26.0))
    assert commands.energies(*files) == pytest.approx(terms_of(folder, "--box", 26), abs=1e-4)


def test_dynamics_start_from_the_restart_file(folder):
    terms = terms_of(folder)
    Sample().write(folder, rst=restart(Sample().positions, 0.0), crd=Sample().crd().replace("1.44000", "1.50000"))
    result = compared(folder, terms, *READ, "open unit 3 name sample.rst", "dyna restart iunrea 3 iunwri -1")
    assert result["agrees"] and result["inputs"]["coordinates"] == [str(folder / "sample.rst")]


def test_an_old_dcd_has_lengths_and_angles(folder):
    cell = 40, np.cos(np.radians(65)), 42, np.cos(np.radians(80)), np.cos(np.radians(70)), 44
    files = Sample().write(folder, crd=None, dcd=binary(Sample().positions, 0, b"CORD", 21, cell))
    assert "40 x 42 x 44 Å, angles 70 80 65" in commands.run("export", *files, "-o", folder / "out")[1]


@pytest.mark.parametrize("serial", ["186af", "*****"])
def test_a_pdb_without_decimal_serials(folder, serial):
    pdb = "".join(f"ATOM  {serial}{line[11:]}\n" for line in Sample().pdb().splitlines()[:-1])
    assert commands.energies(*Sample().write(folder, crd=None, pdb=pdb)) == pytest.approx(terms_of(folder))


@pytest.mark.parametrize(("flex", "total"), [("", 0.7), ("flex", 0.4)])
def test_a_repeated_multiplicity_adds_unless_read_flexibly(folder, flex, total):
    def dihedral(*rows):
        sample = Sample()
        sample.tables["DIHEDRALS"]["X CT NX X"] = rows
        text = f"read para card {flex}\n" + sample.parameters().replace(sample.masses(), "")
        return commands.energies(*sample.write(folder, prm=text))["dihedral"]

    assert dihedral((0.3, 3, 0), (0.4, 3, 0)) == pytest.approx(dihedral((total, 3, 0)))


COUNTS = "|PSFSUM> Summary|Number of atoms = 14|Number of bonds = {} Number of angles = 13|Number of impropers = 2"


def test_the_psf_is_checked_against_the_log_before_the_coordinates_are_blamed(folder):
    terms = {name: value + 1 for name, value in terms_of(folder).items()}
    result = compared(folder, terms, READ[0], READ[1] + COUNTS.format(13), READ[2])
    assert all("13 bonds, but the PSF has 12" in row["cause"] for row in result["rows"])
    result = compared(folder, terms, *READ, "coor rotate xdir 1 phi 5 sele bynu 1 end")
    assert all("COOR ROTATE in line" in row["cause"] for row in result["rows"])


def test_of_several_psfs_the_one_that_fits(folder):
    (folder / "wrong.psf").write_text(Sample().psf().replace("12 !NBOND", "11 !NBOND"))
    lines = [READ[0], "generate a" + COUNTS.format(12), READ[2]]
    written = echoed("write psf card name sample.psf", "write psf card name wrong.psf")
    for after in (written, ""):
        result = compared(folder, terms_of(folder), *lines, after=after)
        assert result["agrees"] and result["inputs"]["structure"] == [str(folder / "sample.psf")]
    (folder / "sample.psf").unlink()
    assert "builds its structure, last with GENERATE" in commands.refusal("compare", folder / "run.out")


def test_namds_overflow_agrees_only_with_a_larger_energy(tmp_path):
    sample = Sample()
    for shift, agrees in ((0.5, True), (3, False)):
        sample.atoms[-1] = (*sample.atoms[-1][:4], (3.1, -2.7 - shift, 1.9))
        files = sample.write(tmp_path)
        log = namd_log(commands.energies(*files) | {"vdw": 99999999.9999, "vdw14": 0}, "CUTOFF 12")
        rows = json.loads(commands.run("compare", *sample.write(tmp_path, log=log), "--json")[1])["rows"]
        assert next(row["agrees"] for row in rows if row["label"] == "VDW") == agrees


def test_the_bonded_terms_that_a_command_has_changed_are_left_out_by_its_name(folder):
    terms = terms_of(folder)
    result = compared(folder, terms | {"angle": terms["angle"] / 2}, *READ, "block 2")
    assert result["agrees"] and result["not_compared"] == dict.fromkeys(("angle", "vdw", "elec"), "BLOCK")
    assert "bond" in [row["terms"][0] for row in result["rows"]]
    assert not compared(folder, terms | {"angle": 0}, *READ, "block 2", "block|BLOCK> clear")["agrees"]


def test_nbfix_lines_that_the_run_did_not_have_are_named_as_the_cause(folder):
    parameters = (folder / "sample.prm").read_text().partition("NBFIX")[0]
    (folder / "sample.prm").write_text(f"{parameters}END\n")
    terms = terms_of(folder)
    (folder / "sample.prm").write_text(f"{parameters}NBFIX\nSOD OT -0.5 3.5\nEND\n")
    for shift in (0, 1):
        (row,) = (
            row for row in compared(folder, terms | {"vdw": terms["vdw"] + shift}, *READ)["rows"] if not row["agrees"]
        )
        assert ("without their NBFIX" in row["cause"]) == (not shift)


def test_coordinates_that_were_written_over_give_way_to_others_that_the_log_names(folder):
    terms, sample = terms_of(folder), Sample()
    sample.atoms = [(*atom[:4], np.multiply(atom[4], [1.1, 1, 0.9])) for atom in sample.atoms]
    (folder / "copy.crd").write_text(sample.crd())
    written = echoed("write coor card name copy.crd")
    result = compared(folder, terms, *READ, after=written)
    assert result["agrees"] and "copy.crd does not fit its table, so" in result["notes"][0]
    assert commands.run("compare", folder / "run.out", folder / "copy.crd")[0] == 1


def test_a_table_whose_total_is_not_a_number_still_has_its_terms(folder):
    log = charmm_log(terms_of(folder), before=echoed(*READ))
    (folder / "run.out").write_text(re.sub(r"(ENER> +0) +\S+", r"\1          NaN", log))
    assert commands.run("compare", folder / "run.out")[0] == 0
