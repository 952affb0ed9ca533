"""The variables and conditions of CHARMM's script language."""

import operator
import re
from collections.abc import Iterator, Mapping

from openmmcharmm.errors import Place
from openmmcharmm.files.text import Source, is_number, real

Statement = tuple[Place, str]

_COMPARISONS = {name.upper(): getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")}
_COMPARISONS |= {
    "=": operator.eq,
    "AE": lambda left, right: left == right or (isinstance(left, float) and abs(left - right) < 1e-4),
}
_STARRED_PARAMETERS = re.compile(r"\*\S*\s+\S+(\s+[-+.\d@]\S*){2,5}")
_REFERENCE = re.compile(r"@(\?)?(?:\{([^}]*)\}|(\w+))")


def statements_of(source: Source) -> Iterator[Statement]:
    """Lines without comments or titles. A final dash continues a line.

    A line of parameters may start with the wildcard *, so a title that looks like one is left for the caller.
    """
    pending = ""
    for number, line in enumerate(source.lines, 1):
        text = line.partition("!")[0].strip()
        if text.startswith("*") and not _STARRED_PARAMETERS.fullmatch(text):
            continue
        if text == "-" or text.endswith((" -", "\t-")):
            pending += text[:-1]
        elif text:
            yield source.at(number), pending + text
            pending = ""


class Variables:
    def __init__(self, values: Mapping[str, str] | None = None) -> None:
        self.values = dict(values or {})

    def substitute(self, text: str, builtins: Mapping[str, object]) -> str:
        """What has no known value stays as it is."""

        def value(match: re.Match[str]) -> str:
            name = (match[2] or match[3] or "").upper()
            if match[1]:
                return str(int(name in self.values))
            # An underscore may end a name, and names once had a single digit.
            shorter = [name.partition("_")[0], name[:1] if name[:1].isdecimal() else name] if match[3] else []
            for known in filter(self.values.__contains__, [name, *shorter]):
                return self.values[known][:1000] + (match[3] or "")[len(known) :]
            return match[0]

        text = _REFERENCE.sub(value, text)
        # The usual test for an earlier topology, "@NAT" ne "?NATC", counts on quotes keeping the name.
        return re.sub(r'"[^"]*"|\?(\w+)', lambda match: str(builtins.get((match[1] or "").upper(), match[0])), text)

    def holds(self, words: list[str], place: Place) -> bool:
        if len(words) < 3 or words[1].strip(".") not in _COMPARISONS:
            raise place.error("expected a condition such as: if @name eq 1")
        # In the old syntax the first word is a variable without its @.
        left, right = self.values.get(words[0], words[0]).upper(), words[2]
        if "@" in left + right:
            unknown = left if "@" in left else right
            raise place.error(f"this condition cannot be decided, as {unknown} has no known value")
        compare = _COMPARISONS[words[1].strip(".")]
        if is_number(left) and is_number(right):
            return compare(real(left, place), real(right, place))
        return compare(left, right)


def skip_branch(statements: Iterator[Statement], start: Place, ends: tuple[str, ...]) -> None:
    depth = 0
    for _, text in statements:
        words = text.upper().split()
        if depth == 0 and words[0] in ends:
            return
        depth += (words[0] == "IF" and words[-1] == "THEN") - (words[0] == "ENDIF")
    raise start.error("this block has no ENDIF")
