"""The files that hold only a cell: NAMD's .xsc, and CHARMM-GUI's .str and sysinfo.dat."""

import re
from dataclasses import dataclass

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.text import Source, reals
from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import ANGSTROM

_XSC_LABELS = ("step", *(f"{vector}_{axis}" for vector in "abco" for axis in "xyz"))


@dataclass(frozen=True)
class Cell:
    box: Reals | None
    origin: tuple[float, ...] | None = None


def partly_periodic(count: int, place: Place) -> Exception:
    return place.error(f"the cell is periodic in only {count} of three directions, which OpenMM cannot do")


def read_xsc(source: Source) -> Cell:
    """The last cell of the file. NAMD writes only the vectors that are periodic."""
    rows = [(i, line.split()) for i, line in enumerate(source.lines, 1) if line.strip() and line.lstrip()[0] != "#"]
    number, words = rows[-1] if rows else (len(source.lines), [])
    place, heading = source.at(number), re.search(r"#\$labels(.*)", source.text.lower())
    labels = heading[1].split() if heading else []
    if "o_x" not in labels:
        labels = ["step", *_XSC_LABELS[-3:]] if len(words) == 4 and "a_x" not in labels else list(_XSC_LABELS)
    if len(words) <= labels.index("o_x") + 2:
        raise place.error("expected a step, the cell vectors and an origin")
    values = dict(zip(labels, ANGSTROM * np.array(reals(words, place)), strict=False))
    *vectors, origin = ([values.get(f"{vector}_{axis}", 0.0) for axis in "xyz"] for vector in "abco")
    count = sum(map(any, vectors))
    if count in (1, 2):
        raise partly_periodic(count, place)
    return Cell(np.array(vectors) if count else None, tuple(origin))


def read_charmm_gui_cell(source: Source, symmetric: bool) -> Cell:
    """Only the files for CHARMM itself go with coordinates in its symmetric cell."""
    if match := re.search(r'"dimensions"\s*:\s*\[(.*?)\]', source.text, re.DOTALL):
        words, symmetric = match[1].replace(",", " ").split(), False
    else:
        values = dict(re.findall(r"^[ \t]*(?:SET[ \t]+)?(\w+)[ \t=]+([^\s!]+)", source.text.upper(), re.MULTILINE))
        symmetric &= "A" in values
        names = ("A", "B", "C") if "A" in values else ("BOXLX", "BOXLY", "BOXLZ")
        if missing := [name for name in names if name not in values]:
            raise source.at().error(f"the length {missing[0]} of the cell is missing")
        words = [values[name] for name in names] + [values.get(name, "90") for name in ("ALPHA", "BETA", "GAMMA")]
    cell = np.array([*reals(words, source.at(), 3, 6), 90, 90, 90])
    with source.at().blamed():
        return Cell(cells.from_parameters(ANGSTROM * cell[:3], cell[3:6], symmetric))
