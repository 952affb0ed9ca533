"""CharmmFiles."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import openmm
from openmm import app, unit

from openmmcharmm.building import constraints as rigidity
from openmmcharmm.comparing import Comparison, compare
from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm import coordinates
from openmmcharmm.files.charmm.assembly import assemble, check_coordinates
from openmmcharmm.files.charmm.assignment import Assignment
from openmmcharmm.files.charmm.charmm_log import read_charmm_log
from openmmcharmm.files.charmm.namd_log import read_namd_log
from openmmcharmm.files.charmm.psf import Psf
from openmmcharmm.files.charmm.settings import Settings, with_exact_values
from openmmcharmm.files.charmm.streams import StreamReader
from openmmcharmm.files.kinds import Kind, kind_of
from openmmcharmm.files.logs import Log
from openmmcharmm.files.text import FileName, Source, as_source
from openmmcharmm.loading.base import LoadedFiles, energies_of, system_of
from openmmcharmm.model import Model, cells
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import DEGREE, KCAL, strip

_COORDINATE_READERS = {
    Kind.CRD: coordinates.read_crd,
    Kind.PDB: coordinates.read_pdb,
    Kind.NAMD_COORDINATES: coordinates.read_namd_binary,
}
_LOG_READERS = {Kind.CHARMM_LOG: read_charmm_log, Kind.NAMD_LOG: read_namd_log}


class CharmmFiles(LoadedFiles):
    """A PSF with its coordinates and parameters, and perhaps NAMD's .xsc and the log of CHARMM or NAMD.

    Files are recognised by their contents. Only the order of the parameter files matters: a later one overrides an
    earlier one. Nonbonded settings come from the log, or else from the last NONBONDED line, with PME if there is a
    cell.

    Args:
        box: three lengths, three lengths and three angles, or three vectors. Otherwise the cell comes from the .xsc,
            the log or the PDB file, in that order.
        table: which energy table of the log gives the settings and is compared, from 1, or from -1 at the end
    """

    def __init__(self, *files: FileName | Source, box: Any = None, table: int = 1) -> None:
        sources = [(kind_of(source), source) for source in map(as_source, files)]
        for kind, source in sources:
            if kind.name.startswith("LAMMPS"):
                raise source.at().error(f"a {kind.value} cannot be used with CHARMM's files")
        self._psf = Psf(_pick(sources, "PSF", [Kind.PSF], required=True)[0][1])
        kind, source = _pick(sources, "coordinate file", _COORDINATE_READERS, required=True)[0]
        found = _COORDINATE_READERS[kind](source)
        check_coordinates(self._psf, found)
        self._positions, self._box = found.positions, found.box

        reader = StreamReader()
        for source in (source for other, source in sources if other is Kind.PARAMETERS):
            reader.read(source)
        if not reader.parameters.files:
            raise InputError("no parameter file is among the files")
        self._parameter_files = reader.parameters.files
        self._assigned = Assignment(self._psf, reader.parameters)

        self._log: Log | None = None
        options = reader.parameters.options
        for log_kind, source in _pick(sources, "log", _LOG_READERS):
            self._log = _LOG_READERS[log_kind](source, table)
            if self._log.num_atoms not in (None, len(self._positions)):
                raise source.at().error(
                    f"this run had {self._log.num_atoms} atoms, but the PSF has {len(self._positions)}"
                )
            is_rounded = log_kind is Kind.CHARMM_LOG
            options = options | (with_exact_values(self._log.settings, options) if is_rounded else self._log.settings)
            self._box = self._log.box
        for _, source in _pick(sources, "cell file", [Kind.XSC]):
            self._box = coordinates.read_xsc(source)
        if box is not None:
            self._box = _read_box(box, symmetric=kind is Kind.CRD)
        self._settings = Settings(**options)
        if self._box is not None and self._log is None:
            self._settings = replace(self._settings, elec="pme", distance_dielectric=False)
        # Settings that we lack are refused only if the user does not replace them.
        self._model = self._assemble(Settings(program=self._settings.program), self._box)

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
    ) -> openmm.System:
        """Build a System. An option of None keeps what the files say, and the others are as in openmm.app.

        Args:
            nonbondedMethod: PME, CutoffPeriodic, CutoffNonPeriodic or NoCutoff. There is never a reaction field.
            vdw: truncate, vswitch or vfswitch
            elec: truncate, switch, shift, fshift or pme
        """
        model = self._with(nonbondedMethod, nonbondedCutoff, switchDistance, vdw, elec)
        rigid = rigidity.choose(model, constraints, rigidWater)
        return system_of(
            model, rigid, rigidWater, hydrogenMass, ewaldErrorTolerance, removeCMMotion, flexibleConstraints
        )

    def computeEnergies(self, platform: str = "Reference", **nonbonded: Any) -> dict[str, unit.Quantity]:
        """Each term and the total, with a converged Ewald sum. Takes createSystem()'s nonbonded options."""
        return energies_of(self._with(**nonbonded), platform)

    def compare(self, platform: str = "Reference", tolerance: Any = None, **nonbonded: Any) -> Comparison:
        """Set each term beside the log's. A tolerance replaces what the log's digits and PME grid allow."""
        if self._log is None:
            raise InputError("no log of CHARMM or NAMD is among the files")
        return compare(self._with(**nonbonded), self._log, KCAL, platform, tolerance, self._parameter_files)

    def _with(
        self,
        nonbondedMethod: Any = None,
        nonbondedCutoff: Any = None,
        switchDistance: Any = None,
        vdw: str | None = None,
        elec: str | None = None,
    ) -> Model:
        box, cutoff = self._box, strip(nonbondedCutoff, "length", "nonbondedCutoff")
        if nonbondedMethod not in (None, app.PME, app.CutoffPeriodic, app.CutoffNonPeriodic, app.NoCutoff):
            raise InputError(f"the nonbonded method {nonbondedMethod} is not supported")
        if nonbondedMethod is app.CutoffPeriodic and box is None:
            raise InputError("CutoffPeriodic needs a periodic cell; give a box")
        if nonbondedMethod is app.PME:
            elec = elec or "pme"
        elif nonbondedMethod is not None:
            elec = elec or self._settings.elec.replace("pme", "fshift")
            box = box if nonbondedMethod is app.CutoffPeriodic else None
            cutoff = math.inf if nonbondedMethod is app.NoCutoff else cutoff
        changes = {
            "cutoff": cutoff,
            "switch": strip(switchDistance, "length", "switchDistance"),
            "vdw": vdw,
            "elec": elec,
        }
        settings = replace(self._settings, **{name: value for name, value in changes.items() if value is not None})
        defaults = Settings()
        if box is self._box and (settings.e14fac, settings.nbxmod, settings.mixing) == (
            defaults.e14fac,
            defaults.nbxmod,
            defaults.mixing,
        ):
            return replace(self._model, nonbonded=settings.nonbonded(box is not None))
        return replace(self._assemble(settings, box), positions=self._model.positions)

    def _assemble(self, settings: Settings, box: Reals | None) -> Model:
        return assemble(self._psf, self._assigned, self._positions, box, settings)


def _pick(
    sources: list[tuple[Kind, Source]], name: str, kinds: Any, required: bool = False
) -> list[tuple[Kind, Source]]:
    found = [(kind, source) for kind, source in sources if kind in kinds]
    if len(found) > 1:
        raise InputError(f"there is more than one {name}: {', '.join(str(source.path) for _, source in found)}")
    if required and not found:
        raise InputError(f"no {name} is among the files: {', '.join(f'{s.path} is a {k.value}' for k, s in sources)}")
    return found


def _read_box(box: Any, symmetric: bool) -> Reals:
    items = list(box)
    lengths = np.array([strip(item, "length", "box") for item in items[:3]], dtype=float)
    if lengths.shape == (3, 3) and len(items) == 3:
        return lengths
    if lengths.shape != (3,) or len(items) not in (3, 6):
        raise InputError("a box needs three lengths, three lengths and three angles, or three vectors")
    degrees = [round(strip(angle, "angle", "box") / DEGREE, 10) for angle in items[3:]] or [90.0] * 3
    return cells.from_parameters(lengths, np.array(degrees), symmetric)
