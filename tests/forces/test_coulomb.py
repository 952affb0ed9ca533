"""CharmmCoulombForce against a direct sum of the definitions, and beside Lennard-Jones."""

import numpy as np
import openmm
import pytest
from openmm import unit
from test_lennard_jones import A, B, fluid, make_force

import backends
from backends import assert_close, evaluate, on_reference, system_with
from openmmcharmm import CharmmCoulombForce as Force
from openmmcharmm import CharmmLennardJonesForce, toStandardForces

CONSTANT = 130.0
FORMS = [(method, False) for method in (Force.ForceSwitch, Force.ForceShift)]
FORMS += [(method, rdie) for method in (Force.Truncated, Force.Shift, Force.PotentialSwitch) for rdie in (False, True)]


def switch(r):
    return np.where(r.real < A, 1, (B**2 - r**2) ** 2 * (B**2 + 2 * r**2 - 3 * A**2) / (B**2 - A**2) ** 3)


def switched_force_integral(r):
    start = np.where(r.real < A, A, r)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    x = start[:, None] + (B - start[:, None]) * (nodes + 1) / 2
    return (B - start) / 2 * (switch(x) / x**2 @ weights) + 1 / r - 1 / start


def direct_sum(positions, box, charges, excluded, method, rdie):
    counted = np.triu(np.ones((len(charges),) * 2, dtype=bool), 1)
    counted[tuple(excluded.T)] = False
    i, j = np.nonzero(counted)
    d = positions[j] - positions[i]
    for axis in (2, 1, 0):
        d -= np.round(d[:, [axis]] / box[axis, axis]) * box[axis]
    near = np.linalg.norm(d, axis=1) < B
    i, j, d = i[near], j[near], d[near]
    # A complex step gives the derivative to full precision.
    r = np.linalg.norm(d, axis=1) + 1e-30j
    shape = {
        Force.Truncated: 1 / r,
        Force.ForceShift: (1 - r / B) ** 2 / r,
        Force.Shift: (1 - r**2 / B**2) ** 2 / r,
        Force.PotentialSwitch: switch(r) / r,
        Force.ForceSwitch: switched_force_integral(r),
    }[method]
    energy = CONSTANT * charges[i] * charges[j] * shape * (0.1 / r if rdie else 1)
    forces, pull = np.zeros_like(positions), d * (energy.imag * 1e30 / r.real)[:, None]
    np.add.at(forces, i, pull)
    np.add.at(forces, j, -pull)
    return energy.real.sum(), forces


def coulomb(charges, excluded, method, rdie=False):
    force = Force()
    force.addParticles(charges * unit.elementary_charge)
    force.addExclusions(excluded)
    force.setNonbondedMethod(Force.CutoffPeriodic)
    force.setCoulombMethod(method)
    force.setUseDistanceDielectric(rdie)
    force.setCoulombConstant(CONSTANT)
    force.setSwitchingDistance(A)
    force.setCutoffDistance(B)
    return force


def charges_for(types):
    return np.array([-0.6, 0.5, 0.0, 0.9])[types]


def test_every_form_in_a_triclinic_box(backend):
    box, positions, scattered, types, excluded = fluid(6)
    scattered[9] = positions[9] = positions[200] + 0.05
    scattered[9] += scattered[200] - positions[200]
    charges = charges_for(types)
    forces = [coulomb(charges * (1 + index / 7), excluded, *form) for index, form in enumerate(FORMS)]
    # Each group would cost a GPU a compilation.
    is_host = backend.platform in ("Reference", "CPU")
    for index, force in enumerate(forces):
        force.setForceGroup(index * is_host)
    system = system_with(len(types), *forces, box=box)
    expected = [direct_sum(positions, box, charges * (1 + i / 7), excluded, *form) for i, form in enumerate(FORMS)]
    context = backend.context(system, scattered)
    assert_close(evaluate(context), [sum(values) for values in zip(*expected, strict=True)], backend.tolerance)
    for index, result in enumerate(expected if is_host else []):
        assert_close(evaluate(context, {index}), result, backend.tolerance)
        only_forces = context.getState(getForces=True, groups={index}).getForces(asNumpy=True)._value
        assert_close((result[0], only_forces), result, backend.tolerance)
        if backend is backends.REFERENCE:
            assert_close(on_reference(toStandardForces(system), scattered, {index}), result, 1e-9)


def test_beside_lennard_jones_through_steps_an_update_and_lambda(backend):
    box, positions, _, types, excluded = fluid(7)
    charges = charges_for(types)
    force = coulomb(charges, excluded, Force.ForceShift)
    force.setAlchemicalParameter("lambda", 0.5)
    for atom in range(5, 40):
        force.addAlchemicalParticle(atom)
    lennard_jones = make_force(types, excluded, Force.CutoffPeriodic, CharmmLennardJonesForce.ForceSwitch)
    system = system_with(len(types), force, lennard_jones, box=box)
    context = backend.context(system, positions)
    context.getIntegrator().step(20)
    charges[100] = 2.0
    force.setParticleParameters(100, 2.0)
    force.updateParametersInContext(context)
    context.setParameter("lambda", 0.25)
    force.setGlobalParameterDefaultValue(0, 0.25)
    moved = context.getState(getPositions=True).getPositions(asNumpy=True)._value
    charges[5:40] *= 0.25
    plain = system_with(len(types), coulomb(charges, excluded, Force.ForceShift), lennard_jones.__copy__(), box=box)
    assert_close(evaluate(context), on_reference(plain, moved), backend.tolerance)
    assert_close(on_reference(toStandardForces(system), moved), on_reference(plain, moved), 1e-9)
    force.setCoulombMethod(Force.Shift)
    with pytest.raises(openmm.OpenMMException, match="cannot change methods"):
        force.updateParametersInContext(context)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda force: force.setCoulombMethod(4), "no Coulomb method 4"),
        (lambda force: force.addParticle(np.nan), "particle 2: the charge must be a finite"),
        (lambda force: force.addParticle(1.0), "3 particles, but the System has 2"),
        (lambda force: force.setUseDistanceDielectric(True), "cannot be combined"),
        (lambda force: force.setNonbondedMethod(Force.NoCutoff), "needs a cutoff"),
        (lambda force: force.setSwitchingDistance(B), "switching distance < cutoff"),
        (lambda force: force.addAlchemicalParticle(0), "no alchemical parameter"),
        (lambda force: force.setAlchemicalParameter("x", 2), "from 0 to 1"),
    ],
)
def test_bad_settings(edit, message):
    force = coulomb(np.ones(2), [], Force.ForceSwitch)
    with pytest.raises(openmm.OpenMMException, match=f"CharmmCoulombForce: .*{message}"):
        edit(force)
        on_reference(system_with(2, force), np.eye(3)[:2])
