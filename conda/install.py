"""Builds the conda package for the active environment's Python and OpenMM, and installs it there.

rattler-build and conda-forge's pinning file are fetched from conda-forge into a temporary environment.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT, PREFIX = Path(__file__).resolve().parents[1], Path(sys.prefix)
CHANNEL = "--override-channels", "--channel", "conda-forge"


def run(*command: str | Path) -> None:
    if status := subprocess.call(command):
        sys.exit(status)


def main() -> None:
    names = os.environ.get("MAMBA_EXE"), os.environ.get("CONDA_EXE"), "micromamba", "mamba", "conda"
    conda = next(filter(None, (name and shutil.which(name) for name in names)), None)
    if conda is None or not (PREFIX / "conda-meta").is_dir():
        sys.exit("Run this with the Python of an active conda environment.")
    installed = re.findall(r"openmm-(\d+\.\d+)\.", " ".join(os.listdir(PREFIX / "conda-meta")))  # noqa: PTH208
    supported = re.findall(r"\d+\.\d+", (ROOT / "conda" / "variants.yaml").read_text())
    if (openmm := [*installed, supported[-1]][0]) not in supported:
        sys.exit(f"This environment has OpenMM {openmm}, but the plugin needs {' or '.join(supported)}.")
    os.environ["OPENMM_CHARMM_VERSION"] = re.findall(r'^version = "(.*)"', (ROOT / "pyproject.toml").read_text(), re.M)[
        0
    ]

    with tempfile.TemporaryDirectory() as scratch:
        tools, output, variant = (Path(scratch, name) for name in ("tools", "output", "variant.yaml"))
        run(conda, "create", "--yes", "--quiet", "--prefix", tools, *CHANNEL, "rattler-build", "conda-forge-pinning")
        python = "{}.{}.* *_cpython".format(*sys.version_info)
        if sys.version_info >= (3, 13):
            python = python.replace("cpython", "cp{}{}".format(*sys.version_info))
        # The pinning file zips other keys with its list of Pythons, and those have to go with it.
        variant.write_text(f'openmm: ["{openmm}"]\npython: ["{python}"]\nzip_keys: []\n')
        recipe, pinning = ROOT / "conda" / "recipe.yaml", tools / "conda_build_config.yaml"
        run(
            tools / "bin" / "rattler-build", "build", "-r", recipe, "-m", pinning, "-m", variant, "--output-dir", output
        )
        # The package stays, as the environment names the channel that it came from.
        channel = shutil.copytree(
            output, PREFIX / "conda-bld", ignore=shutil.ignore_patterns("bld", "src_cache", "*.txt"), dirs_exist_ok=True
        )
        run(conda, "install", "--yes", "--prefix", PREFIX, "--channel", channel.as_uri(), *CHANNEL, "openmm-charmm")


if __name__ == "__main__":
    main()
