"""LammpsFiles."""

from collections.abc import Mapping
from contextlib import closing, nullcontext
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import openmm
from openmm import unit

from openmmcharmm.building import constraints as rigidity
from openmmcharmm.comparing import Comparison
from openmmcharmm.comparing.lammps import compare_lammps
from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.kinds import Kind, kind_of
from openmmcharmm.files.lammps.assembly import assemble, held_by_shake
from openmmcharmm.files.lammps.formats.data import DataFile
from openmmcharmm.files.lammps.formats.log import misfit
from openmmcharmm.files.lammps.language.echo import scripts_of
from openmmcharmm.files.lammps.language.script import Command
from openmmcharmm.files.lammps.live.process import LammpsProcess
from openmmcharmm.files.lammps.live.state import LiveState
from openmmcharmm.files.lammps.partial import PartialState
from openmmcharmm.files.lammps.state import State
from openmmcharmm.files.lammps.structure import BONDED_KINDS
from openmmcharmm.files.nearby import Neighbourhood
from openmmcharmm.files.text import FileName, Source, as_source
from openmmcharmm.loading.base import LoadedFiles, energies_of, system_of
from openmmcharmm.model import Model
from openmmcharmm.model.description import describe

STYLES = (
    "units",
    "atom_style",
    "boundary",
    *(f"{kind}_style" for kind in BONDED_KINDS),
    "pair_style",
    "pair_modify",
    "kspace_style",
    "special_bonds",
    "dielectric",
    "cmap",
)
_MOST_SCRIPTS_TRIED = 5


