"""Where CHARMM and NAMD read the same files differently. docs/charmm.md has the same table in words."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rules:
    program: str
    coulomb_constant: float
    """In kcal Å/(mol e²)."""
    separate_dihedral_line_replaces_series: bool
    """Only adjacent lines make a series. Otherwise a line replaces just the term with its multiplicity, anywhere."""
    later_zero_multiplicity_is_constant: bool
    """Multiplicity 0 is K(phi - d)², but may be a plain K after the first term of a series."""
    first_wildcard_entry_wins: bool
    """Otherwise the patterns have a fixed order, or with FLEX the last entry with the fewest X wins."""
    nonbonded_lines_apply_in_order: bool
    """Otherwise a type's own line wins over any pattern."""
    nbfix_has_wildcards: bool
    read_without_append_starts_anew: bool
    reads_past_end: bool
    counts_repeated_improper_once: bool
    """Both count a dihedral once that the PSF repeats."""
    bond_without_force_excludes: bool
    repeated_multiplicity_adds: bool = False
    """Within a series, and unless the parameters are read with FLEX. Otherwise the later line wins."""


CHARMM = Rules(
    program="CHARMM",
    coulomb_constant=332.0716,
    separate_dihedral_line_replaces_series=True,
    later_zero_multiplicity_is_constant=True,
    first_wildcard_entry_wins=False,
    nonbonded_lines_apply_in_order=True,
    nbfix_has_wildcards=True,
    read_without_append_starts_anew=True,
    reads_past_end=False,
    counts_repeated_improper_once=False,
    bond_without_force_excludes=True,
    repeated_multiplicity_adds=True,
)
NAMD = Rules(
    program="NAMD",
    coulomb_constant=332.0636,
    separate_dihedral_line_replaces_series=False,
    later_zero_multiplicity_is_constant=False,
    first_wildcard_entry_wins=True,
    nonbonded_lines_apply_in_order=False,
    nbfix_has_wildcards=False,
    read_without_append_starts_anew=False,
    reads_past_end=True,
    counts_repeated_improper_once=True,
    bond_without_force_excludes=False,
)
RULES = {rules.program: rules for rules in (CHARMM, NAMD)}
