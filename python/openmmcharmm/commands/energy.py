"""openmm-charmm energy and compare."""

import argparse
import json
from dataclasses import asdict

from openmmcharmm.commands import inputs
from openmmcharmm.comparing import Comparison
from openmmcharmm.errors import InputError
from openmmcharmm.loading import LammpsFiles
from openmmcharmm.model.units import KCAL

UNIT = "kcal/mol"


def run_energy(options: argparse.Namespace) -> int:
    loaded = inputs.load(options)
    energies = loaded.files.computeEnergies(options.platform, **loaded.options)
    terms = {term: energy._value / KCAL for term, energy in energies.items()}
    if options.json:
        print(json.dumps({"unit": UNIT, "terms": terms}, indent=2))
    else:
        print(f"{'term':<14}{UNIT:>18}", *(f"{term:<14}{energy:18.5f}" for term, energy in terms.items()), sep="\n")
    return 0


def run_compare(options: argparse.Namespace) -> int:
    loaded = inputs.load(options)
    if loaded.log is None:
        raise InputError("no log of CHARMM, NAMD or LAMMPS is among the files")
    tolerance = None if options.tolerance is None else options.tolerance * KCAL
    if isinstance(loaded.files, LammpsFiles):
        result = loaded.files.compare(loaded.log, options.platform, tolerance, options.table)
    else:
        result = loaded.files.compare(options.platform, tolerance, **loaded.options)
    if options.json:
        rows = [asdict(row) | {"difference": row.difference, "agrees": row.agrees} for row in result.rows]
        print(json.dumps({"unit": UNIT, **asdict(result), "rows": rows, "agrees": result.agrees}, indent=2))
    else:
        _print_table(result)
    return 0 if result.agrees else 1


def _print_table(result: Comparison) -> None:
    names = ["+".join(row.terms) if len(row.terms) <= 2 else row.label for row in result.rows]
    print(f"{result.program}'s table at {result.place}\n")
    print(f"{UNIT:<20}{result.program:>16}{'OpenMM':>16}{'difference':>14}{'allowed':>12}")
    causes: dict[str, list[str]] = {}
    for name, row in zip(names, result.rows, strict=True):
        verdict = "ok" if row.agrees else "DIFFERS"
        print(f"{name:<20}{row.theirs:16.5f}{row.ours:16.5f}{row.difference:14.5f}{row.allowed:12.5f}  {verdict}")
        if not row.agrees:
            causes.setdefault(row.cause, []).append(name)
    explanations = [f"Likely cause for {', '.join(terms)}: {cause}." for cause, terms in causes.items()]
    print("", *result.notes, *(explanations or ["Every term agrees."]), sep="\n")
