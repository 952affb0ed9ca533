"""What can be checked of the HIP library without a device."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import stand_ins

CLANG = "clang-15"


@pytest.fixture(scope="module")
def idle_runtime(tmp_path_factory):
    for version in (7, 6):
        if user := stand_ins.platform_library("HIP", f"libamdhip64.so.{version}"):
            folder, source = tmp_path_factory.mktemp("runtime"), Path(__file__).with_name("IdleRuntime.cpp")
            stand_ins.build(folder, f"libamdhip64.so.{version}", user, "hip[A-Z]", source)
            stand_ins.build(folder, f"libhiprtc.so.{version}", user, "hiprtc", source)
            return folder
    pytest.skip("openmm-hip-7 is not installed")


@pytest.mark.parametrize(("target", "warp_size", "precision"), [("gfx90a", 64, "double"), ("gfx1030", 32, "mixed")])
def test_symbols_resolve_and_clang_compiles_the_generated_kernels(idle_runtime, target, warp_size, precision, tmp_path):
    command = [sys.executable, stand_ins.TESTS / "support" / "every_kernel.py", "HIP", precision, tmp_path]
    environment = stand_ins.environment(idle_runtime, IDLE_HIP_WARP_SIZE=str(warp_size))
    modules = subprocess.check_output(command, env=environment, text=True).split("\f")
    ours = [next(text for text in modules if sign in text) for sign in ("charmmHarmonic", "pairEnergy")]
    bitcode = next(Path("/usr/lib").glob("*/amdgcn/bitcode"), None)
    if not (shutil.which(CLANG) and bitcode):
        pytest.skip(f"Debian's {CLANG}, libamdhip64-dev and rocm-device-libs are not installed")
    flags = f"-xhip --cuda-device-only --offload-arch={target} --rocm-path=/usr --rocm-device-lib-path={bitcode} -O1 -w"
    for text, kernel in zip(ours, ("computeBondedForces", "computeNonbonded"), strict=True):
        compile_ = [CLANG, *flags.split(), "-include", "hip/hip_runtime.h", "-S", "-o", "-", "-"]
        assembly = subprocess.check_output(compile_, input=text, text=True)
        assert f".amdhsa_kernel {kernel}" in assembly and "v_rsq" in assembly
