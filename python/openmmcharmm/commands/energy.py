"""openmm-charmm energy."""

import argparse
import json
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from openmmcharmm.analysis import EnergyFrame
from openmmcharmm.commands import inputs, plot, progress
from openmmcharmm.commands.analysed import AnalysedSystem, system_to_analyse
from openmmcharmm.commands.compare import add_compare_arguments, run_compare  # noqa: F401 (their former place)
from openmmcharmm.commands.tables import UNIT, Moments, Series, print_columns
from openmmcharmm.errors import InputError
from openmmcharmm.files.writing import csv_text, write_whole
from openmmcharmm.model.units import KCAL

_RESIDUES_LISTED = 20
_Sets = list[tuple[list[int], list[int]]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--between",
        nargs=2,
        action="append",
        default=[],
        metavar="SELECTION",
        help="the energy between two selections in CHARMM's language, or two groups of LAMMPS; may be repeated",
    )
    parser.add_argument("--by-residue", action="store_true", help="list the residues that matter most in --between")
    parser.add_argument("--csv", type=Path, metavar="FILE", help="write a row for each frame")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the frames over time, or the residues as bars")


def run_energy(options: argparse.Namespace) -> int:
    if options.by_residue and len(options.between) != 1:
        raise InputError("--by-residue needs one --between")
    analysed = system_to_analyse(options)
    if options.plot:
        plot.check(options.plot, analysed.trajectory is not None or options.by_residue, "a trajectory or --by-residue")
    sets = [_selected(analysed, *texts) for texts in options.between]
    residues = _Residues(analysed, *sets[0]) if options.by_residue else None
    with closing(Series()) as series:
        _measure(analysed, sets, residues, series)
        listed = residues.rows() if residues else []
        if options.csv:
            write_whole(options.csv.parent, {options.csv.name: _csv_lines(series)})
        if options.plot and residues:
            plot.draw_residues(listed[:_RESIDUES_LISTED], options.between[0], options.plot)
        elif options.plot:
            plot.draw_series(series, options.plot)
        progress.clear()
        (_print_json if options.json else _print_tables)(analysed, options.between, series, listed)
    return 0


def _selected(analysed: AnalysedSystem, *texts: str) -> tuple[list[int], list[int]]:
    first, second = map(analysed.select, texts)
    if not (first and second):
        raise InputError(f"the selection {texts[bool(first)]!r} has no atoms")
    if both := set(first) & set(second):
        raise InputError(f"the selections {texts[0]!r} and {texts[1]!r} overlap: atom {min(both) + 1} is in both")
    return first, second


class _Residues:
    """The part of each residue that is in one selection, with the whole of the other."""

    def __init__(self, analysed: AnalysedSystem, *sets: list[int]) -> None:
        self._residues, self._sets = list(analysed.topology.residues()), [np.array(one) for one in sets]
        owners = np.array([atom.residue.index for atom in analysed.topology.atoms()])
        self._groups = [np.unique(owners[atoms], return_inverse=True) for atoms in self._sets]
        self._moments = Moments()

    def add(self, frame: EnergyFrame) -> None:
        sides = []
        for atoms, partners, (_, groups) in zip(self._sets, self._sets[::-1], self._groups, strict=True):
            vdw, elec = (np.bincount(groups, one._value[atoms]) / KCAL for one in frame.perAtom(partners).values())
            sides.append(np.column_stack([vdw, elec, vdw + elec]))
        self._moments.add(np.concatenate(sides))

    def rows(self) -> list[dict[str, Any]]:
        """The strongest first."""
        places = [
            (side, self._residues[index]) for side, (indices, _) in enumerate(self._groups, 1) for index in indices
        ]
        found = [
            {
                "selection": side,
                "segment": one.chain.id,
                "resid": one.id + one.insertionCode.strip(),
                "resname": one.name,
            }
            | dict(zip(("vdw", "elec", "total", "deviation"), [*means, deviations[2]], strict=True))
            for (side, one), means, deviations in zip(
                places, self._moments.mean.tolist(), self._moments.deviation.tolist(), strict=True
            )
        ]
        return sorted(found, key=lambda row: -abs(row["total"]))


