"""The coordinates, the cell and the nonbonded settings that are in force, out of all the places that can give them."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from openmm import app

from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm.charmm_runs import charmm_gui, images
from openmmcharmm.files.charmm.charmm_runs.script import Variables
from openmmcharmm.files.charmm.force_field.settings import Settings, settings_from, with_exact_values
from openmmcharmm.files.charmm.formats import coordinates
from openmmcharmm.files.charmm.formats.cell_files import Cell, read_charmm_gui_cell, read_xsc
from openmmcharmm.files.charmm.formats.dcd import Dcd
from openmmcharmm.files.charmm.inputs import CHARMM_COORDINATES, Inputs
from openmmcharmm.files.kinds import Kind, kind_of
from openmmcharmm.files.logs import Log
from openmmcharmm.files.text import Source
from openmmcharmm.model import Model, cells
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.elements import waters
from openmmcharmm.model.units import DEGREE, strip

_COORDINATE_READERS = {
    Kind.CRD: coordinates.read_crd,
    Kind.PDB: coordinates.read_pdb,
    Kind.CHARMM_RESTART: coordinates.read_restart,
    Kind.NAMD_COORDINATES: coordinates.read_namd_binary,
}
_FEWEST_WATERS_OF_A_SOLVENT = 20


class Conditions:
    def __init__(self, inputs: Inputs, box: Any) -> None:
        self.inputs = inputs
        self.coordinates = self._read_coordinates()
        self.table = inputs.table if inputs.table is not None else self._own_table()
        self.log = inputs.run.read(self.table) if inputs.run else None
        is_symmetric = inputs.coordinates is not None and kind_of(inputs.coordinates) in CHARMM_COORDINATES
        self._cell = None if box is None else Cell(_read_box(box, is_symmetric))
        if self._cell is None and inputs.cell is not None:
            is_xsc = kind_of(inputs.cell) is Kind.XSC
            is_symmetric &= inputs.coordinates is not None and inputs.coordinates.path.parent.name != "openmm"
            self._cell = read_xsc(inputs.cell) if is_xsc else read_charmm_gui_cell(inputs.cell, is_symmetric)
            self._check_named_cell(inputs.cell)
        elif self._cell is None and is_symmetric and self.coordinates.box is not None:
            # A restart file has every digit of the cell.
            self._cell = Cell(self.coordinates.box) if self.log is None or self.log.box is not None else None

    def _own_table(self) -> int:
        """That of the coordinates, or else the first that has their number of atoms."""
        if self.inputs.state or self.inputs.run is None:
            return self.inputs.state.table if self.inputs.state else 0
        count = len(self.coordinates.positions)
        tables = enumerate(self.inputs.run.tables)
        return next((index for index, table in tables if dict(table.setup.counts).get("atoms", count) == count), 0)

    def _read_coordinates(self) -> coordinates.Coordinates:
        source, trajectory = self.inputs.coordinates, self.inputs.trajectory
        if source is None:
            assert trajectory is not None
            return coordinates.read_frame(trajectory)
        if kind_of(source) is Kind.CHARMM_BINARY:
            return coordinates.read_frame(Dcd(source.path), self.inputs.frame)
        if kind_of(source) not in _COORDINATE_READERS:
            raise source.at().error(f"expected coordinates, but this is a {kind_of(source).value}")
        return _COORDINATE_READERS[kind_of(source)](source)

    def _check_named_cell(self, source: Source) -> None:
        """The file has more digits than the log, but a later run may have written over it."""
        inputs, box = self.inputs, self._cell.box if self._cell else None
        if self.log and inputs.state and not (inputs.is_cell_given or inputs.state.was_written):
            logged = self.log.box
            if (box is None) != (logged is None) or (
                box is not None and logged is not None and not np.allclose(box, logged, rtol=1e-5)
            ):
                source.at().warn("this is no longer the cell that the run started from, so the log's is used")
                self._cell = None
        if self._cell is not None and ("cell", source.path) not in inputs.used:
            inputs.used.append(("cell", source.path))

    def _take_images(self, log: Log) -> dict[str, Any]:
        """Gives the log the cell and the translations of its image file, or returns what is lacking."""
        if log.image_file is None:
            return {}
        name, values = log.image_file
        try:
            translations = images.read_translations(self.inputs.open(name, "images"), Variables(values))
        except images.RotationError:
            return {"lacks images": ("vdw elec", "an image that is more than a translation")}
        log.box = images.lattice_of(translations)
        log.images = translations if log.box is None else np.round(translations @ np.linalg.inv(log.box)).astype(float)
        return {}

    def at(self, log: Log | None) -> tuple[Settings, Reals | None]:
        inputs = self.inputs
        options, script = inputs.reader.lines.options, inputs.reader.script
        if log is not None:
            options = options | self._take_images(log)
            box = log.box
            options = options | with_exact_values(log.settings, options) if log.program == "CHARMM" else log.settings
            if log.mesh is not None and self._cell is not None and self._cell.origin is not None:
                log.mesh = replace(log.mesh, origin=self._cell.origin)
        elif inputs.has_configuration:
            options, box = inputs.configuration.options(), None if self._cell else inputs.configuration.box()
        else:
            options = options | (charmm_gui.OPTIONS if inputs.is_download else {}) | script.options
            box = self.coordinates.box if script.box is None and not script.psf else script.box
        box = box if self._cell is None else self._cell.box
        if (
            box is not None
            and log is None
            and not (inputs.has_configuration or script.options or script.box is not None)
        ):
            options = options | {"uses_ewald": True, "distance_dielectric": False, "vdw_by_groups": False}
        return settings_from(options), box


def overridden(
    settings: Settings,
    box: Reals | None,
    nonbondedMethod: Any = None,
    nonbondedCutoff: Any = None,
    switchDistance: Any = None,
    vdw: str | None = None,
    elec: str | None = None,
) -> tuple[Settings, Reals | None]:
    cutoff = strip(nonbondedCutoff, "length", "nonbondedCutoff")
    if nonbondedMethod not in (None, app.PME, app.CutoffPeriodic, app.CutoffNonPeriodic, app.NoCutoff):
        raise InputError(f"the nonbonded method {nonbondedMethod} is not supported")
    if nonbondedMethod is app.CutoffPeriodic and box is None:
        raise InputError("CutoffPeriodic needs a periodic cell; give a box")
    replaced = {term for term, form in (("vdw", vdw), ("elec", elec)) if form or nonbondedMethod is app.NoCutoff}
    if nonbondedMethod is app.PME:
        elec, replaced = elec or "pme", replaced | {"elec"}
    elif nonbondedMethod is not None:
        elec = elec or settings.elec.replace("pme", "fshift")
        box = box if nonbondedMethod is app.CutoffPeriodic else None
        cutoff = math.inf if nonbondedMethod is app.NoCutoff else cutoff
    changes = {"cutoff": cutoff, "switch": strip(switchDistance, "length", "switchDistance"), "vdw": vdw, "elec": elec}
    lacking = tuple(entry for entry in settings.lacking if entry[0] not in replaced)
    return replace(
        settings, lacking=lacking, **{name: value for name, value in changes.items() if value is not None}
    ), box


def warn_of_a_lost_cell(model: Model, psf: Source) -> None:
    if model.box is None and (count := len(waters(model))) >= _FEWEST_WATERS_OF_A_SOLVENT:
        psf.at().warn(
            f"this system has {count} waters but no cell, so it is a droplet. For a periodic one give its box, "
            "its .xsc file, or CHARMM-GUI's sysinfo.dat or step3_pbcsetup.str"
        )


def _read_box(box: Any, symmetric: bool) -> Reals:
    items = list(box)
    lengths = np.array([strip(item, "length", "box") for item in items[:3]], dtype=float)
    if lengths.shape == (3, 3) and len(items) == 3:
        return lengths
    if lengths.shape != (3,) or len(items) not in (3, 6):
        raise InputError("a box needs three lengths, three lengths and three angles, or three vectors")
    degrees = [round(strip(angle, "angle", "box") / DEGREE, 10) for angle in items[3:]] or [90.0] * 3
    return cells.from_parameters(lengths, np.array(degrees), symmetric)
