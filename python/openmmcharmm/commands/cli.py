"""The openmm-charmm command. Its exit status is 0 if done or agreeing, 1 for a difference and 2 for bad input."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence

import openmm

from openmmcharmm import __version__
from openmmcharmm.commands import compare, demo, doctor, energy, export, inputs, progress
from openmmcharmm.errors import InputError, InputWarning


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="openmm-charmm", description="CHARMM force fields in OpenMM.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("demo", help="convert and run a small protein").set_defaults(run=lambda _: demo.run())
    commands.add_parser("doctor", help="check the installation").set_defaults(run=lambda _: doctor.run())
    for name, run, summary in [
        ("energy", energy.run_energy, "print the energy by term and between selections, for a structure or each frame"),
        ("compare", compare.run_compare, "set each term beside the log of CHARMM, NAMD or LAMMPS among the files"),
        ("export", export.run, "write system.xml, state.xml and structure.pdb, or LAMMPS input"),
    ]:
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(run=run)
        inputs.add_arguments(command)
    energy.add_arguments(commands.choices["energy"])
    compare.add_compare_arguments(commands.choices["compare"])
    export.add_arguments(commands.choices["export"])
    return parser


def _show_warning(message: object, *_: object, **__: object) -> None:
    progress.clear(for_good=False)
    print(f"warning: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    # A batch job may run in a locale that has no Å.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        with warnings.catch_warnings(), progress.shown("files" in options):
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = _show_warning
            status = options.run(options)
        sys.stdout.flush()
        return status
    except (InputError, openmm.OpenMMException) as error:
        print(f"error: {error}", file=sys.stderr)
    except MemoryError:
        print("error: this input needs more memory than there is", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as head, has gone. Python would meet the same error again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 2
