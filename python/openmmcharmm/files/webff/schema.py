"""What a WebFF file holds, and the units and formulas that its schema allows."""

from dataclasses import dataclass, field

from openmmcharmm.errors import Place
from openmmcharmm.model.units import ANGSTROM, DEGREE, KCAL

UNITS = {
    "Ka": {"kcal/mol/degrees^2": KCAL / DEGREE**2, "kJ/mol/degrees^2": 1 / DEGREE**2},
    "Theta0": {"degrees": DEGREE},
    "Kub": {"kcal/mol/Å^2": KCAL / ANGSTROM**2, "kJ/mol/nm^2": 1.0},
    "Rub": {"Å": ANGSTROM, "nm": 1.0},
    "Kd": {"kcal/mol": KCAL, "kJ/mol": 1.0},
    "Phi0": {"degrees": DEGREE},
}
"""In OpenMM's units. The first of each is the schema's English one, and the last its metric one."""
FORMULAS = {
    "AnglePotential-Harmonic": ("Ka*(Theta-Theta0)^2",),
    "AnglePotential-CHARMM": ("Ka*(Theta-Theta0)^2+Kub*(R-Rub)^2",),
    "DihedralPotential-CHARMM": ("Kd*[1+cos(N*Phi-Phi0)]", "Kd*[1+cos(N*Phi+Phi0)]"),
}
COLUMNS = {
    "AnglePotential-Harmonic": ("Ka", "Theta0"),
    "AnglePotential-CHARMM": ("Ka", "Theta0", "Kub", "Rub"),
    "DihedralPotential-CHARMM": ("Kd", "N", "Phi0"),
}
VERSION_PATTERN = r"[0-9]\.?[0-9]*"


@dataclass(frozen=True)
class WebFFEntry:
    """The parameters of one angle or dihedral term, in OpenMM's units and with no factor 1/2.

    `values` are k, theta0, kUB and rUB for three atom types, and k, periodicity and phase for four.
    """

    atomTypes: tuple[str, ...]
    values: tuple[float, ...]
    precedence: int | None = None
    comment: str | None = None
    version: str | None = None
    reference: str | None = None
    place: Place | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return " ".join(self.atomTypes) + (f" ({self.place})" if self.place else "")


@dataclass(frozen=True)
class WebFFHeader:
    name: str = "Unnamed"
    description: str = ""
    reference: str = ""
    contactName: str = ""
    affiliation: str = ""
    email: str = ""


HEADER_PATHS = {
    "name": ("Force-Field-Name",),
    "description": ("Description",),
    "reference": ("Data-Source", "Compact", "Reference"),
    "contactName": ("WebFF-Scribe", "Name"),
    "affiliation": ("WebFF-Scribe", "Affiliation"),
    "email": ("WebFF-Scribe", "email"),
}
