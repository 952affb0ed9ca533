"""Compares a structure or a trajectory with the tables of CHARMM or NAMD."""

import logging
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from openmmcharmm.comparing import allowances
from openmmcharmm.comparing.causes import Evidence, with_causes
from openmmcharmm.comparing.replay import ProgramBehaviour, Replay, Restraints, possible_behaviours
from openmmcharmm.comparing.results import ComparedTerm, Comparison, Frames, in_kcal, rows_of, without
from openmmcharmm.energies.terms import Evaluation, background_energy, term_energies
from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm.formats.dcd import Dcd
from openmmcharmm.files.logs import Log, Mesh, RunLog
from openmmcharmm.model import Model
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.description import describe
from openmmcharmm.model.mixing import mix
from openmmcharmm.model.units import KCAL

_MOST_SEARCHED_SETUPS = 6
_CLOSE = 1e-3


@dataclass(frozen=True)
class Setup:
    """The system as it was for one table."""

    log: Log
    model: Model
    box: Reals | None
    """In the program's own orientation."""
    restraints: Restraints
    lacking: dict[str, str]
    misfit: str = ""
    """How the PSF differs from the log's counts."""


@dataclass(frozen=True)
class Structure:
    positions: Reals
    rounding: Reals | float
    table: int | None
    """The index of the table to which the log says that it belongs."""
    was_written: bool
    moved_by: str = ""


