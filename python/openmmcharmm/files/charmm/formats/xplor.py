"""X-PLOR parameter files, as NAMD reads them."""

import re
from collections.abc import Iterator

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.force_field.settings import read_options
from openmmcharmm.files.charmm.formats.parameter_lines import (
    Entry,
    ParameterLines,
    angle_values,
    bond_values,
    torsion_values,
)
from openmmcharmm.files.text import Source, integer, reals
from openmmcharmm.model.units import ANGSTROM, KCAL

_NUMBER = r"[ \t]+[-+]?[\d.]+(?:E[-+]?\d+)?"
_BONDED = r"(BOND|ANGL|DIHE|IMPR)\w*([ \t]+[A-Z]\S*){2,4}"
SIGN = rf"[ \t]*({_BONDED}({_NUMBER}){{2,3}}|NONB\w*[ \t]+\S+({_NUMBER}){{4}})\s"
_OPTIONS = ("NBON", "CUTN", "CTON", "CTOF", "EPS", "VSWI", "NBXM", "INHI")
_WITHOUT_ENERGY = ("SET", "END", "AEXP", "REXP", "HAEX", "AAEX", "HBON")


def is_xplor(source: Source) -> bool:
    return re.search(f"^{SIGN}", source.text, re.MULTILINE | re.IGNORECASE) is not None


def _statements(source: Source) -> Iterator[tuple[Place, list[str]]]:
    text = re.sub(r"(?im)^[ \t]*REMA.*|!.*|\{[^{}]*\}", lambda match: "\n" * match[0].count("\n"), source.text)
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.upper().replace("=", " ").split():
            yield source.at(number), words


def read_xplor(source: Source, into: ParameterLines) -> None:
    statements = _statements(source)
    for place, words in statements:
        keyword = words[0][:4]
        if keyword == "BOND":
            into.entries.append(Entry("bond", tuple(words[1:3]), bond_values(words[3:], place)))
        elif keyword == "ANGL":
            values = angle_values([word for word in words[4:] if word != "UB"], place)
            into.entries.append(Entry("angle", tuple(words[1:4]), values))
        elif keyword in ("DIHE", "IMPR"):
            kind = "dihedral" if keyword == "DIHE" else "improper"
            into.entries.append(Entry(kind, tuple(words[1:5]), _series(words[5:], place, statements)))
        elif keyword == "NONB":
            epsilon, sigma, epsilon14, sigma14 = reals(words[2:], place, 4)
            if min(epsilon, sigma, epsilon14, sigma14) < 0:
                raise place.error("a sigma or an epsilon is negative")
            values = sigma * ANGSTROM, epsilon * KCAL, sigma14 * ANGSTROM, epsilon14 * KCAL
            into.entries.append(Entry("nonbonded", (words[1],), values))
        elif keyword == "NBFI":
            a, b, a14, b14 = reals(words[3:], place, 4)
            into.entries.append(Entry("nbfix", tuple(words[1:3]), _well(a, b, place) + _well(a14, b14, place)))
        elif keyword in _OPTIONS:
            into.options |= read_options(words, place)
        elif keyword not in _WITHOUT_ENERGY:
            raise place.error(f"{words[0][:40]!r} is no statement of an X-PLOR parameter file that we know")


def _series(words: list[str], place: Place, rest: Iterator[tuple[Place, list[str]]]) -> list[tuple[float, int, float]]:
    count = 1
    if len(words) > 1 and words[0].startswith("MULT"):
        count, words = integer(words[1], place), words[2:]
    terms = [torsion_values(words, place)]
    while len(terms) < count:
        place, words = next(rest, (place, []))
        terms.append(torsion_values(words, place))
    # X-PLOR's cosine is of n phi + d.
    return [(k, n, -phase if n else phase) for k, n, phase in terms]


def _well(a: float, b: float, place: Place) -> tuple[float, ...]:
    if a == b == 0:
        return 0.0, 0.0
    if a <= 0 or b <= 0:
        raise place.error("an NBFIX is supported only if A and B are both positive, or both 0")
    return (a / b) ** (1 / 6) * ANGSTROM, b * b / (4 * a) * KCAL
