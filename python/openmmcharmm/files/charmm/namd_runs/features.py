"""What NAMD's features do to the terms of the force field, by their keywords and their lines in a log."""

import re
from typing import Any, NamedTuple

from openmmcharmm.model.units import ANGSTROM

_ALL = "bond angle urey_bradley dihedral improper cmap vdw elec"


class Feature(NamedTuple):
    name: str
    terms: str
    line: str
    keyword: str


LACKING = [
    Feature("generalised Born solvent (GBIS)", "elec", "GBIS", "gbis"),
    Feature("the surface term SASA", "elec", "SASA", "sasa"),
    Feature("multilevel summation (MSM)", "elec", "MULTILEVEL SUMMATION", "msm"),
    Feature("the fast multipole method (FMM)", "elec", "FAST MULTIPOLE", "fmm"),
    Feature("the fast multipole algorithm (FMA)", "elec", "FMA ACTIVE", "fma"),
    Feature("FullDirect", "elec", "DIRECT FULL ELECTROSTATIC", "fulldirect"),
    Feature("LJcorrection", "vdw", "LONG-RANGE LJ", "ljcorrection"),
    Feature("LJ-PME", "vdw", "LJ-PME", "ljpme"),
    Feature("MARTINI switching", "vdw elec", "MARTINI", "martiniswitching"),
    Feature("cosAngles", "angle", "COSANGLES ON", "cosangles"),
    Feature("tabulatedEnergies", "vdw", "TABULATED", "tabulatedenergies"),
    Feature("alchemical scaling", "vdw elec", "ALCHEMICAL", "alch"),
    Feature("thermodynamic integration", "vdw elec", "THERMODYNAMIC INTEGRATION", "thermint"),
    Feature("nonbondedScaling", "vdw elec", "NONBONDED SCALING", ""),
    Feature("soluteScaling", _ALL, "SOLUTE SCALING IS ACTIVE", "solutescaling"),
    Feature("locally enhanced sampling", _ALL, "LOCALLY ENHANCED SAMPLING", "les"),
    Feature("pairInteraction", _ALL, "PAIR INTERACTION", "pairinteraction"),
    Feature("QM/MM", _ALL, "QM FORCES", "qmforces"),
    Feature("OpenAtom's QM/MM", _ALL, "OPENATOM", "openatom"),
    Feature("GROMACS's pairs", "vdw elec", "GROMACS PAIR", "gromacspair"),
    Feature("Go forces", "vdw elec", "GO FORCES", "goforceson"),
]

