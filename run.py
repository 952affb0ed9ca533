"""Installs the plugin into .venv, then runs its demo or its tests. Needs only Python and a C++ compiler."""

import argparse
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / "bin" / "python")


def run(*command: str) -> None:
    status = subprocess.call(command, cwd=ROOT)
    if status != 0:
        sys.exit(status)


def install(requirement: str) -> None:
    if not (ENVIRONMENT / "bin" / "pip").exists():
        venv.create(ENVIRONMENT, with_pip=True)
    print("Building openmm-charmm into .venv, which takes a minute or two ...", file=sys.stderr)
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", requirement)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Further arguments go to pytest.")
    parser.add_argument("action", choices=["demo", "test"])
    options, others = parser.parse_known_args()
    if options.action == "demo":
        install(".")
        run(PYTHON, "-m", "openmmcharmm", "demo")
    else:
        install(".[test]")
        run(PYTHON, "-m", "pytest", "--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal", *others)


if __name__ == "__main__":
    main()
