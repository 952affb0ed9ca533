"""LJ-PME with NBFIX, against a direct lattice sum and OpenMM's own LJPME."""

import copy
import io

import numpy as np
import openmm
import pytest
from openmm import app

from backends import CPU, REFERENCE, assert_close, evaluate, on_reference, system_with
from openmmcharmm import CharmmLennardJonesForce, convertSystem, createAlchemicalSystem, getKernels, toStandardForces
from openmmcharmm.building import expressions
from openmmcharmm.commands import samples
from openmmcharmm.model.mixing import mix

BOX, CUTOFF = np.array([[2.1, 0, 0], [0.4, 2.2, 0], [-0.3, 0.5, 2.4]]), 1.0
SIGMA, EPSILON = np.array([0.32, 0.2, 0.27, 0.3, 0.1]), np.array([0.6, 0.2, 0.9, 0.3, 0.1])
SITES = np.indices((5, 5, 5)).reshape(3, -1).T
POSITIONS = (SITES + np.random.default_rng(0).uniform(-0.12, 0.12, SITES.shape)) / 5 @ BOX
POSITIONS[1] = POSITIONS[0] + 0.05
TYPES, EXCLUDED = np.arange(len(SITES)) % 5, [(0, 1), (1, 2), (10, 11)]


def tables():
    sigma, epsilon = mix(SIGMA, EPSILON)
    sigma[0, 2] = sigma[2, 0] = 0.25
    epsilon[1, 1] = 1.5
    return sigma, epsilon


def stock(mesh=(3.2, 20, 20, 24), box=BOX):
    """As ForceField makes it, with a switch and a dispersion correction."""
    force = openmm.CustomNonbondedForce("acoef(type1,type2)/r^12-bcoef(type1,type2)/r^6")
    expressions.add_coefficient_tables(force, *tables())
    force.addPerParticleParameter("type")
    coulomb = openmm.NonbondedForce()
    for index, kind in enumerate(TYPES):
        force.addParticle([kind])
        coulomb.addParticle(0.2 * (-1) ** index, 1, 0)
    for pair in EXCLUDED:
        force.addExclusion(*pair)
        coulomb.addException(*pair, 0, 1, 0)
    force.setNonbondedMethod(force.CutoffPeriodic)
    force.setUseLongRangeCorrection(True)
    force.setForceGroup(1)
    coulomb.setNonbondedMethod(coulomb.PME)
    coulomb.setPMEParameters(3.0, 24, 24, 24)
    coulomb.setLJPMEParameters(*mesh)
    for one in (force, coulomb):
        one.setCutoffDistance(CUTOFF)
        one.setUseSwitchingFunction(True)
        one.setSwitchingDistance(0.8)
    return system_with(len(TYPES), coulomb, force, box=box)


def lattice_sum(reach=9.0):
    """The true pair within the cutoff, shifted so as to join the geometric r^-6 beyond it."""
    sigma, epsilon = (table[TYPES][:, TYPES] for table in tables())
    c = (2 * np.sqrt(EPSILON) * SIGMA**3)[TYPES]
    products, counts = np.outer(c, c), np.ones(sigma.shape, dtype=bool)
    counts[tuple(np.transpose(EXCLUDED))] = False
    counts &= counts.T & ~np.eye(len(c), dtype=bool)
    energy, forces = -2 * np.pi * c.sum() ** 2 / (3 * np.linalg.det(BOX) * reach**3), np.zeros(POSITIONS.shape)
    for image in (np.indices((11,) * 3).reshape(3, -1).T - 5) @ BOX:
        d = POSITIONS[:, None] - POSITIONS - image
        r = np.where(counts | image.any(), np.linalg.norm(d, axis=2), np.inf)
        ratio, at_cutoff, far = (sigma / r) ** 6, (sigma / CUTOFF) ** 6, -products / r**6 * (r < reach)
        near = 4 * epsilon * (ratio**2 - ratio - at_cutoff**2 + at_cutoff) - products / CUTOFF**6
        energy += np.where(r < CUTOFF, near, far).sum() / 2
        forces += np.einsum(
            "ij,ijk->ik", np.where(r < CUTOFF, 24 * epsilon * (2 * ratio**2 - ratio), 6 * far) / r**2, d
        )
    return energy, forces


def test_against_a_lattice_sum():
    report = io.StringIO()
    system = convertSystem(stock((4.2, 100, 100, 108)), ljpme=True, report=report)
    assert_close(on_reference(system, POSITIONS, {1}), lattice_sum(), 1e-5)
    assert "no switch and no dispersion correction" in report.getvalue()


