"""openmm-charmm doctor: what is installed, and whether each kernel agrees with Reference."""

import os
import platform
import sys
from pathlib import Path

import numpy as np
import openmm
from numpy.typing import NDArray

from openmmcharmm import _build
from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.kernels import getKernels
from openmmcharmm.wrapping import libraries

_TOLERANCE = 2e-4
_CHAIN_LENGTH = 40

_IS_CONDA = Path(sys.prefix, "conda-meta").is_dir()
"""conda-forge's OpenMM has every platform, so there the extras of pip would only do harm."""
_HOW_TO_GET_PLATFORM = {
    "CPU": "OpenMM has not loaded its CPU platform. Unset OPENMM_PLUGIN_DIR, or reinstall OpenMM.",
    "OpenCL": "OpenMM found no OpenCL device. Install your GPU's driver, or PoCL "
    "(Debian: pocl-opencl-icd and ocl-icd-libopencl1).",
    "CUDA": "OpenMM has no CUDA platform. It needs an NVIDIA driver, and "
    + (
        "a package cuda-version that the driver supports."
        if _IS_CONDA
        else "the extra cuda12 or cuda13 of openmm-charmm."
    ),
    "HIP": "OpenMM has no HIP platform. It needs AMD's ROCm"
    + ("." if _IS_CONDA else ", and the extra hip6 or hip7 of openmm-charmm."),
}


def run() -> int:
    """Print the report. Returns 1 if a kernel that should work does not."""
    print(f"openmm-charmm {_build.VERSION}, built for OpenMM {_build.OPENMM_MINOR_VERSION}")
    print(f"OpenMM {openmm.Platform.getOpenMMVersion()}, Python {platform.python_version()}, {platform.machine()}")
    print(f"Plugin libraries: {libraries.PLUGIN_FOLDER}")
    if "OPENMM_PLUGIN_DIR" in os.environ:
        print("OPENMM_PLUGIN_DIR is set, so scripts must import openmmcharmm to get the kernels.")
    print()
    healthy = True
    for name in libraries.PLATFORMS:
        status, explanation = _examine(name)
        print(f"{name:<10} {status:<12} {explanation}")
        healthy &= status != "FAILED"
    return 0 if healthy else 1


def _examine(name: str) -> tuple[str, str]:
    built = libraries.plugin_path(name).exists()
    not_built = f"The {name} kernel was not built. Reinstall openmm-charmm beside an OpenMM that has this platform."
    if name not in libraries.openmm_platforms():
        failures = [text for text in openmm.Platform.getPluginLoadFailures() if f"libOpenMM{name}." in text]
        own_failures = [text for text in failures if "libOpenMMCharmm" not in text and f"/libOpenMM{name}." in text]
        lines = [_HOW_TO_GET_PLATFORM[name], *own_failures, *([] if built else [not_built])]
        return "unavailable", f"\n{'':<24}".join(lines)
    if not built:
        return "FAILED", not_built
    if name in libraries.LOAD_ERRORS:
        return (
            "FAILED",
            f"{libraries.LOAD_ERRORS[name]}. Reinstall openmm-charmm{'' if _IS_CONDA else ' with pip --no-cache-dir'}.",
        )
    try:
        _evaluate(name, with_forces=False)
    except openmm.OpenMMException as error:
        return "unavailable", f"OpenMM cannot use this platform: {error}"
    try:
        results = zip(_evaluate(name), _evaluate("Reference"), strict=True)
        difference = max(np.linalg.norm(ours - exact) / np.linalg.norm(exact) for ours, exact in results)
    except openmm.OpenMMException as error:
        return "FAILED", str(error)
    agreement = "double precision" if name == "Reference" else f"differs from Reference by {difference:.0e}"
    return "ok" if difference < _TOLERANCE else "FAILED", agreement + (_describe_cpu() if name == "CPU" else "")


def _describe_cpu() -> str:
    if getKernels(_chain_in_context("CPU"))["NonbondedForce"] == "plugin":
        pme = "the plugin's kernels. Ewald and other integrators use OpenMM's."
    else:
        pme = "OpenMM's kernels, as OPENMM_CHARMM_KERNELS asks."
    return f"{_describe_vectors()}\n{'':<24}PME and LangevinMiddleIntegrator: {pme}"


def _describe_vectors() -> str:
    widths = libraries.instruction_sets()
    chosen = os.environ.get("OPENMM_CHARMM_SIMD") or next(iter(widths))
    return f"; {chosen}, vector width {widths[chosen]} floats (available: {', '.join(widths)})"


def _evaluate(platform_name: str, with_forces: bool = True) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    state = _chain_in_context(platform_name, with_forces).getState(getEnergy=True, getForces=True)
    return np.array([state.getPotentialEnergy()._value]), state.getForces(asNumpy=True)._value


def _chain_in_context(platform_name: str, with_forces: bool = True) -> openmm.Context:
    """A helical chain of charged atoms."""
    system = openmm.System()
    system.setDefaultPeriodicBoxVectors(*np.diag([2.5, 2.5, 5.0]))
    for _ in range(_CHAIN_LENGTH):
        system.addParticle(12.0)
    atoms = np.arange(_CHAIN_LENGTH)
    if with_forces:
        angles, dihedrals = CharmmAngleForce(), CharmmDihedralForce()
        angles.addAngles(atoms[:-2, None] + np.arange(3), angles.addAngleType(200.0, 1.9, 4000.0, 0.25))
        dihedral_type = dihedrals.addDihedralType(3.0, 3, 0.4, 1.0)
        dihedrals.addDihedrals(atoms[:-3, None] + np.arange(4), dihedral_type, 0.05, 0.3, 0.2)
        lennard_jones = CharmmLennardJonesForce()
        lennard_jones.addParticles(np.full(_CHAIN_LENGTH, lennard_jones.addAtomType(0.15, 2.0)))
        lennard_jones.setNonbondedMethod(lennard_jones.CutoffPeriodic)
        coulomb = openmm.NonbondedForce()
        coulomb.setNonbondedMethod(coulomb.PME)
        coulomb.setCutoffDistance(lennard_jones.getCutoffDistance())
        coulomb.setPMEParameters(2.2, 20, 20, 40)
        for atom in atoms:
            coulomb.addParticle(0.2 * (-1) ** atom, 1.0, 0.0)
        for force in (angles, dihedrals, lennard_jones, coulomb):
            system.addForce(force)
    context = openmm.Context(system, openmm.VerletIntegrator(0.001), openmm.Platform.getPlatformByName(platform_name))
    turn = 1.7 * atoms + 0.2 * np.sin(atoms)
    context.setPositions(np.stack([0.08 * np.cos(turn), 0.08 * np.sin(turn), 0.1 * atoms], axis=1))
    return context