class RunComparer:
    def __init__(
        self,
        run: RunLog,
        set_up: Callable[[Log], Setup],
        platform: str,
        tolerance: float | None,
        parameter_files: list[str],
    ) -> None:
        self._run, self._set_up, self._platform, self._tolerance = run, set_up, platform, tolerance
        self._parameter_files = parameter_files

    def compare(self, structure: Structure, index: int, may_search: bool, wants_converged: bool) -> Comparison:
        result, found = self._table(structure, index, wants_converged)
        if may_search and not result.agrees:
            best = self._closest_table(structure, index, found)
            return result if best == index else self._table(structure, best, wants_converged)[0]
        return result

    def _table(self, structure: Structure, index: int, wants_converged: bool) -> tuple[Comparison, Evaluation]:
        setup = self._set_up(self._run.read(index))
        log = setup.log
        attempts: list[tuple[list[ComparedTerm], Evaluation, ProgramBehaviour, dict[str, float]]] = []
        is_known = structure.table == index
        is_rounded = structure.was_written if structure.table is not None else not log.is_first_state
        for behaviour in possible_behaviours(log, setup.model.nbthole is not None):
            if behaviour.misses_images and any(
                row.terms[0] not in ("vdw", "elec") for row in attempts[0][0] if not row.agrees
            ):
                continue
            replay = Replay(setup.model, log, setup.restraints, behaviour, self._platform)
            found = replay.evaluate(structure.positions, setup.box)
            rounding = allowances.for_rounded_coordinates(found, structure.rounding)
            margins = [rounding] * is_rounded
            rows = self._rows(setup, found, margins)
            if log.rigid_tolerance and not all(row.agrees for row in rows):
                rows = self._rows(setup, found, margins := [*margins, replay.for_rigid_tolerance(found)])
            if any(log.box_rounding) and setup.box is log.box and not all(row.agrees for row in rows):
                rows = self._rows(setup, found, [*margins, _for_rounded_cell(replay, structure.positions, log, found)])
            attempts.append((rows, found, behaviour, rounding))
            if all(row.agrees for row in rows):
                break
        rows, found, behaviour, rounding = min(attempts, key=lambda attempt: sum(not row.agrees for row in attempt[0]))
        if not (setup.misfit or structure.moved_by * is_known):
            setup, rows = _without_changed_terms(setup, rows)
        # The program's own input has no rounding to blame.
        could_round = {term: value / KCAL for term, value in rounding.items() if structure.table is None}
        volume = None if setup.box is None else abs(float(np.linalg.det(setup.box)))
        lacks_nbfix = [row.terms[0] for row in rows if not row.agrees] == ["vdw"] and self._agrees_without_nbfix(
            setup, behaviour, structure.positions, [rounding] * is_rounded
        )
        moved_by = structure.moved_by * is_known
        evidence = Evidence(self._parameter_files, volume, could_round, is_known, setup.misfit, moved_by, lacks_nbfix)
        rows = with_causes(rows, log, evidence)
        notes = _notes(setup, behaviour)
        if wants_converged and setup.model.nonbonded.elec == "pme":
            notes.append(self._mesh_note(setup))
        return self._result(setup, index, rows, found, notes), found

    def _agrees_without_nbfix(
        self, setup: Setup, behaviour: ProgramBehaviour, positions: Reals, margins: list[dict[str, float]]
    ) -> bool:
        sigma, epsilon = mix(*setup.model.wells())
        if np.array_equal(sigma, setup.model.sigma) and np.array_equal(epsilon, setup.model.epsilon):
            return False
        model = replace(setup.model, sigma=sigma, epsilon=epsilon)
        found = Replay(model, setup.log, setup.restraints, behaviour, self._platform).evaluate(positions, setup.box)
        return all(row.agrees for row in self._rows(setup, found, margins) if row.terms[0] == "vdw")

    def _rows(self, setup: Setup, found: Evaluation, margins: list[dict[str, float]]) -> list[ComparedTerm]:
        slack = allowances.by_term(setup.model, setup.log, found.energies, self._platform)
        slack = {term: value + sum(margin[term] for margin in margins) for term, value in slack.items()}
        rows = rows_of(setup.log, KCAL, without(found.energies, setup.lacking), slack, self._tolerance)
        if not rows:
            raise setup.log.place.error(
                f"no term can be compared, as {next(iter(setup.lacking.values()))} is not supported"
            )
        return rows

    def _result(
        self, setup: Setup, index: int, rows: list[ComparedTerm], found: Evaluation, notes: list[str]
    ) -> Comparison:
        log, terms, settings = setup.log, in_kcal(without(found.energies, setup.lacking)), describe(setup.model)
        settings |= {term: reason for term, reason in setup.lacking.items() if term in settings}
        if log.mesh and log.mesh.grid and setup.model.nonbonded.elec == "pme":
            settings["mesh"] = _described(log.mesh)
        if (mesh := log.dispersion_mesh) and mesh.grid and setup.model.nonbonded.vdw == "ljpme":
            settings["vdw mesh"] = _described(mesh)
        return Comparison(
            log.program, str(log.place), rows, terms, notes, setup.lacking, settings, self._run.number_of(index)
        )

    def _mesh_note(self, setup: Setup) -> str:
        plain = replace(setup.log, program="CHARMM", fixed_atoms=None, images=None)
        model, alpha = setup.model, setup.log.mesh.alpha if setup.log.mesh else math.inf
        assert setup.box is not None and model.box is not None
        start = model.positions @ np.linalg.solve(model.box, setup.box * np.sign(np.linalg.det(setup.box)))
        theirs = (
            Replay(model, plain, Restraints(), ProgramBehaviour(), self._platform)
            .evaluate(start, setup.box)
            .energies["elec"]
        )
        error = theirs + background_energy(model, setup.box, alpha) - term_energies(model, self._platform)["elec"]
        return f"{setup.log.program}'s Ewald sum is {error / KCAL:+.5f} from the converged one."

    def _closest_table(self, structure: Structure, start: int, found: Evaluation) -> int:
        """Only fixed atoms change the energies so much that a table needs an evaluation of its own to be recognised."""
        logging.getLogger(__name__).info("Looking for the table of these coordinates")
        evaluations = {self._run.tables[start].setup.fixed_atoms: found.energies}
        scores = {}
        for index in (start, *range(len(self._run.tables))):
            with suppress(InputError):
                log = self._run.read(index)
                if log.fixed_atoms not in evaluations and len(evaluations) < _MOST_SEARCHED_SETUPS:
                    evaluations[log.fixed_atoms] = {}
                    setup = self._set_up(log)
                    replay = Replay(setup.model, log, setup.restraints, possible_behaviours(log)[0], self._platform)
                    evaluations[log.fixed_atoms] = replay.evaluate(structure.positions, setup.box).energies
                if energies := evaluations.get(log.fixed_atoms):
                    scores[index] = _distance(log, energies)
        best = min(scores, key=lambda index: scores[index])
        return best if scores[best] < min(math.log(_CLOSE), scores[start] - 0.1) else start

    def compare_frames(self, trajectory: Dcd, progress: Callable[[int, int], None]) -> Comparison:
        tables, frames, unmatched = self._run.tables, Frames(), 0
        by_step = self._tables_by_step(trajectory)
        first, worst, current = None, dict[str, ComparedTerm](), None
        for count, frame in enumerate(trajectory.frames(tables[0].setup.box)):
            progress(count, trajectory.announced)
            if frame.step not in by_step:
                unmatched += 1
                continue
            log = self._run.read(by_step[frame.step])
            key = log.settings, log.fixed_atoms, (log.mesh, log.dispersion_mesh), possible_behaviours(log)[0]
            if current is None or current[0] != key:
                setup = self._set_up(log)
                current = key, setup, Replay(setup.model, log, setup.restraints, key[3], self._platform)
            setup = replace(current[1], log=log)
            box = setup.box if frame.box is None or setup.box is None else frame.box
            found = current[2].evaluate(frame.positions, box, is_start=False)
            rows = self._rows(setup, found, [allowances.for_rounded_coordinates(found, frame.rounding)])
            rows = with_causes(
                rows,
                log,
                Evidence(self._parameter_files, None if box is None else abs(float(np.linalg.det(box))), {}, True),
            )
            first = first or self._result(setup, by_step[frame.step], rows, found, _notes(setup, key[3]))
            frames.add(log.step, in_kcal(without(found.energies, setup.lacking)), rows)
            for row in rows:
                worst[row.label] = max(
                    worst.get(row.label, replace(row, step=log.step)), replace(row, step=log.step), key=_badness
                )
        if first is None:
            raise trajectory.place.error(
                f"none of its {unmatched} frames has a step for which {self._run.source.path} has a table"
            )
        notes = [f"Frames compared: {len(frames)}. Without a table in the log: {unmatched}.", *first.notes]
        return replace(
            first,
            rows=list(worst.values()),
            notes=notes,
            frames=frames,
            settings=first.settings | {"cell": "each frame's own"} if frame.box is not None else first.settings,
        )

    def _tables_by_step(self, trajectory: Dcd) -> dict[int, int]:
        lines, tables = self._run.source.lines, self._run.tables
        if tables[0].setup.program == "NAMD":
            return {table.step: index for index, table in reversed(list(enumerate(tables)))}
        # CHARMM's log counts from the start of this run, and its trajectory from that of the first.
        earlier = max(trajectory.first_step - trajectory.interval, 0)
        dynamics = [
            (i, table) for i, table in enumerate(tables) if lines[table.line - 1].lstrip()[:4].upper() == "DYNA"
        ]
        if dynamics and dynamics[0][1].step >= earlier:
            earlier = 0
        return {table.step + earlier: index for index, table in dynamics}


