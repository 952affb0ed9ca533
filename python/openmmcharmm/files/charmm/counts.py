"""Whether a PSF has as many atoms and terms as a log says that its run had."""

import re

from openmmcharmm.files.logs import Log
from openmmcharmm.files.text import Source

_SECTIONS = {
    "NATOM": "atoms", "NBOND": "bonds", "NTHETA": "angles", "NPHI": "dihedrals", "NIMPHI": "impropers",
    "NCRTERM": "cross-terms",
}  # fmt: skip
_HEADING = re.compile(rf"^[ \t]*(\d{{1,12}})[ \t]*![ \t]*({'|'.join(_SECTIONS)})\b", re.MULTILINE | re.IGNORECASE)


def counts_of(psf: Source) -> dict[str, int]:
    return {_SECTIONS[name.upper()]: int(count) for count, name in _HEADING.findall(psf.text)}


def misfit(counts: dict[str, int], log: Log) -> str:
    """The first difference, or nothing. NAMD drops the terms that have no force, so it may count fewer."""
    for name, theirs in log.counts:
        ours = counts.get(name, 0)
        if theirs > ours or (theirs < ours and (log.program == "CHARMM" or name == "atoms")):
            return f"this run had {theirs} {name}, but the PSF has {ours}"
    return ""
