"""The script of a log: the commands that it echoes, or else a file beside it."""

import re
from collections.abc import Iterator

from openmmcharmm.errors import InputError
from openmmcharmm.files.kinds import Kind, kind_of
from openmmcharmm.files.lammps.language.variables import QUOTED
from openmmcharmm.files.nearby import small_files_beside
from openmmcharmm.files.text import Source

_COMMAND = re.compile(
    r"\s*((angle|bond|dihedral|improper|pair)_(coeff|style|write)|(atom|comm|kspace|min|run|thermo|molecule)_style"
    r"|(atom|comm|compute|dump|fix|kspace|min|neigh|pair|thermo)_modify|(create|delete|displace|reset)_[a-z_]+"
    r"|(read|write)_[a-z]+|(un)?(compute|dump|fix)|balance|boundary|box|change_box|clear|dielectric|dimension"
    r"|dynamical_matrix|echo|fitpod|geturl|group|group2ndx|hyper|if|include|info|jump|kim[_a-z]*|label|labelmap|lattice"
    r"|log|mass|mdi|minimize|molecule|ndx2group|neb[/a-z]*|neighbor|newton|next|package|partition|plugin|prd|print"
    r"|processors|python|quit|region|region2vmd|replicate|rerun|restart|run|server|set|shell|special_bonds|suffix|tad"
    r"|temper[/a-z]*|thermo|third_order|timer|timestep|units|variable|velocity)(?=\s|$)(?! CPU =)"
)
"""Every command of LAMMPS's manual, so that one which we do not support is refused, and not taken for output."""
_ALREADY_FOLLOWED = ("if", "include", "jump", "label", "next")


def scripts_of(log: Source) -> Iterator[Source]:
    """The likeliest first."""
    echoed = _echoed_lines(log.lines)
    names = {line.split()[0] for line in echoed if line.strip()}
    # A log that `log` opened, or a copy of the screen, lacks the start or all of the script.
    if "units" in names and names & {"read_data", "read_restart", "create_box"}:
        yield log.with_lines(echoed)
        return
    scripts = []
    for path in small_files_beside(log.path):
        try:
            source = Source(path)
            if kind_of(source) is Kind.LAMMPS_SCRIPT and re.search(r"^\s*(run|minimize)\b", source.text, re.MULTILINE):
                scripts.append(source)
        except InputError:
            continue
    commands = {_plain(line) for line in echoed} - {""}

    def likeness(script: Source) -> tuple[bool, int, int]:
        lines = set(map(_plain, script.lines))
        own, its = (set(re.split(r"[._]", path.name.lower())) for path in (log.path, script.path))
        return f"log {log.path.name}" in lines, -len(commands - lines), len(own & its)

    yield from sorted(scripts, key=likeness, reverse=True)


def _plain(line: str) -> str:
    return " ".join(line.partition("#")[0].split())


def _has_variables(line: str) -> bool:
    return "$" in re.sub(QUOTED, "", line).partition("#")[0]


def _echoed_lines(lines: list[str]) -> list[str]:
    """With the others blank. A command comes again for each variable that is substituted, and the last form counts."""
    kept, is_quoted, printed = [], False, None
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        match = None if is_quoted or (printed and printed.fullmatch(line.strip())) else _COMMAND.match(line)
        is_repeated = match and _has_variables(line) and following.split()[:1] == [match[1]]
        is_kept = is_quoted or (match and not is_repeated and match[1] not in _ALREADY_FOLLOWED)
        kept.append(line if is_kept else "")
        is_quoted ^= bool(is_kept and line.count('"""') % 2)
        printed = _printed_by(line) if match and match[1] == "print" else None
    return kept


def _printed_by(line: str) -> re.Pattern[str] | None:
    text = re.search(r"""print\s+(["'])(.*?)\1""", line)
    start, dollar, _ = text[2].strip().partition("$") if text else ("", "", "")
    return re.compile(re.escape(start) + ".*" * bool(dollar)) if start else None
