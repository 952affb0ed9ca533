"""What each command of CHARMM's manual does to the terms of the force field. Names have four letters."""

from typing import Any, NamedTuple

from openmmcharmm.files.charmm.charmm_runs.command import Command
from openmmcharmm.files.charmm.force_field.settings import drude_wall
from openmmcharmm.files.text import real

REPRODUCED = {
    "OPEN", "READ", "STRE", "SET", "CALC", "INCR", "DECR", "IF", "ELSE", "GOTO", "RETU", "STOP", "NBON", "UPDA", "ENER",
    "MINI", "DYNA", "GETE", "CRYS", "IMAG", "SKIP", "SCAL", "COOR", "IC", "HBUI", "HYPE",
}  # fmt: skip
CHANGES_STRUCTURE = {"GENE", "PATC", "DELE", "JOIN", "LONE", "AUTO", "MKDR", "DRUD", "ANIS", "THOL", "ADD"}
HARMLESS = {
    # The language, and output.
    "BOML", "BOMB", "WRNL", "PRNL", "IOLE", "DIME", "IOFO", "CLOS", "REWI", "PRIN", "WRIT", "TITL", "ECHO", "IECH",
    "LABE", "ENDI", "SYST", "DEFI", "RENA", "TIME", "ATLI", "DATE", "LONG", "SHOR", "FORM", "OUTU", "SHOW", "END",
    "LOWE", "UPPE", "GET", "TRIM", "LET", "EVAL", "ENVI", "INQU", "BANN", "DEBU", "NOBO", "NOSA", "SPEC", "MEMO",
    "DEAD", "UNIT", "DRAW", "FLUS", "EXIT", "QUIT",
    # How the sums and the steps are done.
    "FAST", "RAND", "IRAN", "HBON", "HBTR", "DOMD", "OMM", "BLAD", "PARA", "PREF", "MTS", "NOSE", "TPCO", "ENSE",
    "REPD", "MOVE", "MC", "TAMD", "SGLD", "CMPI", "GPU", "HARD",
    # Analysis.
    "TEST", "ANAL", "CORR", "CORS", "VIBR", "MOLV", "QUIC", "Q", "INTE", "MONI", "TRAJ", "MERG", "NMR", "RDFS", "PROT",
    "SHEL", "PRES", "RISM", "PBEQ", "APBS", "GRAP", "WHAM", "RMSD", "CLUS", "DONO", "ACCE", "TRAV", "TREK", "LUPO",
    "FITC", "FITP", "GNN", "MKPR", "AIDX",
}  # fmt: skip
OWN_TERMS = {
    "CONS", "MMFP", "NOE", "PNOE", "RESD", "RGYR", "SBOU", "SHAK", "UMBR", "RXNC", "HQBM", "AFM", "TMDI", "PULL",
    "DMCO", "AXD", "EMAP", "ABPO", "GAMU", "DIMS", "RDC", "SSNM", "PNM", "EPMF", "PRIM", "GRID", "SHAP", "OLAP", "TORQ",
    "EDS", "GBSW", "GBMV", "GBOR", "GBIM", "GBIN", "SASA", "SASI", "RUSH", "MLTE",
}  # fmt: skip
"""Restraints, biases and solvent models, which CHARMM prints apart from the force field's terms."""
OPENS_BLOCK = {"MMFP", "NOE", "VIBR", "CORR", "NMR", "PBEQ", "RISM", "GRAP"}
"""The commands up to the next END are its own."""


class Change(NamedTuple):
    name: str
    terms: str
    may_change_bonded_terms: bool = False


_PAIRS = "vdw elec"
_QUANTUM = Change("QM/MM", _PAIRS, True)
_LEFT_OUT = {
    **dict.fromkeys(("MNDO", "QUAN", "SQUA", "SCCD", "QCHE", "QTUR", "GAME", "GAUS", "CADP", "DIES", "FLUC"), _QUANTUM),
    **{name[:4]: Change(name, _PAIRS, True) for name in ("BLOCK", "PERT", "TSM", "REPLICA", "MSCALE", "MMPT", "MRMD")},
    **{name[:4]: Change(name, _PAIRS, True) for name in ("RXMD", "CROSS", "IMPATCH", "MMFF", "CFF", "USE", "MLPS")},
    **{name[:4]: Change(name, _PAIRS) for name in ("BOUND", "LOOKUP", "NBACTIVE", "PHMD", "FOUR", "CNSPH")},
    **{name[:4]: Change(name, "elec") for name in ("EEF1", "FACTS", "SCPISM", "CHEQ", "PIPF", "MTP", "MTPL", "DCM")},
    **{name[:4]: Change(name, "vdw") for name in ("ETEN", "ETSR", "GOPAIR")},
    "VALB": Change("VALBOND", "angle"),
}
_SCALARS = {"CHAR": "elec", **dict.fromkeys(("RSCA", "EFFE", "RADI", "WCAD", "TYPE"), "vdw")}
_SKIPPED_TERMS = {
    "BOND": "bond", "ANGL": "angle", "UREY": "urey_bradley", "DIHE": "dihedral", "IMPR": "improper", "CMAP": "cmap",
    "VDW": "vdw", "IMNB": "vdw", **dict.fromkeys(("ELEC", "IMEL", "EWKS", "EWSE", "EWEX"), "elec"),
}  # fmt: skip


def change_by(command: Command) -> Change | None:
    """What it does to the usual terms, if that is something that we do not reproduce."""
    if command.name == "SCAL" and command.action in _SCALARS and not command.has("SHOW", "STAT", "STOR", "WRIT"):
        return Change(f"SCALAR {command.words[1]}", _SCALARS[command.action])
    return _LEFT_OUT.get(command.name)


def is_known(command: Command) -> bool:
    return any(command.name in names for names in (REPRODUCED, CHANGES_STRUCTURE, HARMLESS, OWN_TERMS, _LEFT_OUT))


def after_skip(skipped: frozenset[str], command: Command) -> frozenset[str]:
    """Takes and returns CHARMM's names of the energies that SKIPE has turned off."""
    is_skipping = True
    for word in (word[:4] for word in command.words[1:]):
        if word in ("INCL", "EXCL"):
            is_skipping = word == "INCL"
        elif word in ("ALL", "NONE"):
            skipped = frozenset(_SKIPPED_TERMS if (word == "ALL") == is_skipping else ())
        elif word in _SKIPPED_TERMS:
            skipped = skipped | {word} if is_skipping else skipped - {word}
    return skipped


def wall_of(command: Command) -> dict[str, Any]:
    """The option that HYPErpolarisability sets."""
    constant, start, power = (real(command.value(name) or "0", command.place) for name in ("KHYP", "RHYP", "HORD"))
    if constant and not (2 <= power <= 20 and start >= 0):
        raise command.place.error("HYPE needs an order HORD from 2 to 20, and RHYP not negative")
    return drude_wall(constant, start, power if constant else 0)


def terms_of(skipped: frozenset[str]) -> str:
    return " ".join(sorted({_SKIPPED_TERMS[name] for name in skipped}))
