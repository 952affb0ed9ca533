"""The files, cell and nonbonded settings of a NAMD configuration."""

from typing import Any

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.force_field.settings import drude_wall
from openmmcharmm.files.charmm.formats.cell_files import partly_periodic
from openmmcharmm.files.charmm.namd_runs import features as namd_features
from openmmcharmm.files.charmm.namd_runs.script import NamdScript
from openmmcharmm.files.charmm.namd_runs.tcl import UndecidedError
from openmmcharmm.files.logs import NamedFiles, State
from openmmcharmm.files.text import Source, real, reals
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import ANGSTROM

_EXCLUSION_MODES = {"none": 1, "1-2": 2, "1-3": 3, "1-4": 4, "scaled1-4": 5}
_SWITCHES = {"on": True, "yes": True, "true": True, "1": True, "off": False, "no": False, "false": False, "0": False}
_READ = {
    "structure", "coordinates", "bincoordinates", "extendedsystem", "parameters", "cutoff", "switching", "switchdist",
    "vdwforceswitching", "dielectric", "exclude", "1-4scaling", "onefourscaling", "vdwgeometricsigma", "watermodel",
    "cellbasisvector1", "cellbasisvector2", "cellbasisvector3", "nonbondedscaling", "limitdist", "amber", "gromacs",
    "cwd",
}  # fmt: skip


class NamdConfiguration:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._keywords = NamdScript(source).keywords

    def values(self, keyword: str) -> list[str]:
        found = []
        for place, value in self._keywords.get(keyword.lower(), []):
            if isinstance(value, UndecidedError):
                raise place.error(f"{keyword} cannot be worked out without running Tcl: {value}")
            found.append(value)
        return found

    def text(self, keyword: str, default: str = "") -> str:
        return [default, *self.values(keyword)][-1]

    def named(self, needs_state: bool, needs_parameters: bool) -> NamedFiles:
        """What the user has given need not be worked out."""
        named = NamedFiles(self.text("cwd"), parameters=[*self.values("parameters")] if needs_parameters else [])
        if needs_state:
            coordinates = self.text("binCoordinates") or self.text("coordinates")
            named.states.append(State(tuple(self.values("structure")), coordinates))
        return named

    def box(self) -> Reals | None:
        names = [name for axis in "123" if self.text(name := f"cellBasisVector{axis}")]
        box = np.array([reals(self.text(name).replace(",", " ").split(), self._at(name), 3) for name in names])
        count = sum(row.any() for row in box)
        if count in (1, 2):
            raise partly_periodic(count, self._at(names[0]))
        return ANGSTROM * box if count else None

    def options(self) -> dict[str, Any]:
        self._check_keywords()
        policy, water = self.text("exclude").lower(), self.text("waterModel", "tip3").lower()
        if policy not in _EXCLUSION_MODES:
            raise self._at("exclude").error(f"exclude must be one of {', '.join(_EXCLUSION_MODES)}")
        # Switching is on by default, but NAMD then insists on its distance.
        switches = self._is_on("switching", default="switchdist" in self._keywords)
        options = namd_features.options(
            cutoff=self._number("cutoff"),
            switch=self._number("switchdist") if switches else None,
            switches_force=self._is_on("vdwForceSwitching"),
            dielectric=self._number("dielectric", 1.0),
            e14fac=self._number("oneFourScaling", self._number("1-4scaling", 1.0)),
            nbxmod=_EXCLUSION_MODES[policy],
            is_geometric=self._is_on("vdwGeometricSigma"),
            has_tip4p=water == "tip4",
        )
        options["nbthole_cutoff"] = ANGSTROM * self._number("drudeNbtholeCut", 5.0)
        if not self._is_on("drudeHardWall", default=True):
            options |= drude_wall(self._number("drudeBondConst", 40000.0), self._number("drudeBondLen", 0.25), 4)
        lacking = [(one.terms, one.name) for one in namd_features.LACKING if self._is_on(one.keyword)]
        for keyword, usual in (("nonbondedScaling", 1.0), ("limitDist", 0.0)):
            lacking += [("vdw elec", keyword)] * (self._number(keyword, usual) != usual)
        return (
            options | {"uses_ewald": self._is_on("PME")} | {f"lacks {name}": (terms, name) for terms, name in lacking}
        )

    def _check_keywords(self) -> None:
        for keyword in ("amber", "gromacs"):
            if self._is_on(keyword):
                raise self._at(keyword).error(f"this run has no PSF, as {keyword} is on")
        details = ("qm", *(one.keyword for one in namd_features.LACKING if one.keyword))
        for keyword in self._keywords:
            if keyword in namd_features.RESTRAINTS:
                if _SWITCHES.get(str(self._keywords[keyword][-1][1]).lower(), True):
                    self._at(keyword).warn(f"{keyword} is no part of the force field, and is left out")
            elif not (
                keyword in _READ
                or keyword.startswith(details)
                or namd_features.is_harmless(keyword)
                or namd_features.is_restraint(keyword)
            ):
                raise self._at(keyword).error(f"the keyword {keyword[:40]} is not known, and might change the energy")

    def _at(self, keyword: str) -> Place:
        return next((place for place, _ in reversed(self._keywords.get(keyword.lower(), []))), self.source.at())

    def _is_on(self, keyword: str, default: bool = False) -> bool:
        word = self.text(keyword, str(default)).lower()
        if word not in _SWITCHES:
            raise self._at(keyword).error(f"{keyword} must be on or off, but is {word[:40]!r}")
        return _SWITCHES[word]

    def _number(self, keyword: str, default: float | None = None) -> float:
        if not self.text(keyword) and default is None:
            raise self.source.at().error(f"it does not set {keyword}")
        return real(self.text(keyword, str(default)), self._at(keyword))
