"""Times whole steps of LAMMPS's own benchmark, in LAMMPS and through LammpsFiles."""

import re
import tempfile
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

import openmm

import report
import workloads
from bonded_peers import live_lammps
from dynamics import OURS, THREADS, describe_speed, step_timer
from openmmcharmm import LammpsFiles
from openmmcharmm.commands import timing

_STEPS = 50


def measure(rounds: int) -> str:
    path = workloads.rhodopsin_script()
    with_pppm = path.read_text().replace("data.rhodo", f'"{path.parent}/data.rhodo"')
    shifted = re.sub(r"kspace_style.*", "", with_pppm.replace("lj/charmm/coul/long", "lj/charmmfsw/coul/charmmfsh"))
    shifted = re.sub(r"dihedral_style.*", "dihedral_style charmmfsw", shifted)
    scripts = {"lj/charmm/coul/long": with_pppm, "lj/charmmfsw/coul/charmmfsh": shifted}
    return report.table(["", OURS, "LAMMPS omp"], [[name, *_contest(text, rounds)] for name, text in scripts.items()])


def _contest(script: str, rounds: int) -> list[str]:
    with (
        closing(live_lammps.start("-sf", "omp", "-pk", "omp", str(THREADS))) as lmp,
        tempfile.TemporaryDirectory() as folder,
    ):
        Path(folder, "in.rhodo").write_text(script)
        files = LammpsFiles(Path(folder, "in.rhodo"))
        system = files.createSystem(shake=True)
        system.addForce(openmm.MonteCarloBarostat(1.0, 300.0))
        lmp.commands_string(script[: script.rindex("\nrun")])
        timers: dict[str, Callable[[], float]] = {
            OURS: step_timer(system, files.positions, _STEPS),
            "LAMMPS": partial(live_lammps.seconds_per_step, lmp, _STEPS, Path(folder, "log")),
        }
        times = timing.alternate(timers, rounds)
    return [describe_speed(seconds, times[OURS]) for seconds in times.values()]
