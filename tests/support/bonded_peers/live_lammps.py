"""Starts LAMMPS from its PyPI wheel."""

import importlib.util
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from openmmcharmm.files.lammps.live.worker import start

__all__ = ["forces_by_id", "package_folder", "seconds_per_step", "start"]


def forces_by_id(lmp: Any) -> NDArray[np.float64]:
    count = lmp.get_natoms()
    return np.array(lmp.numpy.extract_atom("f")[:count])[np.argsort(lmp.numpy.extract_atom("id")[:count])]


def seconds_per_step(lmp: Any, steps: int, log: Path, section: str = "") -> float:
    """Run, and read the time of the whole loop or of one line of its summary, such as Bond."""
    lmp.commands_list([f'log "{log}"', f"run {steps}", "log none"])
    pattern = rf"^{section} *\|.*?\| *(\S+)" if section else r"^Loop time of (\S+)"
    return float(re.findall(pattern, log.read_text(), re.M)[0]) / steps


def package_folder() -> Path | None:
    spec = importlib.util.find_spec("lammps")
    return Path(spec.origin).parent if spec and spec.origin else None
