import copy
import gc
import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import openmm
import pytest
from openmm import XmlSerializer

import specimens
from backends import on_reference, system_with
from openmmcharmm import CharmmAngleForce, CharmmDihedralForce
from openmmcharmm.wrapping import libraries

FORMATS = Path(__file__).parents[1] / "formats"
COPIERS = {
    "xml": lambda force: XmlSerializer.deserialize(XmlSerializer.serialize(force)),
    "clone": XmlSerializer.clone,
    "pickle": lambda force: pickle.loads(pickle.dumps(force)),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "system": lambda force: copy.deepcopy(system_with(5, copy.copy(force))).getForces()[0],
}

every_force = pytest.mark.parametrize("make", [*specimens.ALL, specimens.on_mesh])


@every_force
@pytest.mark.parametrize("how", COPIERS)
def test_a_copy_keeps_every_field_and_the_type(make, how):
    duplicate = COPIERS[how](make())
    gc.collect()
    assert type(duplicate) is type(make())
    assert specimens.fields(duplicate) == specimens.fields(make())


@pytest.mark.parametrize(
    ("version", "make"), [(v, make) for v, makers in specimens.BY_FORMAT_VERSION.items() for make in makers]
)
def test_the_frozen_sample_of_each_version_opens_whole(make, version):
    expected = make()
    expected.setReplacesStandardForces(version >= 2)
    expected.setUseOpenMMKernels(version >= 3)
    force = XmlSerializer.deserialize((FORMATS / str(version) / f"{type(expected).__name__}.xml").read_text())
    assert specimens.fields(force) == specimens.fields(expected)
    assert specimens.fields(copy.copy(force)) == specimens.fields(XmlSerializer.clone(expected))


@every_force
def test_a_newer_version_is_refused(make):
    xml = re.sub(r' version="\d+"', ' version="99"', XmlSerializer.serialize(make()))
    with pytest.raises(openmm.OpenMMException, match=r"version 99.*upgrade"):
        XmlSerializer.deserialize(xml)


@every_force
def test_a_damaged_or_missing_number_is_refused(make):
    xml = XmlSerializer.serialize(make()).split("\n", 1)[1]
    for match in re.finditer(r' (\w+)="[-.\de]+"', xml):
        for damage in ("", f' {match[1]}="1x"', f' {match[1]}="nan"'):
            with pytest.raises(openmm.OpenMMException, match=match[1]):
                XmlSerializer.deserialize(xml[: match.start()] + damage + xml[match.end() :])


def test_cast_and_isinstance():
    force = specimens.angles()
    assert CharmmAngleForce.isinstance(force) and CharmmAngleForce.cast(force) is force
    assert not CharmmDihedralForce.isinstance(force) and not CharmmAngleForce.isinstance(None)
    with pytest.raises(TypeError, match="not a CharmmAngleForce"):
        CharmmAngleForce.cast(openmm.HarmonicAngleForce())
    assert CharmmAngleForce().getName() == "CharmmAngleForce"


@pytest.mark.parametrize("moved_plugins", [False, True])
def test_a_saved_system_runs_in_a_new_process(tmp_path, moved_plugins):
    """With `import openmm` alone, or with our module if OPENMM_PLUGIN_DIR hides our libraries."""
    system = system_with(5, *(make() for make in specimens.ALL))
    (tmp_path / "libOpenMMCPU.so").symlink_to(libraries.PLUGIN_FOLDER / "libOpenMMCPU.so")
    script = f"""
import sys, openmm{", openmmcharmm" * moved_plugins}
system = openmm.XmlSerializer.deserialize(sys.stdin.read())
context = openmm.Context(system, openmm.VerletIntegrator(0.001), openmm.Platform.getPlatformByName("CPU"))
context.setPositions({specimens.POSITIONS})
print(context.getState(getEnergy=True).getPotentialEnergy()._value)
"""
    environment = os.environ | ({"OPENMM_PLUGIN_DIR": str(tmp_path)} if moved_plugins else {})
    output = subprocess.check_output(
        [sys.executable, "-c", script], input=XmlSerializer.serialize(system), text=True, env=environment
    )
    assert float(output) == pytest.approx(on_reference(system, specimens.POSITIONS)[0], rel=2e-5)
