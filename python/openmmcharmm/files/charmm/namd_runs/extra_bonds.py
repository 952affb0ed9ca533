"""The restraints of NAMD's extraBonds, which it adds to BOND, ANGLE, DIHED and IMPRP."""

import numpy as np

from openmmcharmm.files.text import Source, integer, reals
from openmmcharmm.model import Terms
from openmmcharmm.model.units import ANGSTROM, DEGREE, KCAL

# The term of the energy, the number of atoms, and the unit of each value.
_KINDS = {
    "BOND": ("bond", 2, [KCAL / ANGSTROM**2, ANGSTROM, ANGSTROM]),
    "WALL": ("bond", 2, [KCAL / ANGSTROM**2, ANGSTROM, ANGSTROM]),
    "ANGL": ("angle", 3, [KCAL, DEGREE]),
    "DIHE": ("dihedral", 4, [KCAL, 1, DEGREE]),
    "IMPR": ("improper", 4, [KCAL, 1, DEGREE]),
}


def read_extra_bonds(sources: list[Source], num_atoms: int) -> dict[str, Terms]:
    """Bonds have k and the two ends of a flat bottom, angles k and theta0, and torsions k, n and phase."""
    rows: dict[str, list[tuple[list[int], list[float]]]] = {}
    for source in sources:
        lines = [line.partition("#")[0].upper().split() for line in source.lines]
        if not any(lines):
            source.at().warn("this extraBonds file holds no restraint")
        for number, words in enumerate(lines, 1):
            place = source.at(number)
            if not words:
                continue
            if words[0][:4] not in _KINDS:
                raise place.error(f"expected bond, wall, angle, dihedral or improper, but found {words[0][:40]!r}")
            term, width, units = _KINDS[words[0][:4]]
            atoms = [integer(word, place) for word in words[1 : width + 1]]
            values = reals(words[width + 1 :], place, *((3,) if words[0] == "WALL" else (2, 3) if width == 4 else (2,)))
            if min(atoms) < 0 or max(atoms) >= num_atoms:
                raise place.error(f"the atoms must be from 0 to {num_atoms - 1}")
            if len(values) < len(units):
                values.insert(1, values[1] if width == 2 else 0)
            rows.setdefault(term, []).append((atoms, [value * unit for value, unit in zip(values, units, strict=True)]))
    return {term: Terms(*(np.array(column) for column in zip(*found, strict=True))) for term, found in rows.items()}
