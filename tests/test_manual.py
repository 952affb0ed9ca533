"""The samples of the README and the manual run, and their links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import commands

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md")), ROOT / "docs" / "tutorials" / "ligand.md"]


@pytest.fixture
def among_the_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples" / "inputs", tmp_path / "examples" / "inputs"))
    # OpenMM would otherwise pick OpenCL, which takes long to compile for a processor.
    monkeypatch.setenv("OPENMM_DEFAULT_PLATFORM", "CPU")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, among_the_inputs, tmp_path, monkeypatch):
    if page.parent == ROOT:
        monkeypatch.chdir(tmp_path)
    run_samples(page)


def test_the_tutorial_on_charmm_gui(cases, among_the_inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(cases / "charmm-gui-fixed", tmp_path / "download", copy_function=shutil.copyfile))
    run_samples(ROOT / "docs" / "tutorials" / "charmm-gui.md")
    assert Path("energies.png").read_bytes().startswith(b"\x89PNG")


def run_samples(page):
    text, names = page.read_text(encoding="utf-8"), {}
    for language, sample in re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if language == "python":
            exec(compile(sample, page.name, "exec"), names)
        for line in sample.splitlines() if language == "sh" else []:
            if line.startswith("openmm-charmm"):
                status, _, errors = commands.run(*shlex.split(line, comments=True)[1:])
                assert status == 0, errors
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []
