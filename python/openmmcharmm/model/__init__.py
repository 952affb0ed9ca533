"""What every reader produces and the builder takes: plain arrays in OpenMM's units. No K has a factor 1/2."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from openmmcharmm.model import bondgraph
from openmmcharmm.model.arrays import Integers, Reals

VDW_FORMS = ("truncate", "vswitch", "vfswitch", "vshift", "ljpme")
ELEC_FORMS = ("truncate", "switch", "shift", "fshift", "fswitch", "pme")
MAX_PERIODICITY = 100


@dataclass(frozen=True)
class Terms:
    """A row of atoms and a row of values for each term."""

    atoms: Integers
    values: Reals

    @staticmethod
    def empty(num_atoms: int, num_values: int) -> "Terms":
        return Terms(np.zeros((0, num_atoms), dtype=np.int64), np.zeros((0, num_values)))

    @staticmethod
    def joined(parts: "list[Terms]") -> "Terms":
        return Terms(np.concatenate([one.atoms for one in parts]), np.concatenate([one.values for one in parts]))

    def __len__(self) -> int:
        return len(self.atoms)

    def __getitem__(self, selection: Any) -> "Terms":
        return Terms(self.atoms[selection], self.values[selection])

    def rows(self) -> list[tuple[list[int], list[float]]]:
        return list(zip(self.atoms.tolist(), self.values.tolist(), strict=True))


# Defaults of the class itself, which a Model from an older pickle falls back on.
_NO_HARMONIC_TORSIONS, _NO_MORSE_BONDS, _NO_AVERAGE_SITES = Terms.empty(4, 2), Terms.empty(2, 3), Terms.empty(4, 1)
_NO_CENTRES, _NO_DRUDES, _NO_ANISOTROPIES = Terms.empty(2, 1), Terms.empty(2, 2), Terms.empty(5, 3)
_NO_THOLE_PAIRS = Terms.empty(4, 1)


def expand(atoms: Integers, types: Integers, series: list[list[Any]], num_values: int) -> Terms:
    """One term for each row of values that the type of each set of atoms has."""
    lengths = np.array([len(rows) for rows in series], dtype=np.int64)
    values = np.array([row for rows in series for row in rows], dtype=float).reshape(-1, num_values)
    counts = lengths[types]
    offsets = (np.cumsum(lengths) - lengths)[types] - (np.cumsum(counts) - counts)
    return Terms(np.repeat(atoms, counts, axis=0), values[np.arange(counts.sum()) + np.repeat(offsets, counts)])


@dataclass(frozen=True)
class Atoms:
    """One value for each atom in each array."""

    names: NDArray[np.str_]
    residue_names: NDArray[np.str_]
    residue_ids: NDArray[np.str_]
    segments: NDArray[np.str_]
    element_masses: Reals
    """The mass that tells the element, which repartitioning may have changed in `masses`."""
    masses: Reals
    charges: Reals
    lj_types: Integers


@dataclass(frozen=True)
class Nonbonded:
    vdw: str
    """One of VDW_FORMS, or `shift` for a potential that is shifted to zero."""
    vdw_switch: float
    vdw_cutoff: float
    """Infinite for none, as is elec_cutoff."""
    elec: str
    """One of ELEC_FORMS."""
    elec_switch: float
    elec_cutoff: float
    coulomb_constant: float
    """Divided by the dielectric constant."""
    distance_dielectric: bool = False
    dispersion_correction: bool = False
    ewald_tolerance: float = 5e-4
    dispersion_mesh: tuple[float, float] | None = None
    """LJ-PME's coefficient and the spacing of its mesh, if the tolerance is not to decide."""
    nbthole_cutoff: float = 0.5
    drude_wall: tuple[float, float, float] | None = None
    """k, r0 and n of k (r - r0)^n, for a Drude particle that is further than r0 from its core."""

    @property
    def longest_cutoff(self) -> float:
        return max(self.vdw_cutoff, self.elec_cutoff)


