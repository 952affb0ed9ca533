import os
from pathlib import Path

import hypothesis
import pytest

import backends
from bonded_peers import live_lammps

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(params=backends.ALL, ids=lambda backend: backend.label)
def backend(request):
    request.param.skip_if_absent()
    return request.param


@pytest.fixture(scope="session")
def lammps_folder():
    """Where the lammps wheel is installed."""
    return live_lammps.package_folder() or pytest.skip("LAMMPS is not installed")


@pytest.fixture(scope="session")
def cases():
    """Real inputs with reference energies, which are not ours to distribute."""
    folder = Path(__file__).parents[2] / "shared" / "cases"
    if not folder.is_dir():
        pytest.skip("there is no ../shared/cases")
    return folder


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With CHARMM_FORBID_SKIPS, only missing hardware excuses a test."""
    report = yield
    if report.skipped and os.environ.get("CHARMM_FORBID_SKIPS") and "hardware: " not in report.longrepr[2]:
        report.outcome = "failed"
    return report
