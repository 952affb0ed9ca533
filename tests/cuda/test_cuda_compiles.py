"""What can be checked of the CUDA library without a device."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from openmmcharmm.wrapping import libraries

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def idle_driver(tmp_path_factory):
    platform = libraries.PLUGIN_FOLDER / "libOpenMMCUDA.so"
    if not platform.exists() or b"libnvrtc.so.13" not in platform.read_bytes():
        pytest.skip("openmm-cuda-13 and nvidia-cuda-nvrtc are not installed")
    folder = tmp_path_factory.mktemp("driver")
    needed = subprocess.check_output(["nm", "-Du", platform], text=True)
    for library, pattern, sources in [
        ("libcuda.so.1", "cu[A-Z]", [HERE / "IdleDriver.cpp"]),
        ("libcufft.so.12", "cufft", []),
    ]:
        functions = re.findall(rf" ({pattern}\w+)", needed)
        (folder / "rest.cpp").write_text(
            "".join(f'extern "C" __attribute__((weak)) int {f}() {{ return 0; }}' for f in functions)
        )
        (folder / "versions").write_text(f"{library} {{ global: *; }};")
        command = ["c++", "-shared", "-fPIC", "-Wl,--version-script=versions", "-o", library, "rest.cpp", *sources]
        subprocess.run(command, cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("precision", ["single", "mixed", "double"])
def test_symbols_resolve_and_nvrtc_compiles_the_generated_kernels(idle_driver, precision, tmp_path):
    paths = {
        "LD_LIBRARY_PATH": str(idle_driver),
        "PYTHONPATH": os.pathsep.join(sys.path),
        "OPENMM_CACHE_DIR": str(tmp_path),
    }
    command = [sys.executable, HERE / "compile_kernels.py", precision, tmp_path]
    modules = subprocess.check_output(command, env=os.environ | paths, text=True).split(".version")
    bonded = [text for text in modules if ".entry computeBondedForces" in text]
    assert len(bonded) == 1 and bonded[0].count("sqrt") > 50
    pairs = [text for text in modules if ".entry computeNonbonded" in text]
    assert pairs and pairs[0].count("sqrt") > 0 and pairs[0].count("ld.global") > 20
