"""Starts LAMMPS from its PyPI wheel."""

import ctypes
import importlib.util
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


def start(*arguments: str) -> Any:
    # The wheel does not say where the mpich wheel puts its library.
    library = Path(sys.prefix) / "lib" / "libmpi.so.12"
    if library.exists():
        ctypes.CDLL(str(library), mode=ctypes.RTLD_GLOBAL)
    from lammps import lammps

    return lammps(cmdargs=["-screen", "none", "-log", "none", "-nocite", *arguments])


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
