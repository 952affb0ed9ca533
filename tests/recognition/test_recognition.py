"""Custom forces move for what they compute, and for nothing less."""

import io
import warnings

import numpy as np
import openmm
import pytest

from backends import assert_close, evaluate, on_reference, system_with
from openmmcharmm import CharmmDihedralForce, ConversionWarning, convertSystem, toStandardForces
from openmmcharmm import CharmmLennardJonesForce as Force
from script_steps import SPELLINGS, butanes, find, force_switch, long_range_correction, scale_14_charges

pytestmark = pytest.mark.filterwarnings("ignore::openmmcharmm.ConversionWarning")

PLAIN = "4*e*((s/r)^12-(s/r)^6)"
MIXING = "; s=(s1+s2)/2; e=sqrt(e1*e2)"
POSITIONS = np.indices((3, 3, 3)).reshape(3, -1).T * 0.42 + np.random.default_rng(0).uniform(0, 0.1, (27, 3))


def fluid(expression, edit=lambda force: None):
    force = openmm.CustomNonbondedForce(expression)
    force.addPerParticleParameter("s")
    force.addPerParticleParameter("e")
    for index in range(27):
        force.addParticle([(0.3, 0.6), (0.04, 0.19), (0.35, 0.0)][index % 3])
    force.setNonbondedMethod(force.CutoffPeriodic)
    force.setCutoffDistance(1.2)
    force.addExclusion(0, 1)
    edit(force)
    return system_with(27, force, box=2.5 * np.eye(3))


def own_switch(force):
    force.setUseSwitchingFunction(True)
    force.setSwitchingDistance(0.9)


@pytest.mark.parametrize(
    ("expression", "method", "inner"),
    [
        (PLAIN + MIXING, Force.Truncated, 0),
        ("x*(x-1)*4e0*sqrt(e1*e2); x=(s1*s2/r2)^3; r2=r*r", Force.Truncated, 0),
        (f"{PLAIN}-4*e*((s/1.2)^12-(s/1.2)^6){MIXING}", Force.PotentialShift, 0),
        (f"{PLAIN}*(1-t^3*(10-15*t+6*t^2)); t=max(0,r-0.85)/0.35{MIXING}", Force.OpenMMSwitch, 0.85),
        (f"{PLAIN}*(1.44-x)^2*(1.44+2*x-3*0.64)/0.8^3; x=max(r^2,0.64){MIXING}", Force.PotentialSwitch, 0.8),
        *(
            (f"{text}; rep=att*s^6; att=4*e*s^6; on={on!r}; off=1.2{MIXING}", Force.ForceSwitch, on)
            for text in SPELLINGS.values()
            for on in (0.3, 1.0, np.pi / 3, 1.19)
        ),
    ],
)
def test_each_form_is_found_with_its_distance(expression, method, inner):
    system = fluid(expression)
    (force,) = (converted := convertSystem(system)).getForces()
    assert (force.getLJMethod(), force.getSwitchingDistance()._value) == (method, pytest.approx(inner, abs=1e-11))
    assert_close(on_reference(converted, POSITIONS), on_reference(system, POSITIONS), 1e-11)


def test_computed_values_and_no_cutoff():
    def edit(force):
        force.addComputedValue("root", "sqrt(e)")
        force.setNonbondedMethod(force.NoCutoff)

    system = fluid(PLAIN + "; s=(s1+s2)/2; e=root1*root2", edit)
    (force,) = (converted := convertSystem(system)).getForces()
    assert force.getNumAtomTypes() == 3 and force.getNumTypePairs() == 0
    assert_close(on_reference(converted, POSITIONS), on_reference(system, POSITIONS), 1e-11)


def nothing(force):
    pass