def _measure(analysed: AnalysedSystem, sets: _Sets, residues: _Residues | None, series: Series) -> None:
    with progress.bar_of_frames() as update:
        for step, configuration in analysed.frames() if analysed.trajectory else [(0, analysed.start)]:
            if analysed.trajectory:
                update(series.count, analysed.trajectory.announced)
            try:
                frame = analysed.analyse(configuration) if sets else None
                energies = analysed.terms(configuration, frame)
                for index, pair in enumerate(sets):
                    assert frame is not None
                    energies |= {f"{_label(index)} {term}": one._value for term, one in frame.between(*pair).items()}
                if residues and frame:
                    residues.add(frame)
            except ValueError as error:
                where = f"{analysed.trajectory.path}, frame {series.count + 1}: " if analysed.trajectory else ""
                raise InputError(f"{where}{error}") from None
            series.append(step, {name: energy / KCAL for name, energy in energies.items()})
    if analysed.trajectory and not series.count:
        raise analysed.trajectory.place.error("this trajectory has no frames")


def _label(index: int) -> str:
    return f"between{index + 1 if index else ''}"


def _csv_lines(series: Series) -> Iterator[str]:
    yield ",".join(map(csv_text, ["frame", "step", *(f"{name} ({UNIT})" for name in series.names)])) + "\n"
    for number, (step, values) in enumerate(series.rows(), 1):
        yield ",".join(map(str, [number, step, *values])) + "\n"


def _print_json(
    analysed: AnalysedSystem, texts: list[list[str]], series: Series, residues: list[dict[str, Any]]
) -> None:
    def grouped(values: list[float]) -> dict[str, Any]:
        named = dict(zip(series.names, values, strict=True))
        pairs = [
            {"selections": pair} | {term: named.pop(f"{_label(index)} {term}") for term in ("vdw", "elec")}
            for index, pair in enumerate(texts)
        ]
        return {"terms": named} | ({"between": pairs} if pairs else {})

    head = {"unit": UNIT, **grouped(next(series.rows())[1]), **analysed.record} | (
        {"residues": residues} if residues else {}
    )
    if analysed.trajectory is None:
        print(json.dumps(head, indent=2))
        return
    head |= {"mean": grouped(series.mean.tolist()), "deviation": grouped(series.deviation.tolist())}
    print(json.dumps(head, indent=2).removesuffix("\n}") + ',\n  "frames": [')
    for number, (step, values) in enumerate(series.rows(), 1):
        print(f"    {json.dumps({'step': step} | grouped(values))}{',' * (number < series.count)}")
    print("  ]\n}")


def _print_tables(
    analysed: AnalysedSystem, texts: list[list[str]], series: Series, residues: list[dict[str, Any]]
) -> None:
    pairs = {_label(index): f"{first}  |  {second}" for index, (first, second) in enumerate(texts)}
    inputs.print_record(analysed.record | {"settings": analysed.record["settings"] | pairs})
    if analysed.trajectory is None:
        print_columns(
            [["term", UNIT], *([name, f"{x:.5f}"] for name, x in zip(series.names, series.mean, strict=True))]
        )
    else:
        largest = np.abs(series.mean) + 5 * series.deviation
        widths = [max(len(name), len(f"{-x:.3f}")) + 2 for name, x in zip(series.names, largest, strict=True)]
        print(f"{'frame':>7}{'step':>11}", *(name.rjust(w) for name, w in zip(series.names, widths, strict=True)))
        for number, (step, values) in enumerate(series.rows(), 1):
            print(f"{number:7}{step:11}", *(f"{x:{w}.3f}" for x, w in zip(values, widths, strict=True)))
        summary = zip(series.names, series.mean, series.deviation, strict=True)
        print()
        print_columns(
            [
                [f"{UNIT}, {series.count} frames", "mean", "deviation"],
                *([name, f"{x:.5f}", f"{y:.5f}"] for name, x, y in summary),
            ]
        )
    if residues:
        numbers = ["vdw", "elec", "total", *["deviation"] * (series.count > 1)]
        rows = [
            [plot.residue_label(row), str(row["selection"]), *(f"{row[name]:.3f}" for name in numbers)]
            for row in residues
        ]
        print()
        print_columns([["residue", "selection", *numbers], *rows[:_RESIDUES_LISTED]])
