"""Why terms differ, as far as the log and the differences give evidence."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from openmmcharmm.comparing.results import ComparedTerm
from openmmcharmm.files.logs import Log

_NAMES_LISTED = 6
OTHER_COORDINATES = "other coordinates than the table's"
_BONDED = {"bond", "angle", "dihedral", "improper", "cmap"}


@dataclass(frozen=True)
class Evidence:
    parameter_files: Sequence[str] = ()
    volume: float | None = None
    rounding: dict[str, float] = field(default_factory=dict)
    """What the digits of the coordinate file could do to each term, in kcal/mol."""
    is_known_state: bool = False
    """Whether the log says that these coordinates are those of the table."""
    misfit: str = ""
    """How the structure differs from the log's counts."""
    moved_by: str = ""
    agrees_without_nbfix: bool = False


def with_causes(rows: list[ComparedTerm], log: Log, evidence: Evidence) -> list[ComparedTerm]:
    differing = [row for row in rows if not row.agrees]
    return [row if row.agrees else replace(row, cause=_cause(row, differing, log, evidence)) for row in rows]


def _cause(row: ComparedTerm, differing: list[ComparedTerm], log: Log, evidence: Evidence) -> str:
    kinds = {other.terms[0] for other in differing if len(other.terms) <= 2}
    if len(row.terms) > 2 and kinds:
        return "the terms above"
    if evidence.misfit:
        return f"another structure than the run's: {evidence.misfit}"
    if evidence.agrees_without_nbfix:
        return "other parameter files than the run's, as the term agrees without their NBFIX lines"
    if evidence.moved_by:
        return f"{OTHER_COORDINATES}, as {evidence.moved_by} comes between the file and the table"
    if all(abs(one.difference) <= sum(evidence.rounding.get(term, 0) for term in one.terms) for one in differing):
        return "the few decimals of the coordinate file, which are enough to explain every difference"
    if log.bonded_terms_changed_by:
        return f"{log.bonded_terms_changed_by}, which is not supported"
    if log.unknown_settings:
        place, text = log.unknown_settings[0]
        return f"a setting that we do not know, {text}, in line {place.line}"
    if len(kinds & _BONDED) >= 3 or (len(kinds) >= 2 and not (log.is_first_state or evidence.is_known_state)):
        when = "" if log.is_first_state else ", and the table comes after steps of dynamics or minimisation"
        return f"{OTHER_COORDINATES}, as {len(kinds)} kinds of term differ{when}"
    if row.terms[0] in ("vdw", "elec") and log.volume and abs((evidence.volume or 0) / log.volume - 1) > 1e-5:
        volumes = f"{1000 * log.volume:.2f} Å³, and ours {1000 * (evidence.volume or 0):.2f}"
        return f"another cell: the table's volume is {volumes}"
    given = {name.lower().removesuffix(".gz") for name in evidence.parameter_files}
    absent = [name for name in dict.fromkeys(log.parameter_files) if name not in given]
    if absent and "elec" not in kinds:
        more = f" and {len(absent) - _NAMES_LISTED} more" * (len(absent) > _NAMES_LISTED)
        what = "other parameters" + " or NBFIX terms" * (row.terms[0] == "vdw")
        return f"{what}: the run also read {', '.join(absent[:_NAMES_LISTED])}{more}"
    return ""
