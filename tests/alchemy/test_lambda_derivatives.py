"""getLambdaDerivatives() against finite differences of the energy on the Reference platform."""

import openmm
import pytest
from openmm import app

from backends import REFERENCE, evaluate
from mixtures import METHODS, SOLUTE, mixture, with_method
from openmmcharmm import (
    createAlchemicalSystem,
    getLambdaDerivatives,
    toStandardForces,
)

STEP = 1e-6


def window(backend, system, positions, sterics, electrostatics):
    context = backend.context(system, positions)
    context.setParameter("lambda_sterics", sterics)
    context.setParameter("lambda_electrostatics", electrostatics)
    return context


def differences(context):
    """Of second order, and from within the range."""
    found = {}
    for name in ("lambda_sterics", "lambda_electrostatics"):
        start, energies = context.getParameter(name), []
        step = STEP if start < 0.5 else -STEP
        for count in (2, 1, 0):
            context.setParameter(name, start + count * step)
            energies.append(evaluate(context)[0])
        found[name] = (4 * energies[1] - energies[0] - 3 * energies[2]) / (2 * step)
    return pytest.approx(found, rel=1e-6, abs=2e-4)


def derivatives(context):
    return {name: slope._value for name, slope in getLambdaDerivatives(context).items()}


@pytest.mark.parametrize("method", [*METHODS, "PME"])
@pytest.mark.parametrize("annihilate", [False, True])
def test_every_form(method, annihilate):
    system, positions = mixture()
    system = createAlchemicalSystem(with_method(system, method), SOLUTE, annihilateSterics=annihilate)
    for values in ((1, 1), (0.4, 0.3), (0, 0)):
        context = window(REFERENCE, system, positions, *values)
        assert derivatives(context) == differences(context)


@pytest.mark.parametrize("method", [app.NoCutoff, app.CutoffPeriodic, app.Ewald], ids=str)
@pytest.mark.parametrize("form", [lambda system: system, toStandardForces], ids=["plugin", "standard"])
def test_other_methods_and_a_restraint_that_has_the_parameter(method, form):
    system, positions = mixture(method=method)
    system = form(createAlchemicalSystem(system, SOLUTE))
    restraint = openmm.CustomExternalForce("(1-lambda_sterics)^3*(x+x0)^2")
    restraint.addPerParticleParameter("x0")
    restraint.addGlobalParameter("lambda_sterics", 1)
    restraint.addParticle(0, [2])
    system.addForce(restraint)
    context = window(REFERENCE, system, positions, 0.6, 0.2)
    assert derivatives(context) == differences(context)
    restraint.setParticleParameters(0, 0, [3])
    restraint.updateParametersInContext(context)
    assert derivatives(context) == differences(context)


def test_every_platform_and_the_context_stays(backend):
    system, positions = mixture()
    system = createAlchemicalSystem(system, SOLUTE)
    context = window(backend, system, positions, 0.4, 0.3)
    before, expected = context.createCheckpoint(), derivatives(window(REFERENCE, system, positions, 0.4, 0.3))
    assert derivatives(context) == pytest.approx(expected, rel=backend.tolerance * 10)
    assert context.createCheckpoint() == before


def test_a_plain_system_is_refused():
    with pytest.raises(ValueError, match="no parameter lambda_sterics"):
        getLambdaDerivatives(REFERENCE.context(*mixture()))
