"""CHARMM's nonbonded options, from a parameter file, a log or the user."""

import math
from dataclasses import dataclass
from typing import Any

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.charmm.force_field.rules import RULES
from openmmcharmm.files.text import integer, real
from openmmcharmm.model import ELEC_FORMS, VDW_FORMS, Nonbonded
from openmmcharmm.model.units import ANGSTROM, KCAL

_NUMBERS = {
    "CTOF": ("cutoff", ANGSTROM),
    "CTON": ("switch", ANGSTROM),
    "EPS": ("dielectric", 1),
    "E14F": ("e14fac", 1),
    "TCUT": ("nbthole_cutoff", ANGSTROM),
}
UNSUPPORTED_FLAGS = {
    "EXTE": ("elec", "extended electrostatics"),
    "NOEL": ("elec", "NOELec"),
    "NOVD": ("vdw", "NOVDw"),
    "LRC": ("vdw", "the long-range correction LRC"),
    "LRC_": ("vdw", "the long-range correction LRC_MS"),
    "IPS": ("vdw elec", "the isotropic periodic sum"),
    "VIPS": ("vdw", "the isotropic periodic sum"),
    "EIPS": ("elec", "the isotropic periodic sum"),
    "FMA": ("elec", "the fast multipole method"),
    "SOFT": ("vdw elec", "soft-core repulsion"),
    "OMRF": ("elec", "OpenMM's reaction field OMRF"),
    "OMSW": ("vdw", "OpenMM's switch OMSWitch"),
    "ACE": ("elec", "ACE"),
    "ACE2": ("elec", "ACE"),
}
"""The terms that each changes, and its name."""
_WORDS: dict[str, dict[str, Any]] = {
    "SHIF": {"elec": "shift"},
    "FSHI": {"elec": "fshift"},
    "SWIT": {"elec": "switch"},
    "FSWI": {"elec": "fswitch"},
    "GSHI": {"elec": "GSHIFT"},
    "MSHI": {"elec": "MSHIFT"},
    "TRUN": {"elec": "truncate"},
    "VSWI": {"vdw": "vswitch"},
    "VFSW": {"vdw": "vfswitch"},
    "VSHI": {"vdw": "vshift"},
    "VGSH": {"vdw": "VGSHIFT"},
    "VTRU": {"vdw": "truncate"},
    "LJPM": {"uses_ljpme": True},
    "DPME": {"uses_ljpme": True},
    "EWAL": {"uses_ewald": True},
    "NOEW": {"uses_ewald": False},
    "GROU": {"by_groups": True},
    "ATOM": {"by_groups": False},
    "VGRO": {"vdw_by_groups": True},
    "VATO": {"vdw_by_groups": False},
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
    has_tip4p: bool = False
    """Whether a massless atom after a water's hydrogens lies on its bisector, with no lone pair in the PSF."""
    lacking: tuple[tuple[str, str], ...] = ()
    """Terms that we cannot compute as the files ask, each with the reason."""
    nbthole_cutoff: float = 0.5
    drude_wall: tuple[float, float, float] | None = None

    def nonbonded(self, periodic: bool) -> Nonbonded:
        vdw, elec = self.vdw, self.elec
        if self.lacking:
            raise InputError(f"{self.lacking[0][1]} is not supported")
        for form, forms, name in ((vdw, VDW_FORMS, "van der Waals"), (elec, ELEC_FORMS, "electrostatic")):
            if form not in forms:
                raise InputError(f"the {name} cutoff form {form} is not supported, only {', '.join(forms)}")
        if not (self.cutoff > 0 and self.switch >= 0 and self.dielectric > 0):
            raise InputError("the cutoff and the dielectric must be above 0, and the switching distance not negative")
        if (elec == "pme" or vdw == "ljpme") and not periodic:
            raise InputError("PME needs a periodic cell; give a box")
        if math.isinf(self.cutoff):
            if periodic or self.distance_dielectric:
                raise InputError("a periodic cell, or a distance-dependent dielectric, needs a cutoff")
            vdw = elec = "truncate"
        if self.switch >= self.cutoff:
            # CHARMM's own way to truncate.
            vdw, elec = vdw.replace("vswitch", "truncate"), "truncate" if elec == "switch" else elec
        if ("switch" in vdw or elec == "fswitch") and not 0 < self.switch < self.cutoff:
            distances = f"{self.switch / ANGSTROM:g} and {self.cutoff / ANGSTROM:g} Å"
            raise InputError(
                f"{vdw if 'switch' in vdw else elec} needs 0 < switching distance < cutoff, but they are {distances}"
            )
        if self.distance_dielectric and elec not in ("switch", "truncate"):
            raise InputError(f"the distance-dependent dielectric RDIE is supported with switch, but not with {elec}")
        constant = RULES[self.program].coulomb_constant * KCAL * ANGSTROM / self.dielectric
        switch, cutoff = self.switch, self.cutoff
        return Nonbonded(
            vdw,
            switch,
            cutoff,
            elec,
            switch,
            cutoff,
            constant,
            self.distance_dielectric,
            nbthole_cutoff=self.nbthole_cutoff,
            drude_wall=self.drude_wall,
        )


def read_options(words: list[str], place: Place) -> dict[str, Any]:
    """What these upper-case words set, for settings_from(). CHARMM reads four letters of each."""
    options: dict[str, Any] = {}
    for word, following in zip(words, [*words[1:], ""], strict=False):
        options |= _WORDS.get(word[:4], {})
        if word[:4] in UNSUPPORTED_FLAGS:
            options[f"lacks {word[:4]}"] = UNSUPPORTED_FLAGS[word[:4]]
        elif word[:4] in _NUMBERS:
            name, factor = _NUMBERS[word[:4]]
            options[name] = factor * real(following, place)
        elif word[:4] == "NBXM":
            options["nbxmod"] = integer(following, place)
            if abs(options["nbxmod"]) > 5:
                raise place.error(f"NBXMOD must be from -5 to 5, but is {following}")
    return options


def settings_from(options: dict[str, Any]) -> Settings:
    options = dict(options)
    if options.pop("uses_ewald", False):
        options |= {"elec": "pme", "by_groups": False}
    if options.pop("uses_ljpme", False):
        options["vdw"] = "ljpme"
    lacking = [options.pop(name) for name in list(options) if name.startswith("lacks ")]
    lacking += [("elec", "group-based electrostatics (GROUP)")] * options.pop("by_groups", False)
    lacking += [("vdw", "group-based van der Waals (VGROUP)")] * options.pop("vdw_by_groups", False)
    for term, forms in (("vdw", VDW_FORMS), ("elec", ELEC_FORMS)):
        if options.get(term, forms[0]) not in forms:
            lacking.append((term, f"the cutoff form {options.pop(term)}"))
    if options.get("distance_dielectric") and options.get("elec", "") in ("shift", "fshift", "fswitch"):
        lacking.append(("elec", f"the distance-dependent dielectric RDIE with {options['elec']}"))
    by_term = tuple((term, reason) for terms, reason in lacking for term in terms.split())
    return Settings(**options, lacking=by_term)


def drude_wall(constant: float, start: float, power: float) -> dict[str, Any]:
    """Takes kcal/mol and Å."""
    return {"drude_wall": (constant * KCAL / ANGSTROM**power, start * ANGSTROM, power) if constant else None}


def is_option(word: str) -> bool:
    return word[:4] in _WORDS or word[:4] in _NUMBERS or word[:4] in UNSUPPORTED_FLAGS


def with_exact_values(logged: dict[str, Any], exact: dict[str, Any]) -> dict[str, Any]:
    """CHARMM's log rounds to three decimals, where the parameter file may have more."""
    precise = {
        name: exact[name]
        for name, factor in _NUMBERS.values()
        if name in logged and name in exact and abs(exact[name] - logged[name]) <= 0.00050001 * factor
    }
    return logged | precise
