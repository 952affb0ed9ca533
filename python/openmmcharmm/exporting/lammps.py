"""The script, the data file and the CMAP file."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import openmm
from openmm import app

from openmmcharmm.building.constraints import Rigid
from openmmcharmm.errors import InputError
from openmmcharmm.exporting import bonded, pairs
from openmmcharmm.exporting.bonded import Section, number
from openmmcharmm.exporting.from_system import model_of
from openmmcharmm.files.text import FileName
from openmmcharmm.files.writing import write_whole
from openmmcharmm.model import Model, bondgraph, cells
from openmmcharmm.model.arrays import Integers, Reals, vectors_of
from openmmcharmm.model.mixing import mix
from openmmcharmm.model.units import ANGSTROM, KCAL, plain

SCRIPT, DATA, MAPS = "in.lammps", "system.data", "maps.cmap"
_ROWS_AT_ONCE = 50_000


def writeLammpsFiles(
    system: openmm.System, topology: app.Topology, positions: Any, folder: FileName, boxVectors: Any = None
) -> list[Path]:
    """Write in.lammps, its data file and any CMAP file, and return their paths. LAMMPS gives them the System's energy.

    Whatever LAMMPS cannot hold exactly raises InputError, and then nothing is written. Constraints become fix shake.
    Barostats and thermostats are not written.

    Args:
        system: any System whose forces LAMMPS has, converted or not
        topology: for the bonds, from which LAMMPS takes its exclusions
        boxVectors: by default the System's
    """
    box = vectors_of(
        plain(system.getDefaultPeriodicBoxVectors()) if boxVectors is None else boxVectors, "boxVectors", 3
    )
    model, rigid = model_of(system, topology, vectors_of(positions, "positions", system.getNumParticles()), box)
    return write_whole(Path(folder), LammpsInput(model, rigid).files())


class LammpsInput:
    def __init__(self, model: Model, rigid: Rigid) -> None:
        for is_there, what in [
            (len(model.drudes), "Drude particles"),
            (not model.atoms.masses.all(), "lone pairs or other particles without mass"),
            (len(model.morse_bonds), "Morse bonds"),
            (len(model.harmonic_dihedrals), "harmonic dihedrals"),
            (model.epsilon.min() < 0, "an NBFIX whose well depth is positive"),
        ]:
            if is_there:
                raise InputError(f"LAMMPS input cannot be written for {what}")
        self._model, self._style = model, pairs.pair_style(model)
        bonds, angles = bonded.bonds_and_angles(model, rigid)
        self._pairs = pairs.pairs_14(model, bonds.atoms, self._style)
        self._types, self._table14 = pairs.atom_types(model, self._pairs.weighted)
        dihedrals = bonded.dihedrals(model, bonds.atoms, self._pairs.weighted)
        sections = {"bond": bonds, "angle": angles, "dihedral": dihedrals, "improper": bonded.impropers(model)}
        self._sections = {kind: section for kind, section in sections.items() if len(section.atoms)}
        self._cmaps, self._grids = bonded.cmaps(model)
        self._examples = np.unique(self._types, return_index=True)[1]
        self._bonds = bonds.atoms

    def files(self, is_check: bool = False) -> dict[str, Any]:
        """For a check, the Ewald sum is converged and nothing is held rigid."""
        maps = "".join(
            f"\n# Map {n}\n" + _rows(grid.reshape(-1, 6), "%.14g " * 6) for n, grid in enumerate(self._grids, 1)
        )
        texts: dict[str, Any] = {SCRIPT: "\n".join([*self._script(is_check), ""]), DATA: self._data()}
        return texts | ({MAPS: f"# UNITS: real\n{maps}"} if maps else {})

    def _script(self, is_check: bool) -> Iterator[str]:
        settings, style, (lj, coulomb) = self._model.nonbonded, self._style, self._pairs.special
        yield from ("# Written by openmm-charmm.", "units real", "atom_style full")
        yield "boundary s s s" if self._model.box is None else "boundary p p p"
        yield f"pair_style {style.name} {' '.join(map(number, style.distances))}"
        yield (
            "pair_modify mix arithmetic"
            + " shift yes" * (settings.vdw == "shift")
            + " tail yes" * settings.dispersion_correction
        )
        yield from (f"{kind}_style {section.style}" for kind, section in self._sections.items())
        yield f"special_bonds lj 0 0 {number(lj)} coul 0 0 {number(coulomb)}"
        if number(style.dielectric) != "1":
            yield from (
                "# This gives the force field's own Coulomb constant.",
                f"dielectric {number(style.dielectric)}",
            )
        yield from (f"fix cmap all cmap {MAPS}", "fix_modify cmap energy yes") * bool(self._grids)
        yield f"read_data {DATA}" + " fix cmap crossterm CMAP" * bool(self._grids)
        yield from self._pair_coefficients()
        if settings.elec == "pme":
            yield from (f"kspace_style pppm {'1e-8' if is_check else '1e-6'}", "pair_modify table 18 tabinner 0.5")
        # The default has room for 2000 neighbours.
        most = len(self._types) if self._model.box is None else int(0.7 * (max(style.distances) + 2) ** 3)
        yield from [f"neigh_modify one {most} page {10 * most}"] * (most > 2000)
        rigid = [
            f"{kind[0]} {' '.join(map(str, one.rigid_types))}"
            for kind, one in self._sections.items()
            if one.rigid_types
        ]
        yield from [f"fix rigid all shake 1e-8 100 0 {' '.join(rigid)}"] * bool(rigid and not is_check)
        yield "thermo_style custom step pe ebond eangle edihed eimp evdwl ecoul elong" + " f_cmap" * bool(self._grids)
        yield from ("thermo_modify format float %.6f", "run 0")

    def _pair_coefficients(self) -> Iterator[str]:
        """Each type with itself, and then the pairs that mixing would get wrong."""
        kinds = self._model.atoms.lj_types[self._examples]
        usual = np.stack([table[kinds][:, kinds] for table in (self._model.sigma, self._model.epsilon)], axis=-1)
        own = np.where(np.isnan(self._table14), usual, self._table14).diagonal()
        mixed = np.stack([*mix(*usual.diagonal()), *mix(*own)], axis=-1)
        wanted = np.concatenate([usual, np.where(np.isnan(self._table14), mixed[..., 2:], self._table14)], axis=-1)
        differs = ~np.isclose(wanted, mixed, rtol=1e-12, atol=0).all(axis=-1)
        columns = [1, 0, 3, 2] if "charmm" in self._style.name else [1, 0]
        for i, j in [*((i, i) for i in range(len(kinds))), *np.argwhere(np.triu(differs, 1)).tolist()]:
            values = (wanted[i, j] / [ANGSTROM, KCAL, ANGSTROM, KCAL])[columns]
            yield f"pair_coeff {i + 1} {j + 1} {' '.join(map(number, values))}"

    def _data(self) -> Iterator[str]:
        model, count = self._model, len(self._types)
        yield f"Written by openmm-charmm\n\n{count} atoms\n{len(self._examples)} atom types\n"
        for kind, section in self._sections.items():
            yield f"{len(section.atoms)} {kind}s\n{len(section.coefficients)} {kind} types\n"
        yield f"{len(self._cmaps.atoms)} crossterms\n" * bool(self._grids)
        cell, positions, images = self._cell()
        yield f"\n{cell}\nMasses\n\n"
        for index, atom in enumerate(self._examples.tolist(), 1):
            name = re.sub(
                r"[^\w+'*-]", "_", f"{model.atoms.residue_names[atom]}-{model.atoms.names[atom]}", flags=re.ASCII
            )
            yield f"{index} {number(model.atoms.masses[atom])} # as {name[:40]}\n"
        for kind, section in self._sections.items():
            yield f"\n{kind.title()} Coeffs\n\n" + "".join(
                f"{n} {line}\n" for n, line in enumerate(section.coefficients, 1)
            )
        molecules = np.unique(bondgraph.components(count, self._bonds), return_inverse=True)[1]
        charges = model.atoms.charges * bool(model.nonbonded.coulomb_constant)
        yield from _table(
            "Atoms # full",
            [molecules + 1, self._types + 1, charges, positions, images],
            "%d %d %.14g %.14g %.14g %.14g %d %d %d",
        )
        if model.velocities is not None:
            yield from _table("Velocities", [model.velocities / (1000 * ANGSTROM)], "%.14g %.14g %.14g")
        for kind, section in self._sections.items():
            yield from _terms(f"{kind.title()}s", section)
        yield from _terms("CMAP", self._cmaps) if self._grids else ()

    def _cell(self) -> tuple[str, Reals, Integers]:
        """Its lines, the positions within it, and their image flags."""
        positions = self._model.positions / ANGSTROM
        if self._model.box is None:
            bounds, tilts = np.column_stack([positions.min(axis=0) - 1, positions.max(axis=0) + 1]), np.zeros(3)
            images = np.zeros(positions.shape, dtype=np.int64)
        else:
            box = cells.reduced(self._model.box) / ANGSTROM
            positions = cells.made_whole(positions, box, self._bonds)
            images = np.floor(positions @ np.linalg.inv(box)).astype(np.int64)
            positions, bounds, tilts = (
                positions - images @ box,
                np.column_stack([np.zeros(3), np.diag(box)]),
                box[np.tril_indices(3, -1)],
            )
        lines = [
            f"{number(low)} {number(high)} {axis}lo {axis}hi\n" for axis, (low, high) in zip("xyz", bounds, strict=True)
        ]
        return "".join(lines) + f"{' '.join(map(number, tilts))} xy xz yz\n" * bool(tilts.any()), positions, images


def _terms(title: str, section: Section) -> Iterator[str]:
    return _table(title, [section.types + 1, section.atoms + 1], "%d" + " %d" * section.atoms.shape[1])


def _table(title: str, columns: list[Any], layout: str) -> Iterator[str]:
    table = np.column_stack([np.arange(1, len(columns[0]) + 1), *columns])
    yield f"\n{title}\n\n"
    for start in range(0, len(table), _ROWS_AT_ONCE):
        yield _rows(table[start : start + _ROWS_AT_ONCE], f"%d {layout}")


def _rows(table: np.ndarray, layout: str) -> str:
    return (layout.strip() + "\n") * len(table) % tuple(table.ravel().tolist())