@dataclass(frozen=True)
class Model:
    atoms: Atoms
    positions: Reals
    box: Reals | None
    """Three vectors as rows, with the first along x and the second in the xy plane."""
    nonbonded: Nonbonded
    sigma: Reals
    """By pair of lj_types, as is epsilon."""
    epsilon: Reals
    bonds: Terms
    """k and r0."""
    angles: Terms
    """k, theta0, kUB and rUB."""
    dihedrals: Terms
    """k, n, phase, and the weight, charge product, sigma and epsilon of a pair that is never switched or cut off."""
    harmonic_impropers: Terms
    """k and phi0."""
    periodic_impropers: Terms
    """k, n and phase."""
    cmaps: Terms
    """Eight atoms, and the index of a grid."""
    cmap_grids: list[Reals]
    """Indexed by phi and psi, both from -pi."""
    exclusions: Terms
    """The pairs that get no ordinary nonbonded energy. They have no values."""
    scaled_pairs: Terms
    """Excluded pairs with a charge product, sigma and epsilon of their own, and 1 if they are 1-4 pairs."""
    unsigned_impropers: bool = False
    weighted_pairs_are_switched: bool = True
    """Whether the pairs of the dihedrals get vfswitch's constant and the shift of the Coulomb energy."""
    lone_pairs: Terms = field(default_factory=lambda: Terms.empty(4, 3))
    """The site and three hosts, with distance, angle and dihedral. A negative distance is along the bisector."""
    collinear_pairs: Terms = field(default_factory=lambda: Terms.empty(3, 2))
    """The site and two hosts, with the distance and the fraction of their bond by which it is beyond the first."""
    velocities: Reals | None = None
    harmonic_dihedrals: Terms = _NO_HARMONIC_TORSIONS
    """k and phi0."""
    morse_bonds: Terms = _NO_MORSE_BONDS
    """D, r0 and alpha. Each is also among the bonds, with k = 0."""
    average_sites: Terms = _NO_AVERAGE_SITES
    """The site and three hosts, with the weight of each of the last two."""
    centre_sites: Terms = _NO_CENTRES
    """The site and a host, with that host's weight."""
    own_wells: Reals | None = None
    """sigma and epsilon of each of lj_types without any NBFIX, if they are not the diagonals of the tables."""
    drudes: Terms = _NO_DRUDES
    """A core and its Drude particle, with k and the polarisability."""
    anisotropies: Terms = _NO_ANISOTROPIES
    """A core, its Drude particle and three atoms for the axes, with K11, K22 and K33."""
    thole_pairs: Terms = _NO_THOLE_PAIRS
    """Two cores, each followed by its Drude particle, with the inverse of their screening length."""
    nbthole: Reals | None = None
    """Thole's factor by pair of lj_types, or 0."""

    def sites_and_hosts(self) -> Integers:
        """A row for each virtual site, with its first host."""
        centres = self.centre_sites[np.unique(self.centre_sites.atoms[:, 0], return_index=True)[1]]
        kinds = self.lone_pairs, self.collinear_pairs, self.average_sites, centres
        return np.concatenate([one.atoms[:, :2] for one in kinds])

    def extra_particles(self) -> Integers:
        """A row for each virtual site and each Drude particle, with the atom that it belongs to."""
        return np.concatenate([self.sites_and_hosts(), self.drudes.atoms[:, ::-1]])

    def fully_excluded_pairs(self) -> Integers:
        """Those that are no scaled pairs either."""
        keys = [bondgraph.pair_keys(*terms.atoms.T) for terms in (self.exclusions, self.scaled_pairs)]
        return bondgraph.pairs_of(np.setdiff1d(keys[0], keys[1]))

    def wells(self) -> Reals:
        """sigma and epsilon of each of lj_types by itself, as two rows."""
        return np.array([np.diag(self.sigma), np.diag(self.epsilon)]) if self.own_wells is None else self.own_wells

    def terms(self) -> dict[str, Terms]:
        return {name: value for name, value in vars(self).items() if isinstance(value, Terms)}
