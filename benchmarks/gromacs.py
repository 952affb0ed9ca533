"""Running GROMACS, and writing its files."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Sections = Mapping[str, Sequence[Iterable[object]]]


@dataclass
class Gromacs:
    folder: Path
    program: str = "gmx"
    variables: dict[str, str] = field(default_factory=dict)

    def __call__(self, arguments: str, answers: str = "") -> str:
        environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
        environment |= {"GMX_MAXBACKUP": "-1", **self.variables}
        command = [self.program, *arguments.split()]
        result = subprocess.run(
            command, cwd=self.folder, env=environment, input=answers, capture_output=True, text=True, errors="replace"
        )
        if result.returncode:
            raise SystemExit(result.stderr)
        return result.stdout

    def write(self, topology: Sections, positions: Reals, box: Reals) -> None:
        """The box is three lengths."""
        lines = [line for name, rows in topology.items() for line in (f"[ {name} ]", *map(_joined, rows))]
        (self.folder / "topol.top").write_text("\n".join([*lines, ""]))
        *points, lengths = ("".join(f"{x:15.9f}" for x in row) for row in (*positions, box))
        text = "\n".join(["TITLE\nsystem\nEND\nPOSITIONRED", *points, "END\nBOX", lengths, "END\n"])
        (self.folder / "conf.g96").write_text(text)

    def prepare(self, name: str, settings: Mapping[str, object]) -> None:
        (self.folder / f"{name}.mdp").write_text("".join(f"{key} = {value}\n" for key, value in settings.items()))
        self(f"grompp -f {name}.mdp -c conf.g96 -o {name}.tpr -maxwarn 9")

    def run(self, name: str, threads: int, options: str = "") -> str:
        """Returns the log."""
        self(f"mdrun -deffnm {name} -ntmpi 1 -ntomp {threads} -pin off -noconfout {options}")
        return (self.folder / f"{name}.log").read_text()

    def forces(self, settings: Mapping[str, object]) -> Reals:
        self.prepare("forces", {**settings, "nsteps": 0, "nstfout": 1, "continuation": "yes", "gen-vel": "no"})
        self.run("forces", 1)
        return np.loadtxt(re.findall(r"f\[\s*\d+\]=\{(.*)\}", self("dump -f forces.trr")), delimiter=",")


def installed(programs: Iterable[str] = ("gmx",)) -> dict[str, str]:
    """Those of the programs that exist, by a label that names their version and SIMD level."""
    found = [str(Path(path).resolve()) for path in map(shutil.which, programs) if path]
    return {_label(Gromacs(Path(), path)("--version")): path for path in found}


def _label(description: str) -> str:
    version, level = re.findall(r"GROMACS version:\s*([\d.]+).*SIMD instructions:\s*(\S+)", description, re.S)[0]
    return f"GROMACS {version}, {level}"


def _joined(row: Iterable[object]) -> str:
    return " ".join(map(str, row))
