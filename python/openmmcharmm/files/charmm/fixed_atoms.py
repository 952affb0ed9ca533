"""Which atoms a run held fixed."""

from collections.abc import Callable

import numpy as np

from openmmcharmm.files.charmm.charmm_runs.selection import Selector
from openmmcharmm.files.charmm.force_field.assignment import Assignment
from openmmcharmm.files.charmm.formats.coordinates import read_pdb_column
from openmmcharmm.files.charmm.formats.psf import Psf
from openmmcharmm.files.charmm.namd_runs.configuration import NamdConfiguration
from openmmcharmm.files.logs import FixedAtoms
from openmmcharmm.files.text import Source
from openmmcharmm.model.arrays import Flags, Reals


def fixed_in_charmm(fixed: FixedAtoms, psf: Psf, assigned: Assignment, positions: Reals) -> Flags:
    types = np.array(assigned.type_names)[assigned.atom_types]
    chosen = Selector(psf, types, positions, fixed.place).select(fixed.selection, fixed.definitions)
    return _checked(chosen, fixed, "this selection")


def fixed_in_namd(
    fixed: FixedAtoms, configuration: NamdConfiguration, open_file: Callable[[str], Source], count: int
) -> Flags:
    source = open_file(configuration.text("fixedAtomsFile") or configuration.text("coordinates"))
    column = configuration.text("fixedAtomsCol", "O").upper()
    if column not in tuple("XYZOB"):
        raise configuration.source.at().error(f"fixedAtomsCol must be X, Y, Z, O or B, but is {column[:40]!r}")
    chosen = read_pdb_column(source, column) != 0
    if len(chosen) != count:
        raise source.at().error(f"it marks the fixed atoms among {len(chosen)}, but the PSF has {count}")
    return _checked(chosen, fixed, f"column {column} of {source.path}")


def _checked(chosen: Flags, fixed: FixedAtoms, origin: str) -> Flags:
    if fixed.count not in (None, chosen.sum()):
        raise fixed.place.error(f"the run had {fixed.count} fixed atoms, but we find {chosen.sum()} in {origin}")
    return chosen
