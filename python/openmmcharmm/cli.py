"""The openmm-charmm command: it parses arguments and prints."""

import argparse
from collections.abc import Sequence

from openmmcharmm import __version__, demo, doctor


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="openmm-charmm", description="CHARMM force fields in OpenMM.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("demo", help="convert and run a small protein").set_defaults(run=lambda _: demo.run())
    commands.add_parser("doctor", help="check the installation").set_defaults(run=lambda _: doctor.run())
    options = parser.parse_args(arguments)
    return options.run(options)
