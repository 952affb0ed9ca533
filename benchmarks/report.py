"""Puts results into docs/performance.md."""

import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import openmm

from openmmcharmm.wrapping import libraries

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"


class NotMeasured(Exception):
    """Why a section cannot be measured on this machine."""


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, ["---"] * len(headings), *rows))


def describe_machine(platform_name: str) -> str:
    info = Path("/proc/cpuinfo")
    fields = dict(re.findall(r"^(.*?)\s*: (.*)$", info.read_text() if info.exists() else "", re.M))
    text = fields.get("model name", platform.machine())
    text += f" (family {fields['cpu family']}, model {fields['model']})" if "cpu family" in fields else ""
    text += f", {os.cpu_count()} cores, {next(iter(libraries.instruction_sets()))}; OpenMM {openmm.__version__}."
    if platform_name != "CPU":
        system, chosen = openmm.System(), openmm.Platform.getPlatformByName(platform_name)
        system.addParticle(1.0)
        context = openmm.Context(system, openmm.VerletIntegrator(0.001), chosen)
        values = {name: chosen.getPropertyValue(context, name) for name in chosen.getPropertyNames()}
        is_pocl = values.get("OpenCLPlatformName") == "Portable Computing Language"
        text += " **PoCL on that processor, not a GPU.**" if is_pocl else f" Device: {values.get('DeviceName')}."
    return text


def publish(name: str, text: str) -> None:
    """Replace what stands between the page's marks for this name, or add it at the end."""
    start, end = f"<!-- {name} -->\n", "<!-- end -->\n"
    before, found, rest = PAGE.read_text(encoding="utf-8").partition(start)
    PAGE.write_text(f"{before}{start}{text}\n{end}{rest.partition(end)[2] if found else ''}", encoding="utf-8")


def chart(values: dict[str, dict[str, float]], label: str, file_name: str) -> None:
    """A group of bars for each row."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4), layout="constrained")
    axes, names = figure.add_subplot(), list(next(iter(values.values())))
    height = 0.85 / len(names)
    for index, name in enumerate(names):
        places = np.arange(len(values)) + height * (index - (len(names) - 1) / 2)
        bars = axes.barh(places, [row[name] for row in values.values()], height, label=name)
        axes.bar_label(bars, fmt="%.3g", padding=2, fontsize=8)
    axes.set_yticks(range(len(values)), list(values))
    axes.invert_yaxis()
    axes.set_xlabel(label)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "fixed"}):
        figure.savefig(PAGE.parent / file_name, metadata={"Date": None, "Creator": None})
