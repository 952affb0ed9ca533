"""CharmmFiles."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import openmm
from openmm import unit

from openmmcharmm.building import constraints as rigidity
from openmmcharmm.comparing import Comparison
from openmmcharmm.comparing.causes import OTHER_COORDINATES
from openmmcharmm.comparing.charmm import CharmmComparer
from openmmcharmm.errors import InputError, InputWarning
from openmmcharmm.files.charmm.assembly import assemble, check_coordinates
from openmmcharmm.files.charmm.charmm_runs.selection import select_atoms
from openmmcharmm.files.charmm.conditions import Conditions, overridden, warn_of_a_lost_cell
from openmmcharmm.files.charmm.counts import counts_of, misfit
from openmmcharmm.files.charmm.force_field import rules
from openmmcharmm.files.charmm.force_field.assignment import Assignment, differences
from openmmcharmm.files.charmm.force_field.settings import Settings
from openmmcharmm.files.charmm.formats.psf import Psf
from openmmcharmm.files.charmm.inputs import Inputs
from openmmcharmm.files.text import FileName, Source
from openmmcharmm.loading.base import LoadedFiles, energies_of, system_of
from openmmcharmm.model import Model
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.description import describe

_MOST_OTHER_COORDINATES = 3


class CharmmFiles(LoadedFiles):
    """A PSF with its coordinates, parameters and cell, or whatever names them.

    That is the log of CHARMM or NAMD, a NAMD configuration, a CHARMM script or a CHARMM-GUI folder. A file that is
    given wins over one that is named. Files are recognised by their contents, and only the order of the parameter files
    matters. Nonbonded settings come from the log, configuration or script, or else from the last NONBONDED line, with
    PME if there is a cell. With a DCD trajectory, compare() takes every frame.

    Args:
        box: three lengths, three lengths and three angles, or three vectors. Otherwise the cell comes from a cell file,
            the log, configuration or script, or the PDB file, in that order.
        table: which energy table of the log gives the settings and is compared, from 1, or from -1 at the end. By
            default it is the one that belongs to the coordinates.
    """

    _conditions: Conditions | None = None
    _given_box: Any = None

    def __init__(self, *files: FileName | Source, box: Any = None, table: int | None = None) -> None:
        inputs = Inputs(files, table)
        assert inputs.psf is not None
        self._given_box = box
        self._psf, self._conditions = Psf(inputs.psf), Conditions(inputs, box)
        check_coordinates(self._psf, self._conditions.coordinates)
        self._positions, self._log = self._conditions.coordinates.positions, self._conditions.log
        if self._log is not None and (difference := misfit(counts_of(inputs.psf), self._log)):
            if dict(self._log.counts).get("atoms", len(self._positions)) != len(self._positions):
                raise self._log.place.error(difference)
            self._log.place.warn(difference)
        self._settings, self._box = self._conditions.at(self._log)
        self._assigned = self._assign(inputs)
        self._model = self._assemble()
        if self._log is None and not inputs.has_configuration:
            warn_of_a_lost_cell(self._model, inputs.psf)

    def _assemble(self) -> Model:
        """With the default cutoffs, as those that we cannot use are refused only if the user does not replace them."""
        kept = {name: getattr(self._settings, name) for name in ("e14fac", "nbxmod", "mixing", "program", "has_tip4p")}
        return assemble(self._psf, self._assigned, self._positions, self._box, Settings(**kept))

    def _assign(self, inputs: Inputs) -> Assignment:
        lines = inputs.reader.lines
        lines.is_flexible |= self._log is not None and self._log.reads_flexibly
        own = rules.NAMD if lines.is_xplor else rules.RULES[self._settings.program]
        assigned, differing = Assignment(self._psf, lines, own), []
        if self._log is None and own is rules.CHARMM:
            with suppress(InputError):
                differing = differences(assigned, Assignment(self._psf, lines, rules.NAMD))
        if differing:
            cause = f"CHARMM and NAMD give its {' and '.join(differing)} different parameters from these files"
            self._psf.source.at().warn(f"{cause}. CHARMM's are used; for NAMD's, give its log or configuration too")
        return assigned

    @property
    def inputFiles(self) -> list[tuple[str, Path]]:
        """The role and the path of each file that was used."""
        return list(self._conditions.inputs.used) if self._conditions else []

    def describeSettings(self, **nonbonded: Any) -> dict[str, str]:
        """The forms and distances of vdw and elec, and the cell. Takes createSystem()'s nonbonded options."""
        return describe(self._with(**nonbonded))

    def select(self, selection: str) -> list[int]:
        """The indices of the atoms in a selection in CHARMM's language, such as `segid PROA .and. resid 1:9`."""
        types = np.array(self._assigned.type_names)[self._assigned.atom_types]
        return select_atoms(selection, self._psf, types, self._positions)

    def createSystem(
        self,
        nonbondedMethod: Any = None,
        nonbondedCutoff: Any = None,
        switchDistance: Any = None,
        constraints: Any = None,
        rigidWater: bool = True,
        *,
        vdw: str | None = None,
        elec: str | None = None,
        hydrogenMass: Any = None,
        ewaldErrorTolerance: float | None = None,
        removeCMMotion: bool = True,
        flexibleConstraints: bool = False,
        cpuKernels: str = "plugin",
    ) -> openmm.System:
        """Build a System. An option of None keeps what the files say, and the others are as in openmm.app.

        Args:
            nonbondedMethod: PME, CutoffPeriodic, CutoffNonPeriodic or NoCutoff. There is never a reaction field.
            vdw: truncate, vswitch, vfswitch, vshift or ljpme
            elec: truncate, switch, shift, fshift, fswitch or pme
            cpuKernels: "plugin" or "openmm", as for convertSystem()
        """
        model = self._with(nonbondedMethod, nonbondedCutoff, switchDistance, vdw, elec)
        rigid = rigidity.choose(model, constraints, rigidWater)
        return system_of(
            model, rigid, rigidWater, hydrogenMass, ewaldErrorTolerance, removeCMMotion, flexibleConstraints, cpuKernels
        )

    def computeEnergies(self, platform: str = "Reference", **nonbonded: Any) -> dict[str, unit.Quantity]:
        """Each term and the total, with a converged Ewald sum. Takes createSystem()'s nonbonded options."""
        return energies_of(self._with(**nonbonded), platform)

    def compare(
        self,
        platform: str = "Reference",
        tolerance: Any = None,
        *,
        converged: bool = False,
        progress: Callable[[int, int], None] = lambda done, total: None,
        **nonbonded: Any,
    ) -> Comparison:
        """Set each term beside the log's, computed as its program did.

        Args:
            tolerance: replaces what the log's digits and the program's arithmetic allow
            converged: whether to note how far the log's Ewald sum is from the converged one
            progress: is told how many frames of a trajectory are done, and how many it announces
        """
        comparer = CharmmComparer(self._psf, self._assigned, self._positions, platform, tolerance, converged, nonbonded)
        if self._conditions is None and self._log is not None:
            return comparer.compare_stored_table(self._log, self._settings, self._box, vars(self)["_parameter_files"])
        result = comparer.compare(self._conditions, progress)
        # A later run has often written over the restart file that this one started from.
        has_moved = any(row.cause.startswith(OTHER_COORDINATES) for row in result.rows)
        for other in self._with_other_coordinates() if has_moved else ():
            with suppress(InputError):
                if (again := other.compare(platform, tolerance, converged=converged, **nonbonded)).agrees:
                    first, second = (dict(files.inputFiles)["coordinates"] for files in (self, other))
                    return replace(
                        again, notes=[f"{first} does not fit its table, so {second} is compared.", *again.notes]
                    )
        return result

    def _with_other_coordinates(self) -> Iterator["CharmmFiles"]:
        others = self._conditions.inputs.with_other_coordinates() if self._conditions else iter(())
        for files in islice(others, _MOST_OTHER_COORDINATES):
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", InputWarning)
                    other = CharmmFiles(*files, box=self._given_box)
            except InputError:
                continue
            yield other

    def _for_frames(self, **nonbonded: Any) -> tuple[Model, Reals | None]:
        return self._with(**nonbonded), self._box

    def _with(self, *arguments: Any, **nonbonded: Any) -> Model:
        for place, text in self._log.unknown_settings if self._log else ():
            raise place.error(f"{text} is a setting that we do not know, and might change the energy")
        if self._log and self._log.hidden_from:
            self._log.hidden_from.warn("PRNLEV hides commands from here on, so one that changes the energy is not seen")
        if self._log and self._log.box is None and self._log.images is not None and len(self._log.images):
            raise self._log.place.error("images that do not fill space in all three directions are not supported")
        settings, box = overridden(self._settings, self._box, *arguments, **nonbonded)
        return replace(
            self._model, box=None if box is None else self._model.box, nonbonded=settings.nonbonded(box is not None)
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._conditions is None:
            # The first release kept a Model with the default exclusions and mixing.
            self._model = self._assemble()
