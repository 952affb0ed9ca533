"""EnergyReporter."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TextIO

import openmm
from openmm import app

from openmmcharmm.analysis.decomposition import ALL_TERMS
from openmmcharmm.analysis.frames import EnergyAnalysis
from openmmcharmm.files.writing import csv_text


class EnergyReporter:
    """Writes the energy by term as CSV, in kJ/mol, in the manner of OpenMM's StateDataReporter.

    It copies the System at its first report. It follows the Context's parameters, but not later edits of the forces.

    Args:
        file: a path, or an open file
        reportInterval: the steps between two reports
        between: names for pairs of sets of atoms, each of which gets a column for vdw and one for elec
        append: whether to add to a file that has the same columns, as when a run goes on
        separator: what stands between the columns
        platform: as for EnergyAnalysis
    """

    def __init__(
        self,
        file: str | os.PathLike[str] | TextIO,
        reportInterval: int,
        between: Mapping[str, tuple[Iterable[Any], Iterable[Any]]] | None = None,
        *,
        append: bool = False,
        separator: str = ",",
        platform: Any = "CPU",
    ) -> None:
        if reportInterval < 1:
            raise ValueError(f"reportInterval must be at least 1, but is {reportInterval}")
        self._interval, self._separator, self._platform = reportInterval, separator, platform
        self._pairs = {name: (list(first), list(second)) for name, (first, second) in (between or {}).items()}
        self._analysis: EnergyAnalysis | None = None
        names = [*ALL_TERMS, "total", *(f"{name} {term}" for name in self._pairs for term in ("vdw", "elec"))]
        columns = ["Step", "Time (ps)", *(f"{name} (kJ/mole)" for name in names)]
        heading = f"#{separator.join(map(csv_text, columns))}\n"
        self._file = Path(file) if isinstance(file, str | os.PathLike) else file
        if not isinstance(self._file, Path):
            self._write("" if append else heading)
        elif append and self._file.is_file() and self._file.stat().st_size:
            _prepare_to_append(self._file, heading)
        else:
            self._file.write_text(heading, encoding="utf-8")

    def describeNextReport(self, simulation: app.Simulation) -> dict[str, Any]:
        """Tell a Simulation when the next report is, and what it needs."""
        steps = self._interval - simulation.currentStep % self._interval
        return {"steps": steps, "periodic": False, "include": ["positions"]}

    def report(self, simulation: app.Simulation, state: openmm.State) -> None:
        """Write one row."""
        self._analysis = self._analysis or EnergyAnalysis(simulation.system, self._platform)
        frame = self._analysis.compute(state)
        groups = [frame.terms, *(frame.between(*sets) for sets in self._pairs.values())]
        energies = [energy._value for group in groups for energy in group.values()]
        self._write(self._separator.join(map(str, [simulation.currentStep, state.getTime()._value, *energies])) + "\n")

    def _write(self, text: str) -> None:
        if isinstance(self._file, Path):
            with self._file.open("a", encoding="utf-8") as file:
                file.write(text)
        else:
            self._file.write(text)
            self._file.flush()


def _prepare_to_append(path: Path, heading: str) -> None:
    with path.open("rb+") as file:
        if file.readline().decode(errors="replace").rstrip() != heading.rstrip():
            raise ValueError(f"{path} has other columns, so these cannot be appended to it")
        # A run that was killed may have left half a row.
        file.seek(-1, os.SEEK_END)
        if file.read(1) != b"\n":
            file.write(b"\n")
