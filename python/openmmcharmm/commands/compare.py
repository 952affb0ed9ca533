"""openmm-charmm compare."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from openmmcharmm.commands import inputs, plot, progress
from openmmcharmm.commands.tables import UNIT, print_columns
from openmmcharmm.comparing import Comparison
from openmmcharmm.errors import InputError
from openmmcharmm.loading import LammpsFiles
from openmmcharmm.model.units import KCAL


def add_compare_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tolerance", type=float, metavar="X", help="in kcal/mol for every term, instead of `allowed`")
    parser.add_argument("--converged", action="store_true", help="note how far the log's Ewald sum is from the limit")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the differences of a trajectory over time")


def run_compare(options: argparse.Namespace) -> int:
    loaded = inputs.load(options)
    if loaded.log is None:
        raise InputError("no log of CHARMM, NAMD or LAMMPS is among the files")
    if options.plot:
        plot.check(options.plot, "trajectory" in dict(loaded.used))
    tolerance = None if options.tolerance is None else options.tolerance * KCAL
    if isinstance(loaded.files, LammpsFiles):
        result = loaded.files.compare(
            loaded.log, options.platform, tolerance, 1 if options.table is None else options.table
        )
    else:
        with progress.bar_of_frames() as update:
            result = loaded.files.compare(
                options.platform, tolerance, converged=options.converged, progress=update, **loaded.options
            )
    if options.plot:
        plot.draw(result, options.plot)
    record = loaded.record(result.settings)
    progress.clear()
    if options.json:
        rows = [asdict(row) | {"difference": row.difference, "agrees": row.agrees} for row in result.rows]
        fields = {name: value for name, value in vars(result).items() if name != "frames"}
        frames = {} if result.frames is None else {"frames": list(result.frames)}
        print(json.dumps({"unit": UNIT, **fields, **record, "rows": rows, "agrees": result.agrees, **frames}, indent=2))
    else:
        inputs.print_record(record)
        _print_table(result)
    return 0 if result.agrees else 1


def _print_table(result: Comparison) -> None:
    has_frames = result.frames is not None
    table = "table" if result.table is None else f"table {result.table}"
    print(
        f"{result.program}'s tables, with each term's worst frame\n"
        if has_frames
        else f"{result.program}'s {table}, at {result.place}\n"
    )
    lines = [[UNIT, *["step"] * has_frames, result.program, "OpenMM", "difference", "allowed", ""]]
    causes: dict[str, list[str]] = {}
    for row in result.rows:
        numbers = (f"{value:.5f}" for value in (row.theirs, row.ours, row.difference, row.allowed))
        lines.append([row.name, *[str(row.step)] * has_frames, *numbers, "ok" if row.agrees else "DIFFERS"])
        if not row.agrees:
            causes.setdefault(row.cause, []).append(row.name)
    print_columns(lines)
    verdicts = [
        f"Likely cause for {', '.join(terms)}: {cause}."
        if cause
        else f"The log shows no cause for {', '.join(terms)}; the manual has a checklist."
        for cause, terms in causes.items()
    ]
    if result.not_compared:
        reasons: dict[str, list[str]] = {}
        for term, reason in result.not_compared.items():
            reasons.setdefault(reason, []).append(term)
        listing = "; ".join(f"{', '.join(terms)}, for {reason}" for reason, terms in reasons.items())
        verdicts.append(f"{'' if verdicts else 'The terms above agree. '}Not compared: {listing}.")
    print("", *result.notes, *(verdicts or ["Every term agrees."]), sep="\n")
