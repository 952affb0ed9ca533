"""Builds stand-ins for the libraries of a GPU's maker, so that OpenMM's own platform starts without them."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from openmmcharmm.wrapping import libraries

TESTS = Path(__file__).parents[1]
_HOST = TESTS / "cuda" / "host"


def platform_library(platform, needing):
    """OpenMM's, if it is installed and is built for that library."""
    path = libraries.PLUGIN_FOLDER / f"libOpenMM{platform}.so"
    return path if path.exists() and needing.encode() in path.read_bytes() else None


def build(folder, name, user, prefix, *sources):
    """Each function with the prefix that `user` needs, and that the sources lack, only reports success."""
    needed = re.findall(rf" U ({prefix}\w+)(?:@(\S+))?", subprocess.check_output(["nm", "-Du", user], text=True))
    rest = "".join(f'extern "C" __attribute__((weak)) int {function}() {{ return 0; }}\n' for function, _ in needed)
    versions = {version: [function for function, its in needed if its == version] for _, version in needed if version}
    script = "".join(f"{version} {{ {'; '.join(functions)}; }};" for version, functions in versions.items())
    (folder / "rest.cpp").write_text(rest)
    (folder / "versions").write_text(script or "{ global: *; };")
    # Fortified jumps refuse to change stacks.
    flags = (
        "-std=c++17 -O2 -U_FORTIFY_SOURCE -fcx-limited-range -Wall -Wextra -shared -fPIC -Wl,--version-script=versions"
    )
    subprocess.run(
        ["c++", *flags.split(), f"-Wl,-soname,{name}", "-o", name, "rest.cpp", *sources], cwd=folder, check=True
    )


def environment(folder, **variables):
    """OpenMM's cache is kept apart, as a real GPU must never find these kernels in it."""
    paths = {"LD_LIBRARY_PATH": str(folder), "OPENMM_CACHE_DIR": str(folder), "PYTHONPATH": os.pathsep.join(sys.path)}
    return os.environ | paths | variables


def host_cuda(folder, idle=False):
    """The environment of a process whose CUDA kernels run on the host, or if idle are only compiled by NVRTC."""
    user = platform_library("CUDA", "libnvrtc.so.13")
    build(
        folder, "libcuda.so.1", user, "cu[A-Z]", *(_HOST / f"{name}.cpp" for name in ("Devices", "Memory", "Kernels"))
    )
    build(folder, "libcufft.so.12", user, "cufft", _HOST / "Cufft.cpp")
    if idle:
        return environment(folder, HOST_CUDA_IDLE="1")
    build(folder, "libnvrtc.so.13", user, "nvrtc", _HOST / "Nvrtc.cpp")
    compiler = shlex.join([sys.executable, "-IS", str(_HOST / "compile_module.py")])
    return environment(folder, HOST_CUDA_FOLDER=str(folder), HOST_CUDA_COMPILER=compiler)
