"""Guesses why terms differ, from which of them do and from what the log shows."""

from collections.abc import Sequence

from openmmcharmm.files.logs import Log

_NAMES_LISTED = 6


def likely_causes(
    differences: dict[tuple[str, ...], float], log: Log, parameter_files: Sequence[str]
) -> dict[tuple[str, ...], str]:
    """Takes ours minus theirs for each sum of terms that differs."""
    differing = {term for terms in differences if len(terms) <= 2 for term in terms}
    rigid_only = differing <= {"bond", "angle", "urey_bradley"}
    if not log.is_first_state:
        everywhere = "other coordinates: this table comes after steps of dynamics or minimisation"
    elif log.has_fixed_atoms:
        everywhere = f"fixed atoms: {log.program} leaves out the terms that have only fixed atoms"
    elif log.has_constraints and (rigid_only or "bond" in differing):
        everywhere = "constraints: the run has rigid bonds, which lose their energy and move the hydrogens"
    elif len(differing & {"bond", "angle", "dihedral", "vdw", "elec"}) >= 4 or (not differing and len(differences) > 1):
        everywhere = "other coordinates than the run's, or the same ones rounded (a PDB file has three decimals)"
    else:
        everywhere = ""
    if log.has_fixed_atoms and not log.is_first_state:
        everywhere += ", and has fixed atoms"
    return {terms: everywhere or _cause_of(terms, differing, log, parameter_files) for terms in differences}


def _cause_of(terms: tuple[str, ...], differing: set[str], log: Log, parameter_files: Sequence[str]) -> str:
    if len(terms) > 2:
        return (
            "the terms above" if differing else "a fix that adds energy, or other coordinates; print each term to tell"
        )
    if {"vdw", "elec"} <= differing and terms[0] in ("vdw", "elec"):
        return "another cell, cutoff or set of exclusions, or other coordinates of the solvent"
    if terms[0] == "elec":
        return "other charges, or another cell, dielectric or 1-4 scale"
    if log.program == "LAMMPS":
        return "other coefficients or constraints; are these the script and the variables that made the log?"
    given = {name.lower().removesuffix(".gz") for name in parameter_files}
    absent = [name for name in dict.fromkeys(log.parameter_files) if name not in given]
    cause = "a missing stream file with NBFIX terms" if terms[0] == "vdw" else "a missing stream file"
    cause += ", or parameter files in another order or version"
    if absent:
        more = f" and {len(absent) - _NAMES_LISTED} more" * (len(absent) > _NAMES_LISTED)
        cause += f"; the run also read {', '.join(absent[:_NAMES_LISTED])}{more}"
    return cause + ("; or constraints" if terms[0] in ("bond", "angle") else "")