class LammpsFiles(LoadedFiles):
    """A LAMMPS script, read up to its first run or minimisation, or a data file alone.

    A log stands for the script that it echoes, or else for the one beside it. If it has a style that is
    not supported, compare() leaves out those terms, and everything else is refused.

    Args:
        variables: as LAMMPS's -var sets them
        runSetup: whether an installed LAMMPS builds the structure, in a scratch folder. It is needed for a script that
            creates, deletes or moves atoms, or merges data files.
        styles: for a data file alone, the arguments of the commands that it needs, such as
            pair_style="lj/charmm/coul/long 8 10", and the file of fix cmap as `cmap`. The units are real, and the
            other styles are those that the file's comments name, unless they are given.
    """

    _log: Source | None = None
    _partial_model: Model | None = None

    def __init__(
        self,
        file: FileName | Source,
        variables: Mapping[str, object] | None = None,
        *,
        runSetup: bool = False,
        **styles: Any,
    ) -> None:
        if unknown := styles.keys() - set(STYLES):
            raise TypeError(f"unknown styles {sorted(unknown)}; the known ones are {', '.join(STYLES)}")
        source = as_source(file)
        if kind_of(source) is Kind.LAMMPS_DATA:
            self._state = State(source, variables or {})
            self._read_data_alone(DataFile(source), styles)
        elif styles:
            raise source.at().error(f"a script sets its own styles, so {', '.join(styles)} cannot be given")
        elif kind_of(source) is Kind.LAMMPS_LOG:
            self._log, self._state = source, _state_of_log(source, variables or {}, runSetup)
        else:
            self._state = _state_of(source, variables or {}, runSetup)
        if not isinstance(self._state, PartialState):
            self._model = assemble(self._state)
        elif (model := self._state.assemble_the_rest()) and self._state.refusals:
            self._partial_model = model
        else:
            self._model = model

    @cached_property
    def _model(self) -> Model:  # type: ignore[override]
        """Set at once, unless a log has styles that we lack. Then only compare() works."""
        assert isinstance(self._state, PartialState)
        raise next(iter(self._state.refusals.values()))

    @property
    def inputFiles(self) -> list[tuple[str, Path]]:
        """The role and the path of the log and of its script, if those were not given."""
        return [("log", self._log.path), ("script", Path(self._state.place.path))] if self._log else []

    def _read_data_alone(self, data: DataFile, given: dict[str, Any]) -> None:
        styles = {
            "units": "metal" if "units = metal" in data.source.lines[0] else "real",
            "atom_style": data.hints.get("atoms") or "full",
            **{f"{kind}_style": data.hints.get(f"{kind} coeffs") for kind in BONDED_KINDS},
            "kspace_style": "pppm 1e-4" if "coul/long" in given.get("pair_style", "") else None,
        } | given
        if "pair_style" not in styles:
            raise data.source.at().error("a data file holds no cutoffs; give its script instead, or its --pair-style")
        for name in STYLES:
            if styles.get(name):
                text = (
                    f'fix cmap all cmap "{Path(given[name]).resolve()}"' if name == "cmap" else f"{name} {styles[name]}"
                )
                self._state.execute(
                    Command(Place(f"the {name} for {data.source.path}"), text, self._state.script.variables)
                )
        self._state.read_data(data)

    def createSystem(
        self,
        constraints: Any = None,
        rigidWater: bool = False,
        *,
        shake: bool = False,
        hydrogenMass: Any = None,
        ewaldErrorTolerance: float | None = None,
        removeCMMotion: bool = True,
        flexibleConstraints: bool = False,
        cpuKernels: str = "plugin",
    ) -> openmm.System:
        """Build a System. With `shake`, the script's fix shake becomes constraints.

        cpuKernels is as for convertSystem(), and the rest as in openmm.app.
        """
        rigid = rigidity.choose(self._model, constraints, rigidWater)
        if shake:
            if (held := held_by_shake(self._state, self._model)) is None:
                raise InputError(
                    f"{self._state.place} has no fix shake before its first run; ask for other constraints"
                )
            rigid |= rigidity.Rigid(*held)
        settings = self._model.nonbonded
        if settings.elec == "switch" and self._model.atoms.charges.any():
            self._state.place.warn(
                "with coul/charmm, LAMMPS's forces are not the gradient of its energy between the two cutoffs. This "
                "System has the same energy and its true gradient, so its forces can differ by a fifth"
            )
        options = hydrogenMass, ewaldErrorTolerance, removeCMMotion, flexibleConstraints, cpuKernels
        return system_of(self._model, rigid, rigidWater or shake, *options)

    def computeEnergies(self, platform: str = "Reference") -> dict[str, unit.Quantity]:
        """The energy of each term and the total, with a converged Ewald sum and without SHAKE."""
        return energies_of(self._model, platform)

    def select(self, group: str) -> list[int]:
        """The indices of the atoms in one of the script's groups. A TIP4P site goes with its oxygen."""
        sites = self._model.average_sites.atoms
        chosen = np.zeros(len(self._model.positions), dtype=bool)
        members = self._state.groups.members(group, self._state.atoms(self._state.place), Place(self._state.place.path))
        chosen[np.delete(np.arange(len(chosen)), sites[:, 0])] = members
        chosen[sites[:, 0]] = chosen[sites[:, 1]]
        return np.flatnonzero(chosen).tolist()

    def describeSettings(self) -> dict[str, str]:
        """The forms and distances of vdw and elec, and the cell."""
        return describe(self._model)

    def compare(
        self, log: FileName | Source | None = None, platform: str = "Reference", tolerance: Any = None, table: int = 1
    ) -> Comparison:
        """Set each term beside a log's thermo output. `table` counts its lines from 1, or from -1 at the end."""
        if (log := self._log if log is None else log) is None:
            raise InputError("no log of LAMMPS is among the files")
        return compare_lammps(
            self._state, self._partial_model or self._model, as_source(log), platform, tolerance, table
        )


def _state_of(script: Source, variables: Mapping[str, object], runs_setup: bool, log: Source | None = None) -> State:
    with closing(LammpsProcess()) if runs_setup else nullcontext() as lammps:
        state = LiveState(script, variables, lammps) if lammps else (PartialState if log else State)(script, variables)
        state.near = Neighbourhood(log.path) if log else None
        for command in state.script.commands(script):
            state.execute(command)
        if isinstance(state, LiveState):
            state.finish()
    return state


def _state_of_log(log: Source, variables: Mapping[str, object], runs_setup: bool) -> State:
    """That of the likeliest script whose data file fits the log."""
    outcomes: list[State | InputError] = []
    for script in islice(scripts_of(log), _MOST_SCRIPTS_TRIED):
        try:
            outcomes.append(state := _state_of(script, variables, runs_setup, log))
        except InputError as error:
            outcomes.append(error)
            break
        if not misfit(state.counts_read, log):
            return state
    if not outcomes:
        raise log.at().error("it does not echo the whole script, and there is none beside it; give the script too")
    if isinstance(outcomes[0], InputError):
        raise outcomes[0]
    log.at().warn(misfit(outcomes[0].counts_read, log))
    return outcomes[0]
