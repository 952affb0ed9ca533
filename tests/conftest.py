import os
import re
from pathlib import Path

import hypothesis
import pytest

import backends
from bonded_peers import live_lammps

SHARED, NO_SHARED = Path(__file__).parents[2] / "shared", "there is no ../shared"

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
    if not SHARED.is_dir():
        pytest.skip(NO_SHARED)
    return SHARED / "cases"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With CHARMM_FORBID_SKIPS, only missing hardware or an absent ../shared excuses a test."""
    report = yield
    if (
        report.skipped
        and os.environ.get("CHARMM_FORBID_SKIPS")
        and not re.search(f"hardware: |{NO_SHARED}", report.longrepr[2])
    ):
        report.outcome = "failed"
    return report


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = sorted({report.longrepr[2].removeprefix("Skipped: ").removeprefix("hardware: ") for report in skipped})
    if reasons:
        terminalreporter.write_line(f"{len(skipped)} tests were skipped: {'; '.join(reasons)}.")
