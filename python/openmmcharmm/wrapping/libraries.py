"""Finds and loads the plugin's compiled libraries. Importing this checks the version of OpenMM."""

import ctypes
import sys
import warnings
from pathlib import Path

import openmm

from openmmcharmm import _build

GPU_PLATFORMS = ("OpenCL", "CUDA", "HIP")
PLATFORMS = ("Reference", "CPU", *GPU_PLATFORMS)
PLUGIN_FOLDER = (Path(_build.__file__).parent / _build.LIBRARIES_FROM_PACKAGE / "plugins").resolve()


def plugin_path(platform: str) -> Path:
    return PLUGIN_FOLDER / f"libOpenMMCharmm{platform}.{'dylib' if sys.platform == 'darwin' else 'so'}"


def openmm_platforms() -> list[str]:
    return [openmm.Platform.getPlatform(i).getName() for i in range(openmm.Platform.getNumPlatforms())]


def _require_matching_openmm() -> None:
    found, wanted = openmm.Platform.getOpenMMVersion(), _build.OPENMM_MINOR_VERSION
    if found.split(".")[:2] != wanted.split("."):
        raise ImportError(
            f"openmm-charmm was built for OpenMM {wanted}, but OpenMM {found} is installed. Either run "
            f"pip install 'openmm=={wanted}.*', or rebuild openmm-charmm for OpenMM {found} (docs/installation.md)."
        )


def _register_kernels() -> dict[str, str]:
    """Load what `import openmm` has not, as when OPENMM_PLUGIN_DIR is set. Returns the errors by platform."""
    loaded = {Path(name).resolve() for name in openmm.pluginLoadedLibNames}
    errors = {}
    for platform in set(PLATFORMS) & set(openmm_platforms()):
        path = plugin_path(platform)
        if path.exists() and path not in loaded:
            try:
                openmm.Platform.loadPluginLibrary(str(path))
            except openmm.OpenMMException as error:
                errors[platform] = str(error)
    return errors


def warn_of_missing_kernels() -> None:
    """OpenMM would pass over such a platform without a word, and run a converted System on a slower one."""
    for name in set(GPU_PLATFORMS) & set(openmm_platforms()):
        path = plugin_path(name)
        if name in LOAD_ERRORS or not path.exists():
            cause = f"failed to load: {LOAD_ERRORS[name]}" if name in LOAD_ERRORS else "is missing"
            warnings.warn(
                f"OpenMM has the platform {name}, but {path} {cause}. A System with the plugin's forces will not "
                "run on it. Reinstall openmm-charmm beside this OpenMM, with pip --no-cache-dir or with conda, "
                "and check with: openmm-charmm doctor",
                RuntimeWarning,
                stacklevel=2,
            )


def instruction_sets() -> dict[str, int]:
    """The CPU kernels that this processor can run, widest first, with the floats in each one's vectors."""
    describe = ctypes.CDLL(str(plugin_path("CPU"))).charmmInstructionSet
    describe.restype = ctypes.c_char_p
    widths: dict[str, int] = {}
    width = ctypes.c_int()
    while name := describe(len(widths), ctypes.byref(width)):
        widths[name.decode()] = width.value
    return widths


def count_pme_kernels() -> int:
    """How many NonbondedForces, in all living Contexts, the plugin's CPU kernel computes."""
    return ctypes.CDLL(str(plugin_path("CPU"))).charmmCountPmeKernels()


_require_matching_openmm()
LOAD_ERRORS = _register_kernels()
warn_of_missing_kernels()
