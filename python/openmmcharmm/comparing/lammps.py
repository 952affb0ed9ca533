"""Compares what a LAMMPS script has set up with a log's thermo output."""

from dataclasses import replace
from datetime import date
from typing import Any

from openmmcharmm.building import constraints
from openmmcharmm.comparing.comparison import compare
from openmmcharmm.comparing.results import Comparison
from openmmcharmm.errors import InputError
from openmmcharmm.files.lammps.assembly import CHARMM_COULOMB_CONSTANT, COULOMB_CONSTANTS, ENERGY_UNITS, held_by_shake
from openmmcharmm.files.lammps.formats.log import misfit, read_lammps_log, release_date
from openmmcharmm.files.lammps.partial import PartialState
from openmmcharmm.files.lammps.state import State
from openmmcharmm.files.text import Source
from openmmcharmm.model import Model

_CHARMM_CONSTANT_SINCE = date(2017, 6, 22)


def compare_lammps(state: State, model: Model, log: Source, platform: str, tolerance: Any, table: int) -> Comparison:
    cmap = next(((name, fix.is_in_total) for name, fix in state.fixes.items() if fix.style == "cmap"), ("", True))
    printed = read_lammps_log(log, table, *cmap, state.formats_output)
    if (held := held_by_shake(state, model)) is not None:
        model = constraints.without(model, constraints.Rigid(*held))
        printed.notes.append("The bonds and angles that fix shake holds are left out, as LAMMPS leaves them out.")
    if state.has_charmm_constant and (release_date(log) or date.max) < _CHARMM_CONSTANT_SINCE:
        constant = model.nonbonded.coulomb_constant * COULOMB_CONSTANTS["real"] / CHARMM_COULOMB_CONSTANT
        model = replace(model, nonbonded=replace(model.nonbonded, coulomb_constant=constant))
        printed.notes.append("The Coulomb constant is LAMMPS's own, which charmmfsw had before 22 June 2017.")
    factor = ENERGY_UNITS[state.units] * (len(state.atoms(state.place).ids) if state.normalises_output else 1)
    left_out = state.left_out() if isinstance(state, PartialState) else {}
    difference = misfit(state.counts_read, log)
    if state.random_at and not difference:
        difference = (
            f"line {state.random_at.line} places atoms at random, which each version of LAMMPS does its own way"
        )
    result = compare(model, printed, factor, platform, tolerance, (), difference, left_out)
    if left_out and not any(row.theirs or row.ours for row in result.rows):
        raise InputError(f"no term can be compared, for {next(iter(left_out.values()))}")
    return result
