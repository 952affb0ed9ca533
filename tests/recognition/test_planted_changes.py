"""A small change to a real expression is kept or left, and never dropped."""

import numpy as np
import openmm
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from backends import REFERENCE, evaluate, system_with
from openmmcharmm import CharmmDihedralForce, CharmmLennardJonesForce, convertSystem
from openmmcharmm.recognition.expression import Expression
from openmmcharmm.recognition.probing import evaluate as evaluate_in_openmm
from script_steps import SPELLINGS, find

pytestmark = pytest.mark.filterwarnings("ignore::openmmcharmm.ConversionWarning")

TYPES = 70
PLAIN = "rep/r^12-att/r^6"
FORMS = [
    PLAIN,
    "(sqrt(rep)/r6)^2-att/r6",
    *SPELLINGS.values(),
    f"({PLAIN})*(1-t^3*(10-15*t+6*t^2))",
    f"({PLAIN})*select(step(r-on),(off^2-r^2)^2*(off^2+2*r^2-3*on^2)/(off^2-on^2)^3,1)",
]
# Each is at its full size at r = at + width/2.
CHANGES = [
    "step(r-at)*step(at+width-r)",
    "step(width^2/4-(r-at-width/2)^2)",
    "max(0,1-abs(r-at-width/2)*2/width)",
    "min(1,max(0,(r-at)*2/width))",
    "exp(-((r-at-width/2)/width)^2)",
    "1/(1+((r-at-width/2)/width)^2)",
    "delta(floor((r-at)/width))",
    "select(step(r^3-at^3),step(1/r-1/(at+width)),0)",
    "spike((r-at)*2/width)",
    "(r/(at+width/2))^400*step(at+width-r)",
    "(at/r)^4",
    "1",
]


def table_force(expression, cutoff, types):
    force = openmm.CustomNonbondedForce(expression)
    sigma = np.add.outer(*[np.linspace(0.1, 0.2, TYPES)] * 2)
    for name, power in (("acoef", 12), ("bcoef", 6)):
        force.addTabulatedFunction(name, openmm.Discrete2DFunction(TYPES, TYPES, (2 * sigma**power).ravel()))
    force.addTabulatedFunction("spike", openmm.Discrete1DFunction([0, 1, 0]))
    force.addPerParticleParameter("type")
    for kind in types:
        force.addParticle([kind])
    force.setNonbondedMethod(force.CutoffNonPeriodic)
    force.setCutoffDistance(cutoff)
    return force


def definitions(cutoff):
    return (
        "rep=acoef(type1,type2); att=bcoef(type1,type2); t=max(0,r-on)/(off-on); r6=r*r*r*r*r*r; "
        f"on={cutoff - 0.1}; off={cutoff}"
    )


def pair_energy(system, r):
    """All but the last two particles are far from any other."""
    positions = np.arange(system.getNumParticles())[:, None] * [0.0, 20, 0]
    positions[-1] = positions[-2] + [r, 0, 0]
    return evaluate(REFERENCE.context(system, positions))[0]


@pytest.mark.parametrize("cutoff", [1.2, 4.0, 9.0])
@pytest.mark.parametrize("form", FORMS)
def test_without_a_change_every_form_moves_at_any_cutoff(form, cutoff):
    system = system_with(TYPES, table_force(f"{form};{definitions(cutoff)}", cutoff, range(TYPES)))
    converted = convertSystem(system)
    assert len(find(converted, CharmmLennardJonesForce)) == 1
    for r in (0.4, cutoff - 0.05):
        assert pair_energy(converted, r) == pytest.approx(pair_energy(system, r), rel=1e-9, abs=0)