@pytest.mark.parametrize("kind", ["plain", "alchemical"])
def test_every_platform_the_way_back_and_saving(backend, kind):
    system = convertSystem(stock(box=(box := np.diag(np.diag(BOX)))), ljpme=True)
    system = createAlchemicalSystem(system, [0, 1, 2, 7]) if kind == "alchemical" else system
    contexts = [
        backend.context(copy.deepcopy(system), POSITIONS),
        REFERENCE.context(toStandardForces(system), POSITIONS),
    ]
    # OpenMM's meshes on a GPU keep their coefficients as floats.
    tolerance = max(backend.tolerance, 1e-6 * (backend is not REFERENCE))
    for sterics, scale in ((1, 1), (0.4, 1.03), (0, 1)):
        for context in contexts:
            context.setPeriodicBoxVectors(*(scale * box))
            if kind == "alchemical":
                context.setParameter("lambda_sterics", sterics)
        assert_close(*(evaluate(context, {1}) for context in contexts), tolerance)
        forces_alone = contexts[0].getState(getForces=True).getForces(asNumpy=True)._value
        assert_close((1, forces_alone), (1, evaluate(contexts[1])[1]), max(tolerance, 1e-7))


def with_openmms_ljpme(count=np.inf):
    system = stock(box=np.diag(np.diag(BOX)))
    system.removeForce(1)
    force = system.getForce(0)
    force.setNonbondedMethod(force.LJPME)
    for index, kind in enumerate(TYPES):
        is_on = index < count
        force.setParticleParameters(index, 0.2 * (-1) ** index * is_on, SIGMA[kind], EPSILON[kind] * is_on)
    force.setExceptionParameters(2, 10, 11, 0.01, 0.2, 0.3)
    return system


def test_openmms_own_ljpme_runs_on_our_kernels_and_is_exact_at_both_alchemical_ends():
    system = with_openmms_ljpme()
    expected, context = on_reference(system, POSITIONS), CPU.context(convertSystem(system, ljpme=True), POSITIONS)
    assert getKernels(context)["NonbondedForce"] == "plugin"
    assert list(context.getSystem().getForce(0).getLJPMEParametersInContext(context)) == [3.2, 20, 20, 24]
    assert_close(evaluate(context), expected, 2e-5)
    context = REFERENCE.context(createAlchemicalSystem(system, [len(TYPES) - 1]), POSITIONS)
    assert_close(evaluate(context), expected, 1e-9)
    for name in ("lambda_sterics", "lambda_electrostatics"):
        context.setParameter(name, 0)
    assert_close(evaluate(context), on_reference(with_openmms_ljpme(len(TYPES) - 1), POSITIONS), 1e-9)


def test_villin_loses_the_constant_of_a_force_switch_and_runs_with_a_barostat():
    model = samples.villin()
    system = samples.production_system(model.topology)
    system.addForce(openmm.MonteCarloBarostat(1, 300, 2))
    direct, again = (convertSystem(one, ljpme=True) for one in (system, convertSystem(system, vfswitch=True)))
    assert not any(isinstance(force, openmm.CustomNonbondedForce) for force in direct.getForces())
    context = CPU.context(direct, model.positions, openmm.LangevinMiddleIntegrator(300, 1, 0.002))
    assert_close(evaluate(context), evaluate(CPU.context(again, model.positions)), 1e-7)
    context.getIntegrator().step(20)
    fresh = CPU.context(direct)
    fresh.setState(context.getState(getPositions=True))
    assert_close(evaluate(context), evaluate(fresh), 2e-5)


def test_what_is_refused():
    with pytest.raises(ValueError, match="exclude each other"):
        convertSystem(stock(), ljpme=True, vfswitch=True)
    system = stock()
    system.getForce(1).addInteractionGroup([0], [5])
    with pytest.raises(ValueError, match="ljpme cannot be applied to CustomNonbondedForce"):
        convertSystem(system, ljpme=True)
    droplet = samples.villin(solvated=False).topology
    with pytest.raises(ValueError, match="needs a periodic System"):
        convertSystem(samples.charmm36(droplet).createSystem(droplet, app.NoCutoff), ljpme=True)
    force = CharmmLennardJonesForce()
    force.addParticle(force.addAtomType(0.3, 1))
    force.setNonbondedMethod(force.CutoffNonPeriodic)
    force.setLJMethod(force.PME)
    with pytest.raises(openmm.OpenMMException, match="PME needs the nonbonded method CutoffPeriodic"):
        REFERENCE.context(system_with(1, force))
