"""CHARMM's nonbonded options, from a parameter file, a log or the user."""

import math
from dataclasses import dataclass
from typing import Any

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.text import integer, real
from openmmcharmm.model import ELEC_FORMS, VDW_FORMS, Nonbonded
from openmmcharmm.model.units import ANGSTROM, KCAL

COULOMB_CONSTANTS = {"CHARMM": 332.0716, "NAMD": 332.0636}

_NUMBERS = {"CTOF": ("cutoff", ANGSTROM), "CTON": ("switch", ANGSTROM), "EPS": ("dielectric", 1), "E14F": ("e14fac", 1)}
_WORDS: dict[str, dict[str, Any]] = {
    "SHIF": {"elec": "shift"},
    "FSHI": {"elec": "fshift"},
    "SWIT": {"elec": "switch"},
    "FSWI": {"elec": "FSWITCH"},
    "GSHI": {"elec": "GSHIFT"},
    "MSHI": {"elec": "MSHIFT"},
    "TRUN": {"elec": "truncate"},
    "VSWI": {"vdw": "vswitch"},
    "VFSW": {"vdw": "vfswitch"},
    "VSHI": {"vdw": "VSHIFT"},
    "VGSH": {"vdw": "VGSHIFT"},
    "VTRU": {"vdw": "truncate"},
    "CDIE": {"distance_dielectric": False},
    "RDIE": {"distance_dielectric": True},
    "GEOM": {"mixing": "geometric"},
    "ARIT": {"mixing": "arithmetic"},
}


@dataclass(frozen=True)
class Settings:
    """Distances are in nm."""

    cutoff: float = 1.2
    switch: float = 1.0
    vdw: str = "vfswitch"
    elec: str = "fshift"
    dielectric: float = 1.0
    distance_dielectric: bool = False
    e14fac: float = 1.0
    nbxmod: int = 5
    mixing: str = "arithmetic"
    program: str = "CHARMM"

    def nonbonded(self, periodic: bool) -> Nonbonded:
        vdw, elec = self.vdw, self.elec
        for form, forms, name in ((vdw, VDW_FORMS, "van der Waals"), (elec, ELEC_FORMS, "electrostatic")):
            if form not in forms:
                raise InputError(f"the {name} cutoff form {form} is not supported, only {', '.join(forms)}")
        if not (self.cutoff > 0 and self.switch >= 0 and self.dielectric > 0):
            raise InputError("the cutoff and the dielectric must be above 0, and the switching distance not negative")
        if elec == "pme" and not periodic:
            raise InputError("PME needs a periodic cell; give a box")
        if math.isinf(self.cutoff):
            if periodic or self.distance_dielectric:
                raise InputError("a periodic cell, or a distance-dependent dielectric, needs a cutoff")
            vdw = elec = "truncate"
        if self.switch >= self.cutoff:
            # CHARMM's own way to truncate.
            vdw, elec = vdw.replace("vswitch", "truncate"), elec.replace("switch", "truncate")
        if "switch" in vdw and not 0 < self.switch < self.cutoff:
            distances = f"{self.switch / ANGSTROM:g} and {self.cutoff / ANGSTROM:g} Å"
            raise InputError(f"{vdw} needs 0 < switching distance < cutoff, but they are {distances}")
        if self.distance_dielectric and elec not in ("switch", "truncate"):
            raise InputError(f"the distance-dependent dielectric RDIE is supported with switch, but not with {elec}")
        constant = COULOMB_CONSTANTS[self.program] * KCAL * ANGSTROM / self.dielectric
        switch, cutoff = self.switch, self.cutoff
        return Nonbonded(vdw, switch, cutoff, elec, switch, cutoff, constant, self.distance_dielectric)


def read_options(words: list[str], place: Place) -> dict[str, Any]:
    """The fields of Settings that these upper-case words set. CHARMM reads four letters of each."""
    options: dict[str, Any] = {}
    for word, following in zip(words, [*words[1:], ""], strict=False):
        options |= _WORDS.get(word[:4], {})
        if word[:4] in _NUMBERS:
            name, factor = _NUMBERS[word[:4]]
            options[name] = factor * real(following, place)
        elif word[:4] == "NBXM":
            options["nbxmod"] = integer(following, place)
            if abs(options["nbxmod"]) > 5:
                raise place.error(f"NBXMOD must be from -5 to 5, but is {following}")
    return options


def with_exact_values(logged: dict[str, Any], exact: dict[str, Any]) -> dict[str, Any]:
    """CHARMM's log rounds to three decimals, where the parameter file may have more."""
    precise = {
        name: exact[name]
        for name, factor in _NUMBERS.values()
        if name in logged and name in exact and abs(exact[name] - logged[name]) <= 0.00050001 * factor
    }
    return logged | precise
