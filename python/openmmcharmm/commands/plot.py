"""The pictures of energy and compare."""

import importlib.util
import io
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from openmmcharmm.commands.tables import UNIT, Series
from openmmcharmm.comparing import Comparison
from openmmcharmm.errors import InputError
from openmmcharmm.files.writing import write_whole

_FORMATS = (".png", ".svg", ".pdf")
_MOST_POINTS = 20_000


def check(path: Path, is_possible: bool, needed: str = "a DCD trajectory among the files") -> None:
    """Before the long work."""
    if not is_possible:
        raise InputError(f"--plot needs {needed}")
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"--plot writes {', '.join(_FORMATS)} files, but not {path}")
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("--plot needs matplotlib: pip install matplotlib")


def draw(result: Comparison, path: Path) -> None:
    from matplotlib.figure import Figure

    assert result.frames is not None
    steps, values = result.frames.steps, result.frames.differences()
    figure = Figure(figsize=(7, 1 + 1.3 * len(result.rows)), layout="constrained")
    panels = figure.subplots(len(result.rows), sharex=True, squeeze=False)[:, 0]
    for index, (row, axes) in enumerate(zip(result.rows, panels, strict=True)):
        difference, allowed = values[:, index].T
        axes.fill_between(steps, -allowed, allowed, color="0.88", label="allowed")
        axes.plot(steps, difference, ".-", linewidth=0.8, color="tab:blue" if row.agrees else "tab:red")
        axes.set_title(row.name, loc="left", fontsize="medium")
    panels[0].legend(loc="upper right")
    panels[-1].set_xlabel("step")
    figure.supylabel(f"OpenMM minus {result.program}, kcal/mol", fontsize="medium")
    _save(figure, path)


def draw_series(series: Series, path: Path) -> None:
    """A panel for each energy that is not zero."""
    from matplotlib.figure import Figure

    table = np.array(
        [[step, *values] for step, values in islice(series.rows(), 0, None, series.count // _MOST_POINTS + 1)]
    )
    shown = np.flatnonzero(table[:, 1:].any(axis=0)).tolist() or [0]
    figure = Figure(figsize=(7, 1 + 1.1 * len(shown)), layout="constrained")
    for index, axes in zip(shown, figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0], strict=True):
        axes.axhline(series.mean[index], color="0.7", linewidth=0.8)
        axes.plot(table[:, 0], table[:, index + 1], ".-" if len(table) < 100 else "-", linewidth=0.8)
        axes.set_title(series.names[index], loc="left", fontsize="medium")
    axes.set_xlabel("step")
    figure.supylabel(UNIT, fontsize="medium")
    _save(figure, path)


def draw_residues(rows: list[dict[str, Any]], selections: list[str], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 1.5 + 0.3 * len(rows)), layout="constrained")
    axes, places = figure.add_subplot(), np.arange(len(rows))
    for term, shift in (("vdw", -0.2), ("elec", 0.2)):
        axes.barh(places + shift, [row[term] for row in rows], 0.4, label=term)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_yticks(places, [f"{residue_label(row)} ({row['selection']})" for row in rows], parse_math=False)
    axes.invert_yaxis()
    axes.set_xlabel(f"energy with the other selection, {UNIT}")
    axes.set_title("(1) {}\n(2) {}".format(*selections), loc="left", fontsize="medium", parse_math=False)
    axes.legend()
    _save(figure, path)


def residue_label(row: dict[str, Any]) -> str:
    return f"{row['segment']} {row['resname']} {row['resid']}".strip()


def _save(figure: Any, path: Path) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower())
    write_whole(path.parent, {path.name: picture.getvalue()})