SWITCHED = f"{SPELLINGS['select']}; rep=att*s^6; att=4*e*s^6; on=1.0; off="
NEAR_MISSES = {
    "soft core": ("4*e*x*(x-1); x=1/(1e-6+(r/s)^6)", nothing, "is not"),
    "capped core": (f"min({PLAIN},1e12)", nothing, "is not"),
    "twelve-six-four": (PLAIN + "-1e-7*e/r^4", nothing, "is not"),
    "one pair differs": (PLAIN + "+1e-6*delta(s1*s2-0.3*0.04)/r", nothing, "is not"),
    "narrow bump": (PLAIN + "+1e-3*exp(-((r-0.61)/0.002)^2)", nothing, "is not"),
    "rounded constant": (f"{PLAIN}+4*e*s^6*0.334898-4*e*(s/1.2)^12", nothing, "is not"),
    "switch ends elsewhere": (SWITCHED + "1.2001", nothing, "is not"),
    "repulsion": ("e*(s/r)^12", nothing, "only repel"),
    "unsymmetric": (PLAIN + "*(1+s1)", nothing, "order"),
    "global parameter": ("k*" + PLAIN, lambda force: force.addGlobalParameter("k", 1), "global parameter, k"),
    "interaction group": (PLAIN, lambda force: force.addInteractionGroup(range(9), range(27)), "interaction groups"),
    "two switches": (SWITCHED + "1.2", own_switch, "on top of"),
    "other tail": (PLAIN + "*step(2-r)", lambda force: force.setUseLongRangeCorrection(True), "long-range"),
    "awaiting values": ("0*e*r + k*exp(-r); k=e*delta(s-0.25)", nothing, "is not"),
}


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss_stays_and_says_why(name):
    expression, edit, reason = NEAR_MISSES[name]
    system = fluid(expression + MIXING, edit)
    if name == "awaiting values":
        for index in range(27):
            system.getForce(0).setParticleParameters(index, [0, 0])
    with pytest.warns(ConversionWarning, match=f"{reason}.*most of each step"):
        converted = convertSystem(system, report=(report := io.StringIO()))
    assert openmm.XmlSerializer.serialize(converted) == openmm.XmlSerializer.serialize(system)
    assert report.getvalue().startswith("Stayed:\n  CustomNonbondedForce") and reason in report.getvalue()


def test_a_cheap_or_wanted_leftover_gives_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        convertSystem(fluid("r", lambda force: force.addInteractionGroup([0], [5])))
        convertSystem(fluid("r"), moveLennardJones=False)


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("nbfix", [False, True])
def test_a_whole_script_converts_and_every_group_keeps_its_energy(spelling, nbfix, tmp_path, capsys):
    _, system, positions = butanes(tmp_path, nbfix, constraints=openmm.app.HBonds)
    scale_14_charges(force_switch(system, spelling))
    if spelling == "steps":
        long_range_correction(system)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        converted = convertSystem(system, report=True)
    assert "Lennard-Jones with CHARMM's force switch from 1 to 1.2 nm" in capsys.readouterr().out
    assert len(find(converted, Force)) == 1
    assert find(converted, (openmm.CustomNonbondedForce, openmm.CustomBondForce)) == []
    for group in range(8):
        expected = on_reference(system, positions, {group})
        for other in (converted, toStandardForces(converted), convertSystem(system, vfswitch=True)):
            assert_close(on_reference(other, positions, {group}), expected, 1e-10)


def test_a_converted_script_runs_on_every_platform(backend, tmp_path):
    _, system, positions = butanes(tmp_path, nbfix=True)
    converted = convertSystem(force_switch(system))
    # OpenMM's own forces have single-precision parameters on any GPU, so Reference computes those.
    own = [force for force in converted.getForces() if not type(force).__name__.startswith("Charmm")]
    for force in own:
        force.setForceGroup(force.getForceGroup() + 16)
    context = backend.context(converted, positions)
    for group in (0, 1, 2, 3, 6):
        ours, theirs = evaluate(context, {group}), on_reference(converted, positions, {group + 16})
        total = ours[0] + theirs[0], ours[1] + theirs[1]
        assert_close(total, on_reference(system, positions, {group}), backend.tolerance)


def test_pairs_that_could_reach_the_switch_stay(tmp_path):
    _, system, positions = butanes(tmp_path, nbfix=False)
    converted = convertSystem(force_switch(system, on=0.48))
    (pairs,) = find(converted, openmm.CustomBondForce)
    assert 0 < pairs.getNumBonds() < 8 * 27
    assert_close(on_reference(converted, positions), on_reference(system, positions), 1e-10)


def test_the_pairs_switch_is_found_without_its_companion(tmp_path):
    _, system, positions = butanes(tmp_path, nbfix=False)
    converted = convertSystem(force_switch(system), moveLennardJones=False)
    assert find(converted, openmm.CustomBondForce) == []
    assert CharmmDihedralForce.ForceSwitch in [force.getLJMethod() for force in find(converted, CharmmDihedralForce)]
    assert_close(on_reference(converted, positions), on_reference(system, positions), 1e-10)


@pytest.mark.parametrize("expression", ["4*e*x*(x-1); x=1/(0.01+(r/s)^6)", PLAIN + "-e/r^4", "k*" + PLAIN])
def test_nearly_lennard_jones_pairs_stay(expression, tmp_path):
    _, system, _ = butanes(tmp_path, nbfix=False)
    pairs = openmm.CustomBondForce(expression)
    pairs.addPerBondParameter("s")
    pairs.addPerBondParameter("e")
    if "k" in expression:
        pairs.addGlobalParameter("k", 1)
    pairs.addBond(*np.take(find(system, openmm.PeriodicTorsionForce)[0].getTorsionParameters(0)[:4], [0, 3]), [0.3, 1])
    system.addForce(pairs)
    assert [force.getNumBonds() for force in find(convertSystem(system), openmm.CustomBondForce)] == [1]
