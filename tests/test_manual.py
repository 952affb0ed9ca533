"""The samples of the README and the manual run, and their links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import commands

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def among_the_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples" / "inputs", tmp_path / "examples" / "inputs"))
    # OpenMM would otherwise pick OpenCL, which takes long to compile for a processor.
    monkeypatch.setenv("OPENMM_DEFAULT_PLATFORM", "CPU")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, among_the_inputs, tmp_path, monkeypatch):
    if page.parent == ROOT:
        monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for language, sample in re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if language == "python":
            exec(compile(sample, page.name, "exec"), names)
        for line in sample.splitlines() if language == "sh" else []:
            if line.startswith("openmm-charmm"):
                status, _, errors = commands.run(*shlex.split(line, comments=True)[1:])
                assert status == 0, errors
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []
