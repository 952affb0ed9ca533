"""Files as people save them, files that are broken, and the limits."""

import gzip
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import charmm_sample
import commands
import lammps_sample
from openmmcharmm.files import text as text_files

CHARMM = charmm_sample.Sample()
LAMMPS = lammps_sample.Sample("lj/cut/coul/cut 9", boundary="s s s", weighted=False, cmap=True)
WAYS_OF_SAVING = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-unmarked": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: re.sub("ade.up|Random|Two", "Ångström", text).encode("latin-1"),
    "lower-case": lambda text: text.lower().encode(),
    "tabs": lambda text: re.sub(" +", "\t", text).encode(),
    "no-last-newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def write_charmm(folder):
    return CHARMM.write(folder)


def write_namd(folder):
    return CHARMM.write(folder, psf=CHARMM.psf("NAMD CMAP"), crd=CHARMM.pdb())


def write_lammps(folder):
    return [LAMMPS.write(folder)]


@pytest.mark.parametrize("write", [write_charmm, write_namd, write_lammps])
@pytest.mark.parametrize("way", WAYS_OF_SAVING)
def test_a_way_of_saving_changes_nothing(tmp_path, write, way):
    folder = tmp_path / "my files"
    folder.mkdir()
    files = write(folder)
    expected = commands.energies(*files)
    for path in folder.iterdir():
        path.write_bytes(WAYS_OF_SAVING[way](path.read_text()))
    assert commands.energies(*files) == expected


@pytest.mark.parametrize(
    ("write", "suffix", "old", "new", "message"),
    [
        (write_charmm, "psf", "14 !NATOM", "15 !NATOM", "line 6: 15 atoms are announced, but 14 follow"),
        (write_charmm, "psf", "0.250000", "0,25", "line 7: expected a number, but found '0,25'"),
        (write_charmm, "psf", "XPLOR", "DRUDE", "line 7: this PSF has Drude particles"),
        (write_charmm, "psf", "         3        10\n", "         3        99\n", r"line 31: the atoms \[3, 99\]"),
        (write_charmm, "crd", "   14\n", "   13\n", "line 3: 13 atoms are announced, but 14 follow"),
        (write_charmm, "prm", "CK OK 620 1.23", "CK OK 620", r"line \d+: expected 2 numbers, but found 1"),
        (write_lammps, "data", "84 atoms", "99999999999 atoms", "line 3: the number of atoms must be"),
        (write_lammps, "data", "84 atoms", "85 atoms", r"line \d+: 85 rows are announced for this section, but 84"),
        (write_lammps, "data", "Velocities", "Ellipsoids", r"line \d+: the section Ellipsoids is not supported"),
        (write_lammps, "script", "units real", "include sample.script", "line 1: .*does this one include itself"),
        (write_lammps, "script", "units real", "jump SELF", "line 1: .*a loop without end"),
        (write_charmm, "prm", "ATOMS", "stream sample.prm", "line 3: .*does this one include itself"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, write, suffix, old, new, message):
    files, path = write(tmp_path), tmp_path / f"sample.{suffix}"
    path.write_text(path.read_text().replace(old, new))
    assert re.search(f"sample.{suffix}, {message}", commands.refusal("energy", *files))


def test_all_missing_parameters_are_listed(tmp_path):
    sample = charmm_sample.Sample()
    for section, types in {
        "BONDS": "CK OK",
        "ANGLES": "HT OT HT",
        "IMPROPERS": "CK X X OK",
        "NONBONDED": "SOD",
    }.items():
        del sample.tables[section][types]
    listed = commands.refusal("energy", *sample.write(tmp_path)).splitlines()[1:]
    assert listed == ["  bond CK OK", "  angle HT OT HT", "  improper CK CT NX OK", "  nonbonded SOD"]


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (write_charmm, "sample.psf"),
        (write_charmm, "sample.crd"),
        (write_charmm, "sample.prm"),
        (write_namd, "sample.crd"),
        (write_lammps, "sample.data"),
        (write_lammps, "maps.cmap"),
    ],
)
def test_a_truncated_file_is_refused(tmp_path, write, name):
    files, path = write(tmp_path), tmp_path / name
    whole = path.read_bytes()
    for cut in [gzip.compress(whole)[:-20], *(whole[: len(whole) * part // 11] for part in range(11))]:
        path.write_bytes(cut)
        assert name in commands.refusal("energy", *files)


def test_a_gzip_file_that_unpacks_without_end(tmp_path):
    files = write_lammps(tmp_path)
    (tmp_path / "sample.data").write_bytes(gzip.compress(b"\n" * (1 << 24)) * 300)
    assert "more than the limit" in commands.refusal("energy", *files)


def test_text_with_zero_bytes_is_not_taken_for_coordinates(tmp_path):
    (tmp_path / "log.lammps").write_bytes(b"LAMMPS (22 Jul 2025)\nunits real\n" + bytes(64) + b"run 0\n")
    message = commands.refusal("compare", tmp_path / "log.lammps")
    assert "log.lammps, line 3" in message and "zero bytes" in message


def test_a_file_past_the_size_limit(tmp_path):
    with (tmp_path / "huge.psf").open("wb") as file:
        file.truncate(text_files.MAX_BYTES + 1)
    assert "more than the limit of 1024 MiB" in commands.refusal("energy", tmp_path / "huge.psf")


@pytest.mark.parametrize("write", [write_charmm, write_lammps])
@settings(max_examples=60)
@given(data=st.data())
def test_any_changed_word_gives_energies_or_a_message(tmp_path_factory, write, data):
    files = write(folder := tmp_path_factory.mktemp("changed"))
    path = data.draw(st.sampled_from(sorted(folder.iterdir())))
    words = re.split(r"(\s+)", path.read_text())
    word = data.draw(st.sampled_from(["", "0", "-1", "1e9", "nan", "*", "x", "\n", "$"]))
    words[2 * data.draw(st.integers(0, min(len(words) // 2, 400)))] = word
    path.write_text("".join(words))
    status, output, errors = commands.run("energy", *files)
    assert (status == 0 and "nan" not in output) or (status == 2 and "error: " in errors)
