"""Installs the plugin into .venv, then runs its demo, its tests, or those of a GPU.

It needs only Python and a C++ compiler.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
GPU_PLATFORMS = {"cuda12": "CUDA", "cuda13": "CUDA", "hip6": "HIP", "hip7": "HIP", "opencl": "OpenCL"}


def run(*command: str | Path) -> None:
    status = subprocess.call(command, cwd=ROOT)
    if status != 0:
        sys.exit(status)


def source_for(openmm: str, scratch: Path) -> Path:
    """A copy of the project that is pinned to another minor version of OpenMM."""
    copy = Path(shutil.copytree(ROOT, scratch / "source", ignore=shutil.ignore_patterns(".*", "build", "dist")))
    project = copy / "pyproject.toml"
    project.write_text(re.sub(r'"openmm>=[^"]*"', f'"openmm=={openmm}.*"', project.read_text()))
    return copy


def install(extras: str, openmm: str | None) -> Path:
    """Returns the environment's Python."""
    environment = ROOT / (f".venv-{openmm}" if openmm else ".venv")
    python = environment / "bin" / "python"
    if not (environment / "bin" / "pip").exists():
        venv.create(environment, with_pip=True)
    print(f"Building openmm-charmm into {environment.name}, which takes a few minutes ...", file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        source = source_for(openmm, Path(scratch)) if openmm else ROOT
        run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", f"{source}{extras}")
    return python


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Further arguments go to pytest.", allow_abbrev=False)
    parser.add_argument("action", choices=["demo", "test", *GPU_PLATFORMS], help="or the kind of GPU to test and time")
    parser.add_argument("--openmm", metavar="X.Y", help="build for this version of OpenMM, into .venv-X.Y")
    parser.add_argument("--all", action="store_true", help="test OpenCL in every precision and on two devices")
    options, others = parser.parse_known_args()
    if options.action == "demo":
        run(install("", options.openmm), "-m", "openmmcharmm", "demo")
    elif options.action in GPU_PLATFORMS:
        platform = GPU_PLATFORMS[options.action]
        python = install("[test]" if platform == "OpenCL" else f"[test,{options.action}]", options.openmm)
        os.environ["CHARMM_REQUIRED_PLATFORM"] = platform
        run(python, "-m", "pytest", "-k", f"{platform}-", *others)
        run(python, "benchmarks/measure.py", "--platform", platform)
    else:
        in_parallel = "--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal"
        # PoCL takes minutes to compile the kernels again for each precision. A -k of the caller's replaces this one.
        chosen = "" if options.all else "not (OpenCL-single or OpenCL-double or OpenCL-two-devices)"
        run(install("[test]", options.openmm), "-m", "pytest", *in_parallel, "-k", chosen, *others)


if __name__ == "__main__":
    main()