def _described(mesh: Mesh) -> str:
    return f"{' x '.join(map(str, mesh.grid or ()))}, order {mesh.order}, coefficient {mesh.alpha / 10:g}/Å"


def _badness(row: ComparedTerm) -> float:
    return abs(row.difference) / (row.allowed or 1e-300)


def _without_changed_terms(setup: Setup, rows: list[ComparedTerm]) -> tuple[Setup, list[ComparedTerm]]:
    """A command such as BLOCK changes only some bonded terms, and their energies show which."""
    command = setup.log.bonded_terms_changed_by
    changed = {term: command for row in rows if command and not row.agrees for term in row.terms}
    kept = [row for row in rows if not changed.keys() & set(row.terms)]
    return (replace(setup, lacking=changed | setup.lacking), kept) if kept else (setup, rows)


def _distance(log: Log, energies: dict[str, float]) -> float:
    """The mean logarithm of the relative differences, which one term that is off does not spoil."""
    pairs = [(entry.value, sum(energies[term] for term in entry.terms) / KCAL) for entry in log.entries]
    errors = [abs(theirs - ours) / (abs(theirs) + 1) + 1e-7 for theirs, ours in pairs if abs(theirs) + abs(ours) > 1e-3]
    return float(np.mean(np.log(errors or [1])))


def _for_rounded_cell(replay: Replay, positions: Reals, log: Log, found: Evaluation) -> dict[str, float]:
    assert log.box is not None
    margin = dict.fromkeys(found.energies, 0.0)
    for axis in np.flatnonzero(log.box_rounding):
        box = log.box.copy()
        box[axis] *= 1 + log.box_rounding[axis] / np.linalg.norm(box[axis])
        for term, energy in replay.evaluate(positions, box).energies.items():
            margin[term] += abs(energy - found.energies[term])
    return margin


def _notes(setup: Setup, behaviour: ProgramBehaviour) -> list[str]:
    log, fixed = setup.log, setup.restraints.fixed
    notes = [
        *log.notes,
        *(f"{place}: {text} is a setting that we do not know." for place, text in log.unknown_settings),
    ]
    did = "{}, as in {}.".format
    if behaviour.constrains:
        notes.append(
            did(f"{'Waters are' if log.rigid_bonds == 'water' else 'Bonds to hydrogen are'} rigid", log.program)
        )
    if behaviour.misses_nbthole:
        notes.append("NBTHOLE is left out, as this run's pair list has none of its pairs. The force field has them.")
    if behaviour.misses_images and log.images is not None:
        notes.append(did(f"Only the {len(log.images)} images that the run lists are counted", log.program))
    if fixed is not None and log.fixed_atoms and not log.fixed_atoms.keeps_terms:
        notes.append(did(f"The terms among the {fixed.sum()} fixed atoms are left out", log.program))
    if setup.restraints.extra:
        notes.append(did(f"The {sum(map(len, setup.restraints.extra.values()))} extraBonds are counted", log.program))
    if (
        log.mesh
        and setup.box is not None
        and abs(energy := background_energy(setup.model, setup.box, log.mesh.alpha)) > 1e-7
    ):
        notes.append(
            did(f"The {energy / KCAL:.5f} of a charged cell's neutralising background is left out", log.program)
        )
    return notes
