"""CHARMM's pair potentials in the language of OpenMM's custom forces. Distances are in nm."""

from openmmcharmm.forces import CharmmDihedralForce, CharmmLennardJonesForce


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


def switched_lennard_jones(method: int, a: float, b: float) -> str:
    """In A and B, for any form of CharmmLennardJonesForce but OpenMMSwitch."""
    if method == CharmmLennardJonesForce.Truncated:
        return "A/r^12-B/r^6"
    if method == CharmmLennardJonesForce.PotentialShift:
        return f"A*(1/r^12-{b**-12!r})-B*(1/r^6-{b**-6!r})"
    if method == CharmmLennardJonesForce.PotentialSwitch:
        return f"(A/r^12-B/r^6)*{charmm_switch(a, b)}"
    inside = f"A*(1/r^12-{(a * b) ** -6!r})-B*(1/r^6-{(a * b) ** -3!r})"
    outside = f"A*{b**6 / (b**6 - a**6)!r}*(1/r^6-{b**-6!r})^2-B*{b**3 / (b**3 - a**3)!r}*(1/r^3-{b**-3!r})^2"
    return f"select(step(r-{a!r}),{outside},{inside})"
