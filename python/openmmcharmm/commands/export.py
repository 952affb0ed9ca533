"""openmm-charmm export."""

import argparse
import io
import json
import logging
from dataclasses import asdict
from pathlib import Path
from typing import Any

import openmm
from openmm import app

from openmmcharmm.building import constraints
from openmmcharmm.commands import inputs, progress
from openmmcharmm.commands.tables import UNIT, print_columns
from openmmcharmm.conversion import toStandardForces
from openmmcharmm.errors import InputError
from openmmcharmm.exporting.check import check
from openmmcharmm.exporting.lammps import LammpsInput
from openmmcharmm.files.writing import write_whole
from openmmcharmm.loading import LammpsFiles
from openmmcharmm.model.units import KCAL

_CONSTRAINTS = {"none": None, "water": None, "hbonds": app.HBonds, "allbonds": app.AllBonds, "hangles": app.HAngles}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    parser.add_argument("--to", choices=["openmm", "lammps"], default="openmm", help="the program that is to run it")
    parser.add_argument("--check", action="store_true", help="have LAMMPS run what is written, and compare the terms")
    parser.add_argument("--constraints", choices=_CONSTRAINTS, default="none", help="all but none make water rigid")
    parser.add_argument("--shake", action="store_true", help="turn a LAMMPS script's fix shake into constraints")
    parser.add_argument("--ewald-tolerance", type=float, metavar="X", help="OpenMM's error tolerance for PME")
    parser.add_argument("--standard-forces", action="store_true", help="write a System that needs no plugin")


def run(options: argparse.Namespace) -> int:
    loaded = inputs.load(options)
    if options.to == "lammps":
        return _to_lammps(loaded, options)
    if options.check:
        raise InputError("--check is only for --to lammps")
    files = loaded.files
    choices: dict[str, Any] = {
        "constraints": _CONSTRAINTS[options.constraints],
        "rigidWater": options.constraints != "none",
        "ewaldErrorTolerance": options.ewald_tolerance,
    }
    if options.shake:
        if not isinstance(files, LammpsFiles):
            raise InputError("--shake is only for LAMMPS input; use --constraints")
        choices["shake"] = True
    system = files.createSystem(**choices, **loaded.options)
    system = toStandardForces(system) if options.standard_forces else system
    report: dict[str, Any] = {"unit": UNIT, **loaded.record()}
    if options.json:
        energies = files.computeEnergies(options.platform, **loaded.options)
        report["terms"] = {term: energy._value / KCAL for term, energy in energies.items()}

    logging.getLogger(__name__).info("Writing to %s", options.output)
    context = openmm.Context(system, openmm.VerletIntegrator(0.001), openmm.Platform.getPlatformByName("Reference"))
    context.setPositions(files.positions)
    context.computeVirtualSites()
    if files.velocities is not None:
        context.setVelocities(files.velocities)
    state = context.getState(getPositions=True, getVelocities=True, getParameters=True)
    structure = io.StringIO()
    try:
        app.PDBFile.writeFile(files.topology, state.getPositions(), structure)
    except ValueError as error:
        raise InputError(f"the structure cannot be written: {error}") from None
    serialize = openmm.XmlSerializer.serialize
    texts = {"system.xml": serialize(system), "state.xml": serialize(state), "structure.pdb": structure.getvalue()}
    paths = [str(path) for path in write_whole(options.output, texts)]
    progress.clear()
    if options.json:
        print(json.dumps(report | {"files": paths}, indent=2))
    else:
        inputs.print_record(report)
        print(*(f"Wrote {path}" for path in paths), sep="\n")
    return 0


def _to_lammps(loaded: inputs.Input, options: argparse.Namespace) -> int:
    for name in ("shake", "ewald_tolerance", "standard_forces"):
        if getattr(options, name):
            raise InputError(f"--{name.replace('_', '-')} is only for --to openmm")
    model = loaded.files._for_frames(**loaded.options)[0]
    written = LammpsInput(
        model, constraints.choose(model, _CONSTRAINTS[options.constraints], options.constraints != "none")
    )
    rows = check(written, model, options.platform) if options.check else []
    logging.getLogger(__name__).info("Writing to %s", options.output)
    paths = [str(path) for path in write_whole(options.output, written.files())]
    report = {"unit": UNIT, **loaded.record(), "files": paths}
    if options.json:
        report["terms"] = {
            term: one._value / KCAL
            for term, one in loaded.files.computeEnergies(options.platform, **loaded.options).items()
        }
    progress.clear()
    if options.json:
        print(json.dumps(report | {"check": [asdict(row) | {"agrees": row.agrees} for row in rows]}, indent=2))
    else:
        inputs.print_record(report)
        print(*(f"Wrote {path}" for path in paths), sep="\n")
    if rows and not options.json:
        print()
        lines = [
            [
                row.name,
                *(f"{x:.5f}" for x in (row.lammps, row.ours, row.ours - row.lammps, row.allowed)),
                "ok" if row.agrees else "DIFFERS",
            ]
            for row in rows
        ]
        print_columns([[UNIT, "LAMMPS", "OpenMM", "difference", "allowed", ""], *lines])
    return 0 if all(row.agrees for row in rows) else 1
