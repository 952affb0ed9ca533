"""MkDocs hooks: the pages from outside docs/, and the references that are made from the code."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

import openmmcharmm
from openmmcharmm import forces
from openmmcharmm.commands import cli

ROOT = Path(__file__).parents[1]
_BASES = "CharmmForce", "CharmmBondedForce", "CharmmNonbondedForce"
_REPLICAS = "SoluteTemperingState", "temperatureLadder", "soluteTemperingStates"


def _api() -> str:
    objects = [getattr(openmmcharmm, name) for name in openmmcharmm.__all__]
    compiled = [one for one in objects if one.__module__ == forces.__name__]
    paths = [f"{one.__module__}.{one.__name__}" for one in objects if one not in compiled]
    return "\n\n".join(
        [
            "# API",
            "Import these from `openmmcharmm`, and the last three from `openmmcharmm.replicas`.",
            *(text for cls in [*compiled, *(getattr(forces, name) for name in _BASES)] for text in _compiled(cls)),
            *(f"::: {path}" for path in [*paths, *(f"openmmcharmm.replicas.{name}" for name in _REPLICAS)]),
        ]
    )


def _compiled(cls: type) -> Iterator[str]:
    """SWIG makes these docstrings from the C++ headers, so mkdocstrings does not see them in the source."""
    yield from (f"## {cls.__name__}", f"Inherits from `{cls.__mro__[1].__name__}`.", inspect.getdoc(cls) or "")
    for name, method in vars(cls).items():
        if inspect.isfunction(method) and not name.startswith("_") and (text := inspect.getdoc(method)):
            arguments = ", ".join(list(inspect.signature(method).parameters)[1:])
            yield f"**`{name}({arguments})`**"
            yield (
                re.sub(r":(type \w+|rtype):.*\n?", "", text)
                .replace(":param ", "\n- ")
                .replace(":return:", "\n- Returns")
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
