"""What `energy` analyses: the files of CHARMM, NAMD or LAMMPS, or an OpenMM System in XML with its PDB file."""

import argparse
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import openmm
from openmm import app

from openmmcharmm.analysis import EnergyAnalysis, EnergyFrame
from openmmcharmm.building.system import build_system
from openmmcharmm.commands import inputs
from openmmcharmm.editing.connectivity import Connectivity
from openmmcharmm.editing.late_edits import forces_of
from openmmcharmm.editing.term_arrays import masses_of, particles_of
from openmmcharmm.energies.terms import ConvergedTerms
from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm.charmm_runs.selection import select_atoms
from openmmcharmm.files.charmm.formats.dcd import is_dcd
from openmmcharmm.files.nearby import is_file
from openmmcharmm.files.text import Source
from openmmcharmm.files.trajectories import Trajectory, is_trajectory
from openmmcharmm.loading import CharmmFiles
from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.units import plain

Configuration = tuple[Reals, Reals | None]
"""Positions and a cell."""


class AnalysedSystem:
    trajectory: Trajectory | None
    topology: app.Topology
    record: dict[str, Any]
    start: Configuration
    _links: Integers
    _written: Any
    """The atoms that a trajectory has."""
    _cell: Reals | None
    """As a trajectory would have it."""

    def select(self, text: str) -> list[int]:
        raise NotImplementedError

    def analyse(self, configuration: Configuration) -> EnergyFrame:
        raise NotImplementedError

    def terms(self, configuration: Configuration, frame: EnergyFrame | None = None) -> dict[str, float]:
        """`frame` is that of the same configuration, if there is one already."""
        raise NotImplementedError

    def frames(self) -> Iterator[tuple[int, Configuration]]:
        """Each with its step, and with its molecules whole."""
        assert self.trajectory is not None
        for frame in self.trajectory.frames(len(self.start[0][self._written]), self._cell):
            positions, box = self.start[0].copy(), None
            positions[self._written] = frame.positions
            if self.start[1] is not None and self._cell is not None:
                box, positions = cells.aligned(self._cell if frame.box is None else frame.box, positions)
                positions = cells.made_whole(positions, box, self._links)
            yield frame.step, (positions, box)


def system_to_analyse(options: argparse.Namespace) -> AnalysedSystem:
    trajectories = [name for name in options.files if is_trajectory(name)]
    if len(trajectories) > 1:
        raise InputError(f"there is more than one trajectory: {', '.join(trajectories)}")
    others = [name for name in options.files if name not in trajectories]
    trajectory = Trajectory(Path(trajectories[0])) if trajectories else None
    analysed = (
        _Exported(others, options) if any(_root_of(name) == "System" for name in others) else _Loaded(others, options)
    )
    analysed.trajectory = trajectory
    analysed.record["inputs"] |= {"trajectory": trajectories} if trajectories else {}
    return analysed


def _root_of(name: str) -> str:
    """The first element of an XML file."""
    try:
        with Path(name).open("rb") if is_file(Path(name)) else io.BytesIO() as file:
            start = file.read(2000)
    except OSError:
        return ""
    text = Source(Path(name)).text[:2000] if start[:2] == b"\x1f\x8b" and ".xml" in name else start.decode("latin-1")
    return found[1] if (found := re.match(r"[^<\w]*(?:<\?.*?\?>\s*)?<(\w+)", text, re.DOTALL)) else ""


class _Loaded(AnalysedSystem):
    def __init__(self, names: list[str], options: argparse.Namespace) -> None:
        loaded = inputs.load(
            argparse.Namespace(**vars(options) | {"files": names}), list(filter(is_dcd, options.files))
        )
        self._files, self._platform = loaded.files, options.platform
        self._model, self._cell = loaded.files._for_frames(**loaded.options)
        self.record, self.start = loaded.record(), (self._model.positions, self._model.box)
        self._links = np.concatenate([self._model.bonds.atoms, self._model.extra_particles()])
        self._written = np.ones(len(self._model.positions), dtype=bool)
        self._written[self._model.average_sites.atoms[:, 0]] = isinstance(loaded.files, CharmmFiles)
        self._terms = ConvergedTerms(self._model, self._platform)

    @cached_property
    def topology(self) -> app.Topology:
        return self._files.topologyAsWritten

    @cached_property
    def _analysis(self) -> EnergyAnalysis:
        # Its own mesh is not used.
        model = replace(self._model, nonbonded=replace(self._model.nonbonded, ewald_tolerance=0.01))
        return EnergyAnalysis(build_system(model), self._platform, converged=True)

    def select(self, text: str) -> list[int]:
        return self._files.select(text)

    def analyse(self, configuration: Configuration) -> EnergyFrame:
        return self._analysis.compute(
            configuration[0], None if configuration[1] is None else cells.reduced(configuration[1])
        )

    def terms(self, configuration: Configuration, frame: EnergyFrame | None = None) -> dict[str, float]:
        return self._terms.at(*configuration)


