"""CHARMM's pair potentials in the language of OpenMM's custom forces. Distances are in nm."""

import math

import openmm

from openmmcharmm.forces import CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.model.arrays import Integers, Reals

PERIODIC_TORSION = "k*(1+cos(n*theta-phase))"
RB_TORSION = "+".join(f"c{n}*(-cos(theta))^{n}" for n in range(6))


def charmm_switch(inner: float, outer: float) -> str:
    a2, b2 = inner * inner, outer * outer
    return f"({b2!r}-max(r^2,{a2!r}))^2*({b2 - 3 * a2!r}+2*max(r^2,{a2!r}))/{(b2 - a2) ** 3!r}"


def lennard_jones_14(distance_product: float = 0.0) -> str:
    """In sigma and epsilon. With the product of the two distances of a force switch, it has that switch's constant."""
    offset = f"-(sigma^2/{distance_product!r})^6+(sigma^2/{distance_product!r})^3" if distance_product else ""
    return f"4*epsilon*((sigma/r)^12-(sigma/r)^6{offset})"


def coulomb_factor(method: int, cutoff: float) -> str:
    """What multiplies Q/r under a Coulomb method of CharmmDihedralForce."""
    return {
        CharmmDihedralForce.PlainCoulomb: "",
        CharmmDihedralForce.ForceShift: f"*(1-r/{cutoff!r})^2",
        CharmmDihedralForce.Shift: f"*(1-(r/{cutoff!r})^2)^2",
        CharmmDihedralForce.DistanceDielectric: "*0.1/r",
    }[method]


def cutoff_coulomb_factor(method: int, a: float, b: float, distance_dielectric: bool) -> str:
    """What multiplies Q/r under a method of CharmmCoulombForce."""
    dielectric = coulomb_factor(CharmmDihedralForce.DistanceDielectric, b) if distance_dielectric else ""
    if method == CharmmCoulombForce.PotentialSwitch:
        return f"{dielectric}*{charmm_switch(a, b)}"
    if method == CharmmCoulombForce.ForceSwitch:
        return f"*{force_switch_factor(a, b)}"
    # The other methods have the same numbers in both forces.
    return dielectric + coulomb_factor(method, b)


def switched_lennard_jones(method: int, a: float, b: float) -> str:
    """In A and B, for any form of CharmmLennardJonesForce. Under PME it is the shifted pair alone."""
    if method == CharmmLennardJonesForce.Truncated:
        return "A/r^12-B/r^6"
    if method in (CharmmLennardJonesForce.PotentialShift, CharmmLennardJonesForce.PME):
        return f"A*(1/r^12-{b**-12!r})-B*(1/r^6-{b**-6!r})"
    if method == CharmmLennardJonesForce.PotentialSwitch:
        return f"(A/r^12-B/r^6)*{charmm_switch(a, b)}"
    if method == CharmmLennardJonesForce.OpenMMSwitch:
        t = f"(max(r-{a!r},0)/{b - a!r})"
        return f"(A/r^12-B/r^6)*(1-{t}^3*(10-{t}*(15-6*{t})))"
    inside = f"A*(1/r^12-{(a * b) ** -6!r})-B*(1/r^6-{(a * b) ** -3!r})"
    outside = f"A*{b**6 / (b**6 - a**6)!r}*(1/r^6-{b**-6!r})^2-B*{b**3 / (b**3 - a**3)!r}*(1/r^3-{b**-3!r})^2"
    return f"select(step(r-{a!r}),{outside},{inside})"


def shifted_lennard_jones(b: float) -> str:
    """CHARMM's VSHIFT, in A and B: a term in r^6 and a constant take the energy and the force to zero at b."""
    return f"A*(1/r^12+{2 * b**-18!r}*r^6-{3 * b**-12!r})-B*(1/r^6+{b**-12!r}*r^6-{2 * b**-6!r})"


def force_switch_factor(a: float, b: float) -> str:
    """What multiplies Q/r under FSWITCH, which switches the force (Steinbach and Brooks, 1994)."""
    a2, b2, gamma = a * a, b * b, (b * b - a * a) ** 3
    inside = f"1+{8 * (a2 * b2 * (b - a) - (b**5 - a**5) / 5) / gamma!r}*r"
    outside = (
        f"{b2 * b2 * (b2 - 3 * a2) / gamma!r}*(1-r/{b!r})+r*({6 * a2 * b2 / gamma!r}*({b!r}-r)"
        f"-{(a2 + b2) / gamma!r}*({b**3!r}-r^3)+{0.4 / gamma!r}*({b**5!r}-r^5))"
    )
    return f"select(step(r-{a!r}),{outside},{inside})"


def add_coefficient_tables(force: openmm.CustomNonbondedForce, sigma: Reals, epsilon: Reals) -> None:
    """As the functions acoef and bcoef of two types."""
    for name, power in (("acoef", 12), ("bcoef", 6)):
        force.addTabulatedFunction(name, openmm.Discrete2DFunction(*sigma.shape, (4 * epsilon * sigma**power).ravel()))


def ewald_coefficient(tolerance: float, cutoff: float) -> float:
    """The one that OpenMM chooses."""
    return math.sqrt(-math.log(2 * tolerance)) / cutoff


def mesh_dispersion(beta: float) -> str:
    """LJ-PME's M(r), which its mesh takes from each pair. Near r = 0 only its series keeps the digits."""
    x, series = f"({beta**2!r}*r^2)", "1"
    for n in range(11, 3, -1):
        series = f"(1+{x}/{n}*{series})"
    return f"select(step({x}-0.25),(1-exp(-{x})*(1+{x}+{x}^2/2))/max(r,1e-3)^6,{beta**6 / 6!r}*exp(-{x})*{series})"


def mesh_dispersion_at(beta: float, r: float) -> float:
    x = (beta * r) ** 2
    return (1 - math.exp(-x) * (1 + x + x * x / 2)) / r**6


def pairs_by_product(form: str, pairs: Integers, values: Reals) -> openmm.CustomBondForce:
    """Gives each pair the form times the values of its two atoms, between their nearest images."""
    force = openmm.CustomBondForce(f"product*{form}")
    force.addPerBondParameter("product")
    force.setUsesPeriodicBoundaryConditions(True)
    for (i, j), product in zip(pairs.tolist(), values[pairs].prod(axis=1).tolist(), strict=True):
        if product:
            force.addBond(i, j, [product])
    return force
