"""Compares loaded files with the log of CHARMM or NAMD that is among them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from openmmcharmm.comparing.comparison import checked_tolerance
from openmmcharmm.comparing.replay import Restraints
from openmmcharmm.comparing.results import Comparison
from openmmcharmm.comparing.runs import RunComparer, Setup, Structure
from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm.assembly import assemble
from openmmcharmm.files.charmm.conditions import Conditions, overridden
from openmmcharmm.files.charmm.counts import counts_of, misfit
from openmmcharmm.files.charmm.fixed_atoms import fixed_in_charmm, fixed_in_namd
from openmmcharmm.files.charmm.force_field.assignment import Assignment
from openmmcharmm.files.charmm.force_field.settings import Settings
from openmmcharmm.files.charmm.formats.psf import Psf
from openmmcharmm.files.charmm.inputs import Inputs
from openmmcharmm.files.charmm.namd_runs.extra_bonds import read_extra_bonds
from openmmcharmm.files.logs import Log, StoredTable
from openmmcharmm.model.arrays import Reals


@dataclass(frozen=True)
class CharmmComparer:
    psf: Psf
    assigned: Assignment
    positions: Reals
    platform: str
    tolerance: Any
    wants_converged: bool
    nonbonded: dict[str, Any]
    """The options that replace the log's."""

    def compare(self, conditions: Conditions | None, progress: Callable[[int, int], None]) -> Comparison:
        if conditions is None or conditions.inputs.run is None:
            raise InputError("no log of CHARMM or NAMD is among the files")
        inputs, state = conditions.inputs, conditions.inputs.state

        def set_up(log: Log) -> Setup:
            settings, box = overridden(*conditions.at(log), **self.nonbonded)
            model = assemble(self.psf, self.assigned, self.positions, box, _computable(settings))
            return Setup(
                log,
                model,
                box,
                self._restraints(log, inputs),
                dict(settings.lacking),
                misfit(counts_of(self.psf.source), log),
            )

        tolerance, files = checked_tolerance(self.tolerance), inputs.reader.lines.files
        comparer = RunComparer(conditions.inputs.run, set_up, self.platform, tolerance, files)
        if (trajectory := inputs.trajectory) is not None:
            if trajectory.num_atoms != len(self.positions):
                raise trajectory.place.error(
                    f"it has {trajectory.num_atoms} atoms, but the PSF has {len(self.positions)}"
                )
            return comparer.compare_frames(trajectory, progress)
        structure = Structure(
            self.positions,
            conditions.coordinates.rounding,
            state.table if state else None,
            bool(state and state.was_written),
            state.moved_by if state else "",
        )
        return comparer.compare(structure, conditions.table, inputs.table is None, self.wants_converged)

    def compare_stored_table(self, log: Log, settings: Settings, box: Reals | None, files: list[str]) -> Comparison:
        """For a pickle of the first release."""
        settings, box = overridden(settings, box, **self.nonbonded)
        setup = Setup(log, assemble(self.psf, self.assigned, self.positions, box, settings), box, Restraints(), {})
        comparer = RunComparer(
            StoredTable(log), lambda _: setup, self.platform, checked_tolerance(self.tolerance), files
        )
        return comparer.compare(Structure(self.positions, 0.0, None, False), 0, False, self.wants_converged)

    def _restraints(self, log: Log, inputs: Inputs) -> Restraints:
        count, fixed = len(self.positions), None
        if log.fixed_atoms is not None and log.program == "CHARMM":
            fixed = fixed_in_charmm(log.fixed_atoms, self.psf, self.assigned, self.positions)
        elif log.fixed_atoms is not None and (log.rigid_bonds or not log.fixed_atoms.keeps_terms):
            fixed = fixed_in_namd(
                log.fixed_atoms, inputs.configuration, lambda name: inputs.open(name, "fixed atoms"), count
            )
        extra_bonds = [inputs.open(name, "extraBonds") for name in inputs.named.extra_bonds]
        return Restraints(fixed, read_extra_bonds(extra_bonds, count))


def _computable(settings: Settings) -> Settings:
    """With a plain cutoff in place of whatever we lack."""
    terms = dict(settings.lacking)
    return replace(settings, lacking=(), **{term: "truncate" for term in ("vdw", "elec") if term in terms})  # type: ignore[arg-type]
