"""Feeds damaged files to the readers and the XML proxies. It is not part of CI.

Usage: PYTHONPATH=tests/support python tests/fuzz.py SECONDS [SEED]. A finding is printed, and its folder is kept.
"""

import faulthandler
import random
import re
import shutil
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import numpy as np
import openmm

import backends
import charmm_oracle
import charmm_sample
import commands
import lammps_sample
import specimens
from openmmcharmm import InputError, WebFFEntry, WebFFParameters

WORDS = ["", "0", "-1", "2", "1e9", "1e-30", "9" * 30, "nan", "inf", "*", "X", "\n", "$", "${a}", "$(", '"', "&", "-"]
WORDS += ["é", "\0", "²", "٣", "END", "if", "then", "1:0:0", "2*1", "@a", "0.5", "2147483648"]
SCRIPT = """variable a index 2 3\nvariable b equal v_a*sqrt(4)\nif "$a > 1" then "dielectric ${b}" else "next a"
group g type 1:3\ngroup h subtract all g\nfix 1 h shake 1e-4 20 0 b 1 m 1.0 a 2\nspecial_bonds lj 0 0 0.5
read_dump one.dump 0 x y z box no\npair_modify shift yes\nset type 1 charge 0.1\nlabelmap atom 1 C"""
STREAM = "set a 1\nif @a eq 1 then\nread rtf card\nMASS -1 Q 1.0\nEND\nread para card\nBONDS\nNX CT 3 1.5\nEND\nendif\n"


def damaged(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        pieces = re.split(rng.choice([r'([\s"<>=]+)', r'([\s"<>=]+)', "(\n)"]), text)
        at = 2 * rng.randrange((len(pieces) + 1) // 2)
        pieces[at] = rng.choice([rng.choice(WORDS), rng.choice(WORDS), rng.choice(pieces), pieces[at][:-1]])
        text = "".join(pieces[: at + 1] if rng.random() < 0.03 else pieces)
    return text


def command(*words):
    def run(folder):
        status, output, errors = commands.run(*(folder / word if "." in word else word for word in words))
        if status == 2:
            raise InputError(errors)
        assert not re.search(r"\b(nan|inf)\b", output)

    return run


def force_xml(name):
    def run(folder):
        try:
            force = openmm.XmlSerializer.deserialize((folder / name).read_bytes().decode())
        except ValueError as error:
            raise InputError("OpenMM itself refuses the root element") from error
        system = backends.system_with(5, force, box=2 * np.eye(3))
        for backend in (backends.REFERENCE, backends.CPU):
            backends.evaluate(backend.context(system, specimens.POSITIONS))

    return run


def write_seeds(folder):
    """Returns what to run once each file is damaged."""
    sample = charmm_sample.Sample()
    terms, xsc = charmm_oracle.energies(sample), "#$LABELS step a_x\n0 30 0 0 0 30 0 0 0 30 0 0 0\n"
    logs = {"out": charmm_sample.charmm_log(terms), "log": charmm_sample.namd_log(terms, "CUTOFF 12")}
    sample.write(folder, pdb=sample.pdb(), str=STREAM, xsc=xsc, **logs)
    plain = {"pair": "lj/cut/coul/cut 9", "weighted": False, "cmap": True}
    dump = "write_dump all custom one.dump id x y z"
    with lammps_sample.live(lammps_sample.Sample(**plain, extra=dump).write(folder)):
        lammps_sample.Sample(**plain, extra=SCRIPT).write(folder)
    WebFFParameters([WebFFEntry(("A", "B", "C"), (1, 2, 3, 4), 1)], [WebFFEntry(("A",) * 4, (1, 2, 3))]).write(
        folder / "w.xml"
    )
    charmm = "sample.psf", "sample.prm", "sample.str"
    lammps = command("compare", "log.lammps", "sample.script", "--platform", "CPU")
    targets = dict.fromkeys(
        [*charmm, "sample.crd", "sample.out"], command("compare", *charmm, "sample.crd", "sample.out")
    )
    targets |= dict.fromkeys(["sample.pdb", "sample.log"], command("compare", *charmm, "sample.pdb", "sample.log"))
    targets["sample.xsc"] = command("energy", *charmm, "sample.crd", "sample.xsc", "--elec", "fshift")
    targets |= dict.fromkeys(["sample.script", "sample.data", "one.dump", "log.lammps", "maps.cmap"], lammps)
    targets["w.xml"] = lambda folder: WebFFParameters.read(folder / "w.xml")
    for make in specimens.ALL:
        (folder / make.__name__).write_text(openmm.XmlSerializer.serialize(make()))
        targets[make.__name__] = force_xml(make.__name__)
    return targets


def main(seconds, seed=0):
    warnings.simplefilter("ignore")
    rng, folder, end = random.Random(seed), Path(tempfile.mkdtemp(prefix="fuzz-")), time.monotonic() + seconds
    targets, findings, count = write_seeds(folder), set(), 0
    for target in targets.values():
        target(folder)
    print(f"After a crash or a hang, the input is in {folder}", flush=True)
    while time.monotonic() < end:
        path = folder / rng.choice(list(targets))
        original, count = path.read_bytes(), count + 1
        path.write_bytes(damaged(original.decode(), rng).encode())
        faulthandler.dump_traceback_later(60, exit=True, file=sys.__stderr__)
        try:
            targets[path.name](folder)
        except (InputError, openmm.OpenMMException):
            pass
        except Exception as error:
            if (place := traceback.format_tb(error.__traceback__)[-1]) not in findings:
                findings.add(place)
                print(f"{shutil.copytree(folder, f'{folder}-{count}')}/{path.name}: {error!r}\n{place}", flush=True)
        path.write_bytes(original)
    print(f"{count} inputs, {len(findings)} findings")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
