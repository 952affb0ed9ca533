"""One force of each class, with no field left at its default."""

from openmmcharmm import CharmmAngleForce, CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce

POSITIONS = [[0.1, 0.2, 0.0], [0.2, 0.1, 0.05], [0.35, 0.12, 0.0], [0.41, 0.2, 2.11], [0.5, 0.33, 0.1]]


def _with_common_fields(force):
    force.setName("my <force> & 'co'")
    force.setForceGroup(3)
    force.setUsesPeriodicBoundaryConditions(True)
    force.setScaleParameter(1, "lambda", 0.75)
    force.addEnergyParameterDerivative("lambda")
    return force


def angles():
    force = CharmmAngleForce()
    force.addAngleTypes([210.5, 1 / 3], [1.9, 2.2], [4000.25, 0], [0.24, 0])
    force.addAngles([[0, 1, 2], [3, 2, 1]], [1, 0])
    return _with_common_fields(force)


def dihedrals():
    force = CharmmDihedralForce()
    force.addDihedralTypes([2.5, -1 / 3], [3, 0], [0.4, 1.0], [0.5, 1.0])
    force.addDihedrals([[0, 1, 2, 3], [4, 3, 2, 1]], [0, 1], [0.1, -0.2], [0.3, 0.31], [0.4, 0.2])
    force.setCoulombConstant(force.CoulombConstantCHARMM)
    force.setLJMethod(force.ForceSwitch)
    force.setLJSwitchingDistance(0.8)
    force.setLJCutoffDistance(0.95)
    force.setCoulombMethod(force.ForceShift)
    force.setCoulombCutoffDistance(0.9)
    return _with_common_fields(force)


def lennard_jones():
    force = CharmmLennardJonesForce()
    force.addAtomTypes([0.2, 1 / 7], [0.5, 0.1])
    force.addTypePairs([1, 0], [0, 0], [0.11, 0.12], [0.3, 0.4])
    force.addParticles([1, 0, 0, 1, 1])
    force.addExclusions([[0, 1], [3, 2]])
    force.setNonbondedMethod(force.CutoffPeriodic)
    force.setLJMethod(force.PotentialSwitch)
    force.setSwitchingDistance(0.3)
    force.setCutoffDistance(0.95)
    force.setUseDispersionCorrection(True)
    force.setName("wells")
    force.setForceGroup(4)
    return force


def _with_alchemy(force, parameter):
    force.addAlchemicalParticle(4)
    force.addAlchemicalParticle(2)
    force.setAlchemicalParameter(parameter, 0.625)
    return force


def soft_core():
    force = lennard_jones()
    force.setAnnihilateSterics(True)
    return _with_alchemy(force, "lambda_sterics")


def on_mesh():
    force = soft_core()
    force.setLJMethod(force.PME)
    force.setUseSoftCore(False)
    force.setEwaldErrorTolerance(1e-4)
    force.setPMEParameters(3.25, 12, 14, 15)
    return force


def coulomb():
    force = CharmmCoulombForce()
    force.addParticles([0.3, -1 / 3, 0.1, 0.0, -0.7])
    force.addExclusions([[0, 1], [3, 2]])
    force.setNonbondedMethod(force.CutoffPeriodic)
    force.setCoulombMethod(force.PotentialSwitch)
    force.setSwitchingDistance(0.3)
    force.setCutoffDistance(0.95)
    force.setCoulombConstant(CharmmDihedralForce.CoulombConstantCHARMM)
    force.setUseDistanceDielectric(True)
    force.setName("charges")
    force.setForceGroup(4)
    return _with_alchemy(force, "lambda_electrostatics")


ALL = [angles, dihedrals, soft_core, coulomb]
BY_FORMAT_VERSION = {1: [angles, dihedrals, lennard_jones], 2: ALL, 3: [angles, dihedrals, on_mesh, coulomb]}


def fields(force):
    """Everything that the getters of a force return."""
    values = {}
    for name in dir(force):
        if name.startswith(("get", "uses")) and name != "getPartEnergies":
            getter = getattr(force, name)
            for arguments in [(), (0,), (1,), (2,), (0, 0), (0, 1), (1, 1)]:
                try:
                    values[name, arguments] = getter(*arguments)
                except Exception as error:
                    values[name, arguments] = type(error)
    return values
