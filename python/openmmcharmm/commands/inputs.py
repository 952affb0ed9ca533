"""The arguments that energy, compare and export share, and the loading of the files that they name."""

import argparse
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm.inputs import is_read_whole
from openmmcharmm.files.kinds import LOGS, Kind, kind_of
from openmmcharmm.files.text import Source, is_number
from openmmcharmm.loading import CharmmFiles, LammpsFiles
from openmmcharmm.loading.lammps import STYLES
from openmmcharmm.model import ELEC_FORMS, VDW_FORMS
from openmmcharmm.model.units import ANGSTROM, DEGREE

_PSF_OPTIONS = ("cutoff", "switch", "box", "vdw", "elec")


@dataclass(frozen=True)
class Input:
    files: CharmmFiles | LammpsFiles
    options: dict[str, Any]
    """The nonbonded options of CharmmFiles's methods."""
    log: Source | None

    @property
    def used(self) -> list[tuple[str, Path]]:
        return self.files.inputFiles

    def record(self, settings: dict[str, str] | None = None) -> dict[str, Any]:
        """What goes with every result."""
        listing: dict[str, list[str]] = {}
        for role, path in self.used:
            listing.setdefault(role, []).append(str(path))
        return {"inputs": listing, "settings": settings or self.files.describeSettings(**self.options)}


def print_record(record: dict[str, Any]) -> None:
    lines = [(role, " ".join(paths)) for role, paths in record["inputs"].items()] + list(record["settings"].items())
    for name, text in lines:
        print(
            textwrap.fill(
                text,
                120,
                initial_indent=f"{name:<15}",
                subsequent_indent=" " * 15,
                break_on_hyphens=False,
                break_long_words=False,
            )
        )
    print()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a log, a NAMD configuration, a CHARMM-GUI folder, a PSF with its other files, or LAMMPS input",
    )
    parser.add_argument("--platform", default="Reference", help="Reference (the default), CPU, OpenCL, CUDA or HIP")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--table",
        type=int,
        metavar="N",
        help="the log's table, from 1, or -1 for the last; by default that of the coordinates",
    )
    psf = parser.add_argument_group("for a PSF; the defaults come from the log, or else the parameter files")
    psf.add_argument("--cutoff", type=float, metavar="Å")
    psf.add_argument("--switch", type=float, metavar="Å", help="where switching starts")
    psf.add_argument("--box", nargs="+", metavar="Å", help="a, or a b c, or a b c alpha beta gamma")
    psf.add_argument("--vdw", choices=VDW_FORMS)
    psf.add_argument("--elec", choices=ELEC_FORMS)
    script = parser.add_argument_group("for a LAMMPS script")
    script.add_argument(
        "--var", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="as LAMMPS's -var"
    )
    script.add_argument("--run-setup", action="store_true", help="have an installed LAMMPS build the structure")
    data = parser.add_argument_group('for a LAMMPS data file alone, as in --pair-style "lj/charmm/coul/long 8 10"')
    for name in STYLES:
        data.add_argument(f"--{name.replace('_', '-')}", metavar="FILE" if name == "cmap" else "WORDS")


def load(options: argparse.Namespace, trajectories: Sequence[str] = ()) -> Input:
    """`trajectories` are further DCD files, whose first frame serves a PSF that has no other coordinates."""
    sources = [(kind_of(source), source) for source in map(Source, filter(is_read_whole, options.files))]
    others = [file for file in options.files if not is_read_whole(file)]
    log = next((source for kind, source in sources if kind in LOGS), None)
    styles = {name: getattr(options, name) for name in STYLES if getattr(options, name) is not None}
    kinds = [kind for kind, _ in sources]
    if Kind.PSF in kinds or others or not any(kind.name.startswith("LAMMPS") for kind in kinds):
        _refuse([*styles, *(name for name in ("var", "run_setup") if getattr(options, name))], "LAMMPS input")
        files = CharmmFiles(
            *(source for _, source in sources), *others, *trajectories, box=_box(options.box), table=options.table
        )
        cutoff, switch = (None if value is None else value * ANGSTROM for value in (options.cutoff, options.switch))
        return Input(
            files, {"nonbondedCutoff": cutoff, "switchDistance": switch, "vdw": options.vdw, "elec": options.elec}, log
        )
    _refuse([name for name in _PSF_OPTIONS if getattr(options, name) is not None], "a PSF")
    inputs = [source for kind, source in sources if kind is not Kind.LAMMPS_LOG or len(sources) == 1]
    if len(inputs) != 1 or len(sources) > 2 or not kind_of(inputs[0]).name.startswith("LAMMPS"):
        raise InputError("give one LAMMPS script, which names its own files, or one data file, and at most one log")
    return Input(LammpsFiles(inputs[0], dict(options.var), runSetup=options.run_setup, **styles), {}, log)


def refuse_options(options: argparse.Namespace) -> None:
    """For input that is neither a PSF nor LAMMPS's."""
    _refuse([name for name in (*STYLES, "var", "run_setup") if getattr(options, name)], "LAMMPS input")
    _refuse([name for name in (*_PSF_OPTIONS, "table") if getattr(options, name) is not None], "a PSF")


def _refuse(names: list[str], audience: str) -> None:
    if names:
        raise InputError(f"--{names[0].replace('_', '-')} is only for {audience}")


def _box(arguments: list[str] | None) -> list[float] | None:
    if arguments is None:
        return None
    words = " ".join(arguments).replace(",", " ").split()
    if len(words) not in (1, 3, 6) or not all(map(is_number, words)):
        raise InputError(f"--box takes 1, 3 or 6 numbers, after the files, but got: {' '.join(words)}")
    words *= 3 if len(words) == 1 else 1
    return [float(word) * (ANGSTROM if index < 3 else DEGREE) for index, word in enumerate(words)]
