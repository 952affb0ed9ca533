"""Starts the openmm-charmm command. It is outside the package so that it can explain why the package does not load."""

import sys


def main() -> int:
    try:
        from openmmcharmm.commands import cli
    except ImportError as error:
        print(f"openmm-charmm cannot be loaded: {error}", file=sys.stderr)
        if "was built for OpenMM" not in str(error):
            print(
                "A library is missing, or was built for another OpenMM or Python. Reinstall OpenMM and openmm-charmm "
                "in this environment with pip's --force-reinstall and --no-cache-dir.",
                file=sys.stderr,
            )
        return 1
    return cli.main()
