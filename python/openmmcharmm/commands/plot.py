"""Draws the differences of a trajectory over time."""

import importlib.util
import io
from pathlib import Path

from openmmcharmm.comparing import Comparison
from openmmcharmm.errors import InputError
from openmmcharmm.files.writing import write_whole

_FORMATS = (".png", ".svg", ".pdf")


def check(path: Path, has_trajectory: bool) -> None:
    """Before the long work."""
    if not has_trajectory:
        raise InputError("--plot needs a DCD trajectory among the files")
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
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower())
    write_whole(path.parent, {path.name: picture.getvalue()})