@settings(max_examples=120)
@given(
    form=st.sampled_from(FORMS),
    change=st.sampled_from(CHANGES),
    cutoff=st.sampled_from([1.2, 4.0]),
    place=st.floats(0.1, 0.99),
    width=st.sampled_from([1e-7, 1e-4, 1e-2]),
    size=st.sampled_from([1e-7, 1e-2]),
    pair=st.tuples(*[st.integers(0, TYPES - 1)] * 2),
)
@example(form=PLAIN, change=CHANGES[0], cutoff=1.2, place=0.5, width=1e-7, size=1e-7, pair=(TYPES - 1, TYPES - 2))
def test_a_change_for_one_pair_of_types(form, change, cutoff, place, width, size, pair):
    at, r = place * cutoff, place * cutoff + width / 2
    chosen = f"delta(type1+type2-{sum(pair)})*delta(type1*type2-{pair[0] * pair[1]})"
    expression = f"{form}+{size}*(rep/at^12+att/at^6)*{chosen}*({change});at={at!r};width={width};{definitions(cutoff)}"
    system = system_with(TYPES + 2, table_force(expression, cutoff, [*range(TYPES), *pair]))
    expected = pair_energy(system, r)
    unchanged = system_with(2, table_force(f"{form};{definitions(cutoff)}", cutoff, pair))
    tolerance = abs(expected - pair_energy(unchanged, r)) / 10
    assert tolerance > 0 and abs(pair_energy(convertSystem(system), r) - expected) < tolerance


def chain(pairs, lengths=0.15, box=None):
    bonds, angles, torsions = openmm.HarmonicBondForce(), openmm.HarmonicAngleForce(), openmm.PeriodicTorsionForce()
    for i in range(3 * bool(lengths)):
        bonds.addBond(i, i + 1, lengths, 1e5)
    bonds.addBond(0, 2, 0.25, 100)
    angles.addAngle(0, 1, 2, 2.0, 10)
    torsions.addTorsion(0, 1, 2, 3, 1, 0.0, 1.0)
    pairs.addBond(0, 3)
    for force in (bonds, angles, torsions, pairs):
        force.setUsesPeriodicBoundaryConditions(box is not None)
    return system_with(4, bonds, angles, torsions, pairs, box=box)


@given(change=st.sampled_from([one for one in CHANGES if "spike" not in one]), at=st.floats(0.2, 0.44))
def test_a_change_to_a_pair(change, at):
    system = chain(openmm.CustomBondForce(f"1e-6/r^12-1e-3/r^6+1e-5*({change});at={at!r};width=1e-6"))
    positions = [[0, 0, 0], [0.1, 0.1, 0], [at - 0.1, 0.1, 0.05], [at + 5e-7, 0, 0]]
    energies = [evaluate(REFERENCE.context(one, positions))[0] for one in (system, convertSystem(system))]
    assert energies[1] == pytest.approx(energies[0], abs=1e-8)


@pytest.mark.parametrize(("length", "step", "moves"), [(0.15, 0.13, True), (0.6, 0.55, False), (None, 0.55, False)])
def test_a_periodic_pair_that_could_pass_half_the_box_stays(length, step, moves):
    system = chain(openmm.CustomBondForce("50/r"), length, 2 * np.eye(3))
    converted, positions = convertSystem(system), [[i * step, 0.07 * (i % 2), 0.01 * i * i] for i in range(4)]
    assert bool(find(converted, CharmmDihedralForce)[0].getDihedralParameters(0)[5]._value) == moves
    energies = [evaluate(REFERENCE.context(one, positions))[0] for one in (system, converted)]
    assert energies[1] == pytest.approx(energies[0], rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "-r^2^.5*-lambda/2e0-2^-r*3; lambda=x-r-1; x=x*2",
        "sqrt(r)+square(x)+cube(r)+recip(r)+erf(r)*erfc(x)+atan2(r,x)+sec(r)*csc(r)+cot(x)+acos(r/9)",
        "select(floor(r),ceil(x),abs(-r))+step(x-1)+delta(x-1)+min(r,x)*max(r,x);;",
        "steps(x*1.5)+steps(-3)+grid(x,1)*cube3(1,x,0)+curve(x)",
    ],
)
def test_an_expression_means_what_it_does_to_openmm(text):
    force = openmm.CustomNonbondedForce(text)
    force.addTabulatedFunction("steps", openmm.Discrete1DFunction([3, 5, 11]))
    force.addTabulatedFunction("grid", openmm.Discrete2DFunction(3, 2, range(6)))
    force.addTabulatedFunction("cube3", openmm.Discrete3DFunction(2, 3, 2, range(12)))
    force.addTabulatedFunction("curve", openmm.Continuous1DFunction([0, 1, 4, 2], 0, 3))
    x, r = np.array([[0.4], [1.0], [2.5]]), np.array([0.3, 1.0, 1.7])
    ours = np.broadcast_to(Expression(force).compute({"x": x, "r": r}), (3, 3))
    assert ours == pytest.approx(evaluate_in_openmm(force, text, ["x"], x, r), rel=1e-12)