class _Exported(AnalysedSystem):
    """Its Ewald sums are the System's own. A State gives more digits than a PDB file, and the parameters."""

    def __init__(self, names: list[str], options: argparse.Namespace) -> None:
        inputs.refuse_options(options)
        roles: dict[str, list[str]] = {}
        for name in names:
            roles.setdefault({"System": "system", "State": "state"}.get(_root_of(name), "structure"), []).append(name)
        if "structure" not in roles or max(map(len, roles.values())) > 1:
            raise InputError("a System in XML goes with one PDB file, and at most one State and one trajectory")
        read = {role: _read(role, Source(Path(name))) for role, (name,) in roles.items()}
        self._system, self.topology, state = read["system"], read["structure"].topology, read.get("state")
        if (count := self.topology.getNumAtoms()) != self._system.getNumParticles():
            raise InputError(
                f"{roles['structure'][0]} has {count} atoms, but the System has {self._system.getNumParticles()}"
            )
        self._cell = self._cell_of(state) if self._system.usesPeriodicBoundaryConditions() else None
        has_parameters = state and state.getDataTypes() & state.Parameters
        self._parameters = dict(state.getParameters()) if state and has_parameters else {}
        positions = (state or read["structure"]).getPositions(asNumpy=True)._value
        if len(positions) != count:
            raise InputError(f"{roles['state'][0]} has {len(positions)} atoms, but the System has {count}")
        self._links, self._written = Connectivity(self._system, forces_of(self._system)).links(), slice(None)
        self.start = (
            positions if self._cell is None else cells.made_whole(positions, self._cell, self._links),
            self._cell,
        )
        self._analysis, self.record = EnergyAnalysis(self._system, options.platform), {"inputs": roles, "settings": {}}

    def _cell_of(self, state: Any) -> Reals:
        own, written = (
            np.array(plain(self._system.getDefaultPeriodicBoxVectors())),
            self.topology.getPeriodicBoxVectors(),
        )
        if state is not None:
            return state.getPeriodicBoxVectors(asNumpy=True)._value
        # A PDB file has only the first digits of the same cell.
        return own if written is None or np.allclose(written._value, own, atol=1e-3) else np.array(written._value)

    def select(self, text: str) -> list[int]:
        if re.search(r"\bCHEM", text, re.IGNORECASE):
            raise InputError(f"{text!r}: a PDB file has no chemical types")
        return select_atoms(
            text, labels := _Labels(self.topology, self._system, self._links), labels.names, self.start[0]
        )

    def analyse(self, configuration: Configuration) -> EnergyFrame:
        known = {name: value for name, value in self._parameters.items() if name in self._analysis.parameterNames}
        return self._analysis.compute(*configuration, known)

    def terms(self, configuration: Configuration, frame: EnergyFrame | None = None) -> dict[str, float]:
        return {term: energy._value for term, energy in (frame or self.analyse(configuration)).terms.items()}


class _Labels:
    """A Topology as a selection sees it. The segments are its chains."""

    def __init__(self, topology: app.Topology, system: openmm.System, bonds: Integers) -> None:
        labels = [(atom.residue.chain.id, atom.residue.id, atom.residue.name, atom.name) for atom in topology.atoms()]
        self.segments, self.residue_ids, self.residue_names, self.names = np.array(labels, dtype=str).T
        nonbonded = [force for force in forces_of(system) if isinstance(force, openmm.NonbondedForce)]
        self.masses, self.bonds = masses_of(system), bonds
        self.charges = sum((particles_of(force)[:, 0] for force in nonbonded), np.zeros(len(labels)))


def _read(role: str, source: Source) -> Any:
    try:
        if role == "structure":
            return (app.PDBxFile if ".cif" in source.path.suffixes else app.PDBFile)(io.StringIO(source.text))
        found = openmm.XmlSerializer.deserialize(source.text)
    except (openmm.OpenMMException, ValueError, IndexError, AttributeError, KeyError, AssertionError) as error:
        raise source.at().error(f"OpenMM cannot read it as a {role}: {error}") from None
    if role == "state" and not found.getDataTypes() & found.Positions:
        raise source.at().error("this State has no positions")
    return found
