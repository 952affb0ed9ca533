"""NVIDIA's own compiler takes the generated kernels, and the host's stand-in really runs them."""

import os
import re
import subprocess
import sys

import pytest

import stand_ins


@pytest.fixture(scope="module")
def idle_driver(tmp_path_factory):
    if not stand_ins.platform_library("CUDA", "libnvrtc.so.13"):
        pytest.skip("openmm-cuda-13 and nvidia-cuda-nvrtc are not installed")
    return stand_ins.host_cuda(tmp_path_factory.mktemp("driver"), idle=True)


@pytest.mark.parametrize("precision", ["single", "mixed", "double"])
def test_symbols_resolve_and_nvrtc_compiles_the_generated_kernels(idle_driver, precision, tmp_path):
    command = [sys.executable, stand_ins.TESTS / "support" / "every_kernel.py", "CUDA", precision, tmp_path]
    modules = subprocess.check_output(command, env=idle_driver, text=True).split(".version")
    bonded = [text for text in modules if ".entry computeBondedForces" in text]
    assert len(bonded) == 1 and bonded[0].count("sqrt") > 50
    pairs = [text for text in modules if ".entry computeNonbonded" in text]
    assert pairs and pairs[0].count("sqrt") > 0 and pairs[0].count("ld.global") > 20


@pytest.mark.skipif("HOST_CUDA_FOLDER" not in os.environ, reason="hardware: tests/cuda/run.py runs this on a stand-in")
@pytest.mark.parametrize(
    ("change", "verdict"),
    [("", "ok"), ("dEdR -= isPair=>dEdR += isPair", "FAILED"), ("2 * k * (x=>2.1f * k * (x", "FAILED")],
)
def test_an_error_planted_in_a_kernel_is_caught(change, verdict):
    command = [sys.executable, "-m", "openmmcharmm", "doctor"]
    report = subprocess.run(
        command, env=os.environ | {"HOST_CUDA_PLANTED_ERROR": change}, capture_output=True, text=True
    )
    assert re.search(f"^CUDA +{verdict} +differs from Reference", report.stdout, re.M), report.stderr
