"""Data that follow their READ command within a script. A log does not repeat them."""

import re
from collections.abc import Iterator
from itertools import islice

from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm.charmm_runs.command import Command
from openmmcharmm.files.charmm.charmm_runs.script import statements_of
from openmmcharmm.files.logs import Embedded
from openmmcharmm.files.nearby import small_files_beside
from openmmcharmm.files.text import Source

_COMMANDS_MATCHED = 30


def find_script(log: Source) -> Source | None:
    """The file beside a log that starts with the commands that it echoes. One of the log's own name is preferred."""
    prompts = re.findall(r"^ *CHARMM>(.*)", log.text, re.MULTILINE)
    title = re.findall(r"^ *RDTITL>(.*)", log.text.partition("CHARMM>")[0], re.MULTILINE)[:1]
    echoed = [words for text in prompts if (words := text.partition("!")[0].upper().split())]
    for path in sorted(small_files_beside(log.path), key=lambda path: path.stem != log.path.stem):
        try:
            source = Source(path)
            is_titled = all(source.text.upper().split()[: len(words)] == words for words in map(_first_words, title))
            if is_titled and "CHARMM>" not in source.text and _is_echoed(source, echoed):
                return source
        except InputError:
            continue
    return None


def _first_words(title: str) -> list[str]:
    """CHARMM cuts a long title."""
    return title.upper().split()[:3]


def _is_echoed(source: Source, echoed: list[list[str]]) -> bool:
    lines = (line.partition("!")[0].upper().split() for line in source.lines)
    commands = list(islice((words for words in lines if words and words[0][0] != "*"), _COMMANDS_MATCHED))
    # From there on the script's lines and the log's go apart.
    ends = (i for i, words in enumerate(commands, 1) if words[0][:4] in ("STRE", "IF", "GOTO", "READ", "PRNL"))
    return bool(commands := commands[: next(ends, None)]) and commands == echoed[: len(commands)]


def excerpt_of(script: Source, embedded: Embedded) -> Source | None:
    starts = [place.line for place, text in statements_of(script) if _is_same(Command(text, place), embedded.command)]
    if not starts:
        return None
    start = starts[min(embedded.repeat, len(starts) - 1)]
    return coordinates_after(script, start) if embedded.kind == "COO" else block_after(script, start, embedded.kind)


def _is_same(command: Command, text: str) -> bool:
    return command.name == "READ" and command.text.upper().split() == text.upper().split()


def _data_after(script: Source, line: int) -> Iterator[tuple[int, list[str]]]:
    for number, text in enumerate(script.lines[line:], line + 1):
        if (words := text.partition("!")[0].upper().split()) and words[0][0] != "*":
            yield number, words


def block_after(script: Source, line: int, kind: str) -> Source:
    """Up to its END, and with the command, unless that is READ IMAGe."""
    end = next((number for number, words in _data_after(script, line) if words[0] == "END"), len(script.lines))
    return script.excerpt(line + (kind == "IMA"), end)


def coordinates_after(script: Source, line: int) -> Source:
    """They start with their count, or are those of a PDB file."""
    data = _data_after(script, line)
    end, first = next(data, (line, ["END"]))
    if not first[0].isdecimal():
        return script.excerpt(line + 1, block_after(script, line, "COO").text.count("\n"))
    for number, words in islice(data, int(first[0][:9]) or None):
        if not words[0].isdecimal():
            break
        end = number
    return script.excerpt(line + 1, end)
