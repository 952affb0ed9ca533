"""Every way in which a force can be computed, so that one test body serves them all."""

import os
from dataclasses import dataclass, field
from functools import cache
from unittest import mock

import numpy as np
import openmm
import pytest

from openmmcharmm.wrapping import libraries


@dataclass(frozen=True)
class Backend:
    label: str
    platform: str
    tolerance: float
    properties: dict = field(default_factory=dict)
    simd: str = ""

    def context(self, system, positions=None, integrator=None):
        platform = openmm.Platform.getPlatformByName(self.platform)
        with mock.patch.dict(os.environ, {"OPENMM_CHARMM_SIMD": self.simd}):
            context = openmm.Context(system, integrator or openmm.VerletIntegrator(0.0005), platform, self.properties)
        if positions is not None:
            context.setPositions(positions)
        return context

    def skip_if_absent(self):
        if self.simd and self.simd not in libraries.instruction_sets():
            pytest.skip(f"hardware: this processor lacks {self.simd}")
        if not has_device(self.platform):
            assert os.environ.get("CHARMM_REQUIRED_PLATFORM") != self.platform, f"there is no {self.platform} device"
            pytest.skip(f"{'hardware: ' * (self.platform in ('CUDA', 'HIP'))}there is no {self.platform} device")


@cache
def has_device(platform):
    system = openmm.System()
    system.addParticle(1.0)
    try:
        Backend("", platform, 0).context(system)
    except openmm.OpenMMException:
        return False
    return True


def _gpu(platform, **two_devices):
    tolerances = {"single": 2e-4, "mixed": 2e-4, "double": 1e-8}
    single = [Backend(f"{platform}-{p}", platform, t, {"Precision": p}) for p, t in tolerances.items()]
    properties = {"Precision": "double", "DeviceIndex": "0,0", **two_devices}
    return [*single, Backend(f"{platform}-two-devices", platform, 1e-8, properties)]


REFERENCE = Backend("Reference", "Reference", 1e-9)
CPU = Backend("CPU", "CPU", 2e-5)
WIDTHS = [Backend(f"CPU-{simd}", "CPU", 2e-5, {"Threads": "3"}, simd) for simd in ("avx512", "avx2", "baseline")]
ALL = [REFERENCE, *WIDTHS, *_gpu("OpenCL", OpenCLPlatformIndex="0"), *_gpu("CUDA"), *_gpu("HIP")]


def evaluate(context, groups=-1):
    state = context.getState(getEnergy=True, getForces=True, groups=groups)
    return state.getPotentialEnergy()._value, state.getForces(asNumpy=True)._value


def on_reference(system, positions, groups=-1):
    return evaluate(REFERENCE.context(system, positions), groups)


def assert_close(actual, expected, tolerance):
    """Takes an energy and forces, twice."""
    assert actual[0] == pytest.approx(expected[0], rel=tolerance)
    assert np.linalg.norm(actual[1] - expected[1]) <= tolerance * np.linalg.norm(expected[1])


def system_with(count, *forces, box=None):
    system = openmm.System()
    for _ in range(count):
        system.addParticle(12.0)
    if box is not None:
        system.setDefaultPeriodicBoxVectors(*box)
    for force in forces:
        system.addForce(force)
    return system
