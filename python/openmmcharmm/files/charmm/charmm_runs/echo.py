"""The commands that CHARMM's output repeats, and the files that they read and wrote."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePosixPath

from openmmcharmm.files.charmm.charmm_runs.run_script import CHANGES_STRUCTURE
from openmmcharmm.files.logs import NamedFiles, State

_PROMPT = re.compile(r"\s*CHARMM>(.*)", re.IGNORECASE)
_SUBSTITUTION = re.compile(r'Parameter: (\w+) -> "(.*)"|RDCMND substituted energy or value "(\?\w+)" to "(.*)"')


@dataclass
class Command:
    line: int
    words: list[str]
    """In upper case, with the values that CHARMM gave to its parameters."""
    output: str


def commands_of(lines: list[str]) -> Iterator[Command]:
    prompts = [(index, match[1]) for index, line in enumerate(lines) if (match := _PROMPT.match(line))]
    pending = ""
    for (index, text), end in zip(prompts, [*(index for index, _ in prompts[1:]), len(lines)], strict=False):
        text = text.partition("!")[0].strip().upper()
        if text.endswith("-"):
            pending += text[:-1] + " "
            continue
        text, pending, output = pending + text, "", "\n".join(lines[index + 1 : min(end, index + 200)])
        for name, value, builtin, number in _SUBSTITUTION.findall(output):
            text = text.replace(builtin or f"@{{{name}}}", number or value).replace(f"@{name or ' '}", value)
        words = text.upper().split()
        while words[:1] == ["IF"]:
            words = words[4 + (words[4:5] == ["THEN"]) :] if "evaluated as false" not in output else []
        if words:
            yield Command(index + 1, words, output)


@dataclass
class _Structure:
    """For as long as the atoms stay the same."""

    psfs: list[str] = field(default_factory=list)
    coordinates: list[tuple[str, int, bool, bool]] = field(default_factory=list)
    """The name, the number of tables before it, whether it was written, and whether it is a PDB file."""
    tables: list[int] = field(default_factory=list)


class FileHistory:
    def __init__(self) -> None:
        self._named = NamedFiles()
        self._units: dict[str, str] = {}
        self._streams: list[str] = []
        self._structures = [_Structure()]
        self._num_tables = 0

    def add_table(self) -> None:
        self._structures[-1].tables.append(self._num_tables)
        self._num_tables += 1

    def add(self, command: Command) -> None:
        words, opened = command.words, re.findall(r"to open::(.*)::", command.output)
        name, what, flags = words[0][:4], "".join(words[1:2])[:3], {word[:4] for word in words}
        unit = dict(pairwise(words)).get("UNIT", "5")
        file = opened[-1] if opened else self._units.get(unit, "")
        if opened:
            self._units[unit if name == "OPEN" else ""] = file
            self._note_folder(file, command.output)
        if name == "STRE":
            self._streams.append(file)
        elif name == "READ" and what in ("RTF", "PAR"):
            self._add_parameters(file or "".join(self._streams[-1:]), what == "PAR" and "APPE" not in flags)
        elif name in CHANGES_STRUCTURE or (name, what) == ("READ", "PSF"):
            self._structures.append(_Structure([file] * (what == "PSF" and "APPE" not in flags)))
        elif (name, what) == ("WRIT", "PSF") and file:
            psfs = self._structures[-1].psfs
            psfs.insert(len(psfs) if "OLDP" in flags else 0, file)
        elif name in ("READ", "WRIT") and what == "COO" and file and not flags & {"COMP", "SELE", "APPE", "FILE"}:
            self._structures[-1].coordinates.append((file, self._num_tables, name == "WRIT", "PDB" in flags))
        del self._streams[max(len(self._streams) - command.output.count("RETURNING TO INPUT STREAM"), 0) :]

    def named(self) -> NamedFiles:
        states = []
        for structure in self._structures:
            for name, before, was_written, is_pdb in structure.coordinates:
                earlier, later = (
                    [i for i in structure.tables if i < before],
                    [i for i in structure.tables if i >= before],
                )
                for table in (earlier[-1:] if was_written else []) or later[:1]:
                    states.append(((is_pdb, not was_written), State(tuple(structure.psfs), name, table, was_written)))
        self._named.states = [state for _, state in sorted(states, key=lambda pair: pair[0])]
        return self._named

    def _add_parameters(self, file: str, starts_anew: bool) -> None:
        files = self._named.parameters
        if self._num_tables and starts_anew:
            return
        if starts_anew:
            files[:] = [name for name in files if name == file or re.search(r"\.rtf$|(^|/)top_", name, re.IGNORECASE)]
        if file and file not in files[-1:]:
            files.append(file)

    def _note_folder(self, name: str, output: str) -> None:
        full = "".join(re.findall(r"access to (/.*\S)", output)[:1])
        if not self._named.folder and not PurePosixPath(name).is_absolute() and full.endswith(f"/{name}"):
            self._named.folder = full.removesuffix(name)
