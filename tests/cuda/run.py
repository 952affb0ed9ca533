"""Runs the tests of the CUDA kernels: on a real device if there is one, and otherwise on the host's stand-in."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import backends
import stand_ins


def main():
    parser = argparse.ArgumentParser(description=__doc__, epilog="Further arguments go to pytest.", allow_abbrev=False)
    parser.add_argument("--all", action="store_true", help="every precision and two devices, not only mixed precision")
    options, others = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as folder:
        if backends.has_device("CUDA"):
            print("CUDA runs on a real device.", flush=True)
            environment, chosen = dict(os.environ), ""
        elif stand_ins.platform_library("CUDA", "libnvrtc.so.13"):
            print("There is no CUDA device, so the kernels run on the host.", flush=True)
            environment, chosen = stand_ins.host_cuda(Path(folder)), " or planted_in_a_kernel"
        else:
            sys.exit("This needs OpenMM's CUDA platform: pip install --no-deps openmm-cuda-13")
        chosen = ("CUDA- " if options.all else "CUDA-mixed") + chosen
        command = [sys.executable, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
        environment |= {"CHARMM_REQUIRED_PLATFORM": "CUDA"}
        sys.exit(subprocess.call([*command, "-k", chosen, *others], cwd=stand_ins.TESTS.parent, env=environment))


if __name__ == "__main__":
    main()