_HARMLESS_LINES = (
    "SWITCHING", "CONSTANT AREA", "CONSTANT RATIO", "VDW FORCE SWITCHING", "PARTICLE MESH EWALD", "FIXED ATOMS",
    "LANGEVIN", "LOWE-ANDERSEN", "TEMPERATURE", "STOCHASTIC", "BERENDSEN", "MONTE CARLO", "SURFACE TENSION",
    "MULTIGRATOR", "PRESSURE PROFILE", "EXCLUDE FROM", "OLD STYLE MINIMIZATION", "CONJUGATE GRADIENT", "VELOCITY",
    "HARMONIC CONS", "SELECTED CARTESIAN", "SPHERICAL", "CYLINDRICAL", "MOVING", "ROTATING", '"CONSTANT" TORQUE', "NO ",
    "MINIMIZER", "GRID FORCE", "GROUP RESTRAINTS", "SMD", "TMD", "SYMMETRY", "CONSTANT FORCE", "EXTERNAL COMMAND",
    "TCL", "MISC FORCES", "FREE ENERGY PERTURBATION", "COLLECTIVE VARIABLES", "INTERACTIVE", "ELECTRIC FIELD",
    "STIRRING", "ACCELERATED MD", "GAUSSIAN ACCELERATED", "ADAPTIVE TEMPERING", "FEP ", "TI ", "QM ", "DRUDE",
    "SINGLE TOPOLOGY", "SOLUTE SCALING", "GLOBAL INTEGRATION", "SLOW FORCE", "MSM", "GPU", "CUDA", "COLD",
    "DIHEDRAL ANGLE DYNAMICS",
)  # fmt: skip
_HARMLESS_KEYWORDS = (
    "timestep", "firsttimestep", "numsteps", "stepspercycle", "pairlist", "temperature", "commotion", "zeromomentum",
    "wrap", "margin", "seed", "output", "computeenergies", "benchmark", "mergecrossterms", "mtsalgorithm",
    "longsplitting", "splitpatch", "hgroupcutoff", "molly", "rigid", "usesettle", "nonbondedfreq", "fullelectfrequency",
    "soaintegrate", "cuda", "gpu", "devicemigration", "bondedcuda", "bondedgpu", "usecuda", "useavxtiles", "useckloop",
    "velocit", "binvelocities", "binary", "dcd", "veldcd", "forcedcd", "xst", "restart", "pme", "fftw", "minimization",
    "minverbose", "mintinystep", "minbabystep", "minlinegoal", "maximummove", "langevin", "loweandersen", "tcouple",
    "stochrescale", "rescale", "reassign", "reinitvels", "usegrouppressure", "useflexiblecell", "useconstant",
    "fixcelldim", "strainrate", "excludefrompressure", "montecarlo", "berendsen", "multigrator", "surfacetension",
    "pressureprofile", "adapttemp", "ldb", "firstldb", "lastldb", "twoaway", "maxpatches", "minatomsperpatch",
    "nopatches", "imd", "print", "puts", "cellorigin", "lonepairs", "paratype", "staticatom", "replicauniform",
    "movingaverage", "nsperday", "ionconcentration", "alphacutoff", "solventdielectric", "callback", "checkpoint",
    "drude", "ignoremass", "binrefcoords", "auxfile", "numinputprocs", "numoutput", "computemapfile", "storecomputemap",
    "loadcomputemap", "globaltest", "dihedral", "cold", "hybridgroupsize", "tracestartstep", "numtracesteps", "papi",
    "numpapi", "benchtimestep", "simulate", "disabletopology", "verbosetopology", "usecompressedpsf",
    "gencompressedpsf", "usepluginio", "malloctest", "proxy", "statson", "maxexclusionflags", "mic_", "usepmecuda",
    "useoptpme", "usemanytomany", "usedpme", "maxselfpart", "maxpairpart", "numatomsself", "numatomspair",
    "martinidielallow", "intrinsicradiusoffset", "alphamax", "fsmax", "tablenumtypes", "tableinterptype",
    "goparameters", "gocoordinates", "gomethod", "readexclusions", "scnb", "hbantecedents", "hbaaexp", "hbhaexp",
    "hbdist", "hbcutoff", "hbonangle", "hbondist", "hboff",
)  # fmt: skip
RESTRAINTS = (
    "constraints", "fixedatoms", "extrabonds", "colvars", "tclforces", "tclbc", "smd", "tmd", "constantforce",
    "extforces", "sphericalbc", "cylindricalbc", "efieldon", "mgridforce", "gridforce", "grouprestraints",
    "symmetryrestraints", "movdragon", "rotdragon", "constorqueon", "stiron", "accelmd", "freeenergy", "miscforces",
    "hbonds", "sphericalconstraints",
)  # fmt: skip
"""Switches of what is no part of the force field."""
_RESTRAINT_DETAILS = (
    "cons", "selectconstr", "moving", "rot", "efield", "ext", "groupres", "symmetry", "cv", "movdrag", "fixedatom",
    "sphericalconstr", "stir",
)  # fmt: skip


def is_unknown_line(text: str) -> bool:
    """Whether a line of the log switches on a feature of which we know nothing."""
    known = (*_HARMLESS_LINES, *(feature.line for feature in LACKING))
    return (
        not text.endswith("GRIDS ACTIVE")
        and re.search(r"\bACTIVE\b|\bIS ON\b| ON\.?$", text) is not None
        and not text.startswith(known)
    )


def is_harmless(keyword: str) -> bool:
    return keyword.startswith(_HARMLESS_KEYWORDS)


def is_restraint(keyword: str) -> bool:
    return keyword.startswith(RESTRAINTS + _RESTRAINT_DETAILS)


def options(
    *,
    cutoff: float,
    switch: float | None,
    switches_force: bool,
    dielectric: float,
    e14fac: float,
    nbxmod: int,
    is_geometric: bool,
    has_tip4p: bool,
) -> dict[str, Any]:
    """Takes Å. They replace everything that a NONBONDED line can set, as NAMD reads none."""
    return {
        "program": "NAMD",
        "cutoff": ANGSTROM * cutoff,
        "switch": ANGSTROM * (switch or 0.0),
        "vdw": "truncate" if switch is None else "vfswitch" if switches_force else "vswitch",
        "elec": "truncate" if switch is None else "shift",
        "dielectric": dielectric,
        "e14fac": e14fac,
        "nbxmod": nbxmod,
        "mixing": "geometric" if is_geometric else "arithmetic",
        "has_tip4p": has_tip4p,
    }
