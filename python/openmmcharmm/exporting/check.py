"""Has an installed LAMMPS run what was written, and sets its terms beside ours."""

import math
from contextlib import closing
from dataclasses import dataclass

from openmmcharmm.comparing.allowances import own_dispersion
from openmmcharmm.energies import term_energies
from openmmcharmm.errors import Place
from openmmcharmm.exporting.bonded import has_impropers_as_dihedrals
from openmmcharmm.exporting.lammps import SCRIPT, LammpsInput
from openmmcharmm.files.lammps.live.process import LammpsProcess
from openmmcharmm.files.writing import write_whole
from openmmcharmm.model import Model
from openmmcharmm.model.units import KCAL

# As a fraction of the Ewald self energy at a typical coefficient, for LAMMPS's table and mesh.
_COULOMB_ERROR, _TYPICAL_ALPHA = 1e-7, 3.0


@dataclass(frozen=True)
class CheckedTerm:
    """In kcal/mol."""

    name: str
    lammps: float
    ours: float
    allowed: float

    @property
    def agrees(self) -> bool:
        return abs(self.lammps - self.ours) <= self.allowed


def check(written: LammpsInput, model: Model, platform: str) -> list[CheckedTerm]:
    formulas = {"bond": "ebond", "angle+urey_bradley": "eangle"}
    formulas |= (
        {"dihedral+improper": "edihed+eimp"}
        if has_impropers_as_dihedrals(model)
        else {"dihedral": "edihed", "improper": "eimp"}
    )
    formulas |= {"cmap": "f_cmap"} if len(model.cmaps) else {}
    formulas |= {"vdw+vdw14": "evdwl", "elec+elec14": "ecoul+elong"}
    place, theirs = Place(SCRIPT), {}
    with closing(LammpsProcess("--check")) as lammps:
        write_whole(lammps.folder, written.files(is_check=True))
        lammps.command(["include", SCRIPT], place)
        for name, formula in formulas.items():
            lammps.command(["variable", "term", "equal", formula], place)
            theirs[name] = lammps.ask("variable", "term", place)
    ours, rows = term_energies(model, platform), []
    strength = model.nonbonded.coulomb_constant * float(model.atoms.charges @ model.atoms.charges) / KCAL
    relative = 1e-8 if platform.lower() == "reference" else 1e-4
    for name, energy in theirs.items():
        allowed = 1e-4 + relative * abs(energy)
        if name.startswith("elec") and model.nonbonded.elec == "pme":
            allowed += max(_COULOMB_ERROR, relative / 10) * strength * _TYPICAL_ALPHA / math.sqrt(math.pi)
        if name.startswith("vdw") and model.nonbonded.dispersion_correction:
            allowed += own_dispersion(model) / KCAL
        rows.append(CheckedTerm(name, energy, sum(ours[term] for term in name.split("+")) / KCAL, allowed))
    return rows
