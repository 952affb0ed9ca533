"""Units, bulk adds, stubs, and the refusal of bad values."""

import ast
import inspect
from math import inf, nan, pi
from pathlib import Path

import numpy as np
import openmm
import pytest
from openmm import unit

import backends
import specimens
from backends import system_with
from openmmcharmm import CharmmAngleForce, CharmmDihedralForce, forces
from openmmcharmm.model.units import plain

KCAL = unit.kilocalorie_per_mole


def test_quantities_and_keywords():
    force = CharmmAngleForce()
    force.addAngleType(
        theta0=90 * unit.degree, k=10 * KCAL / unit.radian**2, kUB=2 * KCAL / unit.angstrom**2, rUB=2 * unit.angstrom
    )
    values = force.getAngleTypeParameters(np.int64(0))
    assert all(map(unit.is_quantity, values))
    assert plain(values) == pytest.approx([41.84, pi / 2, 836.8, 0.2])
    with pytest.raises(TypeError, match="theta0 needs a unit"):
        force.addAngleType(1.0, 2 * unit.nanometer)


def test_a_bulk_add_takes_quantities_and_adds_all_or_nothing():
    force = CharmmDihedralForce()
    assert force.addDihedralTypes(np.array([1.0, 2.0]) * KCAL, [1, 2], 180 * unit.degree).tolist() == [0, 1]
    assert plain(force.getDihedralTypeParameters(1)) == pytest.approx([8.368, 2, pi, 0])
    with pytest.raises(openmm.OpenMMException, match="dihedral 1: particle 2 is repeated"):
        force.addDihedrals([[0, 1, 2, 3], [1, 2, 2, 4]], 0)
    with pytest.raises(ValueError, match="shapes"):
        force.addDihedrals([[0, 1, 2, 3], [1, 2, 3, 4]], [0, 0, 0])
    assert force.getNumDihedrals() == 0


@pytest.mark.parametrize(
    ("make", "method", "arguments", "message"),
    [
        (specimens.angles, "addAngleType", (nan, 1), "angle type 2: k must be a finite"),
        (specimens.angles, "addAngleType", (1, 109.5), "angle type 2: theta0, in radians"),
        (specimens.angles, "addAngle", (0, 1, 0, 0), "angle 2: particle 0 is repeated"),
        (specimens.angles, "addAngle", (0, -1, 2, 0), "angle 2: a particle index"),
        (specimens.angles, "getAngleParameters", (2,), "angle 2: the index is out of range"),
        (specimens.angles, "setAngleTypeParameters", (-1, 1, 1), "angle type -1: the index"),
        (specimens.angles, "setScaleParameter", (2, "x"), "part 2: the index"),
        (specimens.angles, "addAngle", (0, 1, 5, 0), "angle 2: particle 5 does not exist"),
        (specimens.angles, "addAngle", (0, 1, 2, 2), "angle 2: type 2 does not exist"),
        (specimens.angles, "addEnergyParameterDerivative", ("mu",), "'mu', which is not a scale"),
        (specimens.angles, "setScaleParameter", (0, "lambda", 0.1), "two different default values"),
        (specimens.dihedrals, "addDihedralType", (1, -1, 0), "dihedral type 2: the periodicity"),
        (specimens.dihedrals, "addDihedralType", (1, 10**30, 0), "dihedral type 2: the periodicity"),
        (specimens.dihedrals, "addDihedralType", (1, 1, inf), "dihedral type 2: the phase"),
        (specimens.dihedrals, "addDihedralType", (1, 1, 0, 1.01), "dihedral type 2: the weight"),
        (specimens.dihedrals, "addDihedralType", (1, 1, 0, nan), "dihedral type 2: the weight"),
        (specimens.dihedrals, "addDihedral", (0, 1, 2, 3, 0, 0, 1, -1), "dihedral 2: epsilon"),
        (specimens.dihedrals, "addDihedral", (0, 1, 2, 2**40, 0), "dihedral 2: particle"),
        (specimens.dihedrals, "setLJMethod", (CharmmDihedralForce.ForceShift,), "LJ method"),
        (specimens.dihedrals, "setCoulombMethod", (CharmmDihedralForce.ForceSwitch,), "Coulomb method"),
        (specimens.dihedrals, "setLJSwitchingDistance", (1.0,), "ForceSwitch needs"),
        (specimens.dihedrals, "setCoulombCutoffDistance", (0.0,), "need a Coulomb cutoff"),
        (specimens.lennard_jones, "addAtomType", (0.3, -0.1), "atom type 2: epsilon"),
        (specimens.lennard_jones, "addTypePair", (0, 1, 0.3, 0.1), "type pair 2: .* already"),
        (specimens.lennard_jones, "addTypePair", (0, 2, 0.3, 0.1), "type pair 2: atom type 2 does not exist"),
        (specimens.lennard_jones, "addParticle", (0,), "6 particles, but the System has 5"),
        (specimens.lennard_jones, "setParticleParameters", (4, 2), "particle 4: atom type 2 does not exist"),
        (specimens.lennard_jones, "addExclusion", (0, 5), "exclusion 2: particle 5 does not exist"),
        (specimens.lennard_jones, "setSwitchingDistance", (0.95,), "switching distance < cutoff"),
        (specimens.lennard_jones, "setNonbondedMethod", (0,), "needs a cutoff"),
        (specimens.lennard_jones, "setLJMethod", (6,), "LJ method"),
    ],
)
def test_a_bad_value_is_refused_by_name(make, method, arguments, message):
    force = make()
    with pytest.raises(openmm.OpenMMException, match=f"{type(force).__name__}: .*{message}"):
        getattr(force, method)(*arguments)
        backends.CPU.context(system_with(5, force))


def test_a_force_that_is_not_in_the_context_is_refused():
    context = backends.CPU.context(system_with(5, specimens.angles()))
    with pytest.raises(openmm.OpenMMException):
        specimens.angles().updateParametersInContext(context)


def test_an_unknown_instruction_set_is_refused():
    with pytest.raises(openmm.OpenMMException, match=r"OPENMM_CHARMM_SIMD.*baseline"):
        backends.Backend("", "CPU", 0, simd="mmx").context(system_with(5, specimens.angles()))


@pytest.mark.parametrize("make", specimens.ALL)
def test_every_method_has_a_docstring_and_a_matching_stub(make):
    cls = type(make())
    owners = {base.__name__ for base in cls.__mro__} | {"_PluginForce"}
    tree = ast.parse(Path(forces.__file__).with_suffix(".pyi").read_text())
    members = [node for owner in tree.body if getattr(owner, "name", "") in owners for node in owner.body]
    stubs = {getattr(node, "name", None) or node.target.id: node for node in members}
    public = {name for name in set(dir(cls)) - set(dir(openmm.Force)) if not name.startswith("_")}
    assert public == set(stubs) - set(dir(openmm.Force))
    for name in public:
        if callable(method := getattr(cls, name)):
            assert method.__doc__, name
            declared = [argument.arg for argument in stubs[name].args.args if argument.arg != "cls"]
            assert list(inspect.signature(method).parameters) == declared
