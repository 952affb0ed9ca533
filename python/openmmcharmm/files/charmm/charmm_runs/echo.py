"""The commands that CHARMM's output repeats."""

import re
from collections.abc import Iterator

from openmmcharmm.files.charmm.charmm_runs.command import Command
from openmmcharmm.files.charmm.charmm_runs.script import Variables
from openmmcharmm.files.text import Source

_PROMPT = re.compile(r"\s*CHARMM>(.*)", re.IGNORECASE)
_PARAMETER = re.compile(r'Parameter: (\S+) -> "(.*)"')
_BUILTIN = re.compile(r'RDCMND substituted energy or value "\?(\w+)" to "(.*)"')


class EchoedCommand(Command):
    """With the values that CHARMM gave to its parameters."""

    def __init__(self, typed: str, source: Source, line: int, output: str) -> None:
        self.typed = typed
        variables = Variables({name.upper(): value for name, value in _PARAMETER.findall(output)})
        text = variables.substitute(typed, {name.upper(): value for name, value in _BUILTIN.findall(output)})
        while match := re.match(r"\s*IF\s+\S+\s+\S+\s+\S+(\s+THEN\b)?(.*)", text, re.IGNORECASE):
            text = "" if "evaluated as false" in output else match[2]
        super().__init__(text, source.at(line), output)


def commands_of(source: Source) -> Iterator[EchoedCommand]:
    lines = source.lines
    prompts = [(index, match[1]) for index, line in enumerate(lines) if (match := _PROMPT.match(line))]
    pending = output = ""
    for (index, text), end in zip(prompts, [*(index for index, _ in prompts[1:]), len(lines)], strict=False):
        pending += text.partition("!")[0].strip()
        output += "\n".join([*lines[index + 1 : end], ""])
        if pending.endswith("-"):
            pending = pending[:-1] + " "
        else:
            yield EchoedCommand(pending, source, index + 1, output)
            pending = output = ""
