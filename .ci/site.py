"""MkDocs hooks: the pages from outside docs/, and the references that are made from the code."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

import openmmcharmm
from openmmcharmm.commands import cli

ROOT = Path(__file__).parents[1]
_BASES = "CharmmForce", "CharmmBondedForce", "CharmmNonbondedForce"
_REPLICAS = "SoluteTemperingState", "temperatureLadder", "soluteTemperingStates"


def _api() -> str:
    objects = [getattr(openmmcharmm, name) for name in openmmcharmm.__all__]
    paths = [f"{one.__module__}.{one.__name__}" for one in objects]
    paths += [f"openmmcharmm.forces.{name}" for name in _BASES] + [
        f"openmmcharmm.replicas.{name}" for name in _REPLICAS
    ]
    return "# API\n\nImport these from `openmmcharmm`, and the last three from `openmmcharmm.replicas`.\n\n" + "".join(
        f"::: {path}\n\n" for path in paths
    )


def _commands() -> str:
    (commands,) = (action.choices for action in cli._parser()._actions if isinstance(action.choices, dict))
    sections = (f"## {name}\n\n```text\n{parser.format_help()}```\n" for name, parser in commands.items())
    return "\n".join([f"# Commands\n\n{cli.__doc__}\n", *sections])


def _example(path: Path) -> str:
    return f"# {path.name}\n\n```python\n{path.read_text(encoding='utf-8')}```\n"


def on_files(files: Any, config: Any) -> Any:
    pages = {"api.md": _api(), "commands.md": _commands()}
    for name, page in (("README.md", "index.md"), ("CONTRIBUTING.md", "CONTRIBUTING.md")):
        text = (ROOT / name).read_text(encoding="utf-8").replace("](docs/", "](")
        pages[page] = re.sub(r"\[([^]]*)\]\((LICENSE|examples)\)", r"\1", text)
    pages |= {f"examples/{path.stem}.md": _example(path) for path in sorted((ROOT / "examples").glob("*.py"))}
    for name, text in pages.items():
        files.append(File.generated(config, name, content=text))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    """The examples lie beside docs/ in the repository, and within it on the site."""
    return re.sub(r"\]\(((?:\.\./)*?)(?:\.\./)?examples/(\w+)\.py\)", r"](\1examples/\2.md)", markdown)
