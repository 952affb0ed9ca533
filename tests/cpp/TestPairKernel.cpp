// The CPU kernels for pairs, the mesh and the Langevin step, on states that strain their buffers, for the sanitizers.
// Usage: TestPairKernel PLUGIN_LIBRARY...

#include "OpenMM.h"
#include "OpenMMCharmm.h"
#include "openmm/internal/AssertionUtilities.h"
#include <cstdlib>
#include <iostream>
#include <random>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

using namespace CharmmPlugin;
using namespace OpenMM;

namespace {

void addChargedFluid(System& system, int numAtoms) {
    auto* coulomb = new NonbondedForce();
    auto* lennardJones = new CharmmLennardJonesForce();
    for (const double sigma : {0.1, 0.15, 0.2})
        lennardJones->addAtomType(sigma, 0.3);
    lennardJones->addTypePair(0, 2, 0.12, 0.5);
    for (int i = 0; i < numAtoms; i++) {
        system.addParticle(12);
        coulomb->addParticle(i % 2 == 0 ? 0.4 : -0.4, 1, 0);
        lennardJones->addParticle(i % 3);
        if (i > 0) {
            coulomb->addException(i - 1, i, 0.01 * (i % 2), 0.1, 0);
            lennardJones->addExclusion(i - 1, i);
        }
    }
    coulomb->setNonbondedMethod(NonbondedForce::PME);
    coulomb->setPMEParameters(3, 20, 15, 21);
    lennardJones->setNonbondedMethod(CharmmLennardJonesForce::CutoffPeriodic);
    lennardJones->setCutoffDistance(coulomb->getCutoffDistance());
    lennardJones->setLJMethod(CharmmLennardJonesForce::ForceSwitch);
    lennardJones->setSwitchingDistance(0.8);
    auto* shifted = new CharmmCoulombForce();
    shifted->setNonbondedMethod(CharmmCoulombForce::CutoffPeriodic);
    shifted->setCutoffDistance(0.9);
    shifted->setCoulombMethod(CharmmCoulombForce::ForceShift);
    lennardJones->setAlchemicalParameter("lambda", 0.5);
    for (int i = 0; i < numAtoms; i++) {
        shifted->addParticle(0.1);
        if (i % 10 == 1)
            lennardJones->addAlchemicalParticle(i);
    }
    system.addForce(shifted);
    system.addForce(coulomb);
    system.addForce(lennardJones);
    system.setDefaultPeriodicBoxVectors(Vec3(2.1, 0, 0), Vec3(0, 2.2, 0), Vec3(0, 0, 7));
}

void expectSame(Context& context, Context& reference) {
    const State expected = reference.getState(State::Energy | State::Forces);
    ASSERT_EQUAL_TOL(expected.getPotentialEnergy(), context.getState(State::Energy).getPotentialEnergy(), 2e-5);
    const State actual = context.getState(State::Forces);
    for (std::size_t i = 0; i < expected.getForces().size(); i++)
        ASSERT_EQUAL_VEC(expected.getForces()[i], actual.getForces()[i], 1e-2);
}

void testStates(int numAtoms) {
    System system;
    addChargedFluid(system, numAtoms);
    VerletIntegrator first(0.001), second(0.001);
    Context context(system, first, Platform::getPlatformByName("CPU"), {{"Threads", "4"}});
    Context reference(system, second, Platform::getPlatformByName("Reference"));
    std::mt19937 random(numAtoms);
    std::uniform_real_distribution<double> uniform;
    std::vector<Vec3> positions(numAtoms);
    for (const double spread : {50.0, 2.0}) {
        for (Vec3& position : positions)
            position = Vec3(uniform(random), uniform(random), uniform(random)) * spread;
        context.setPositions(positions);
        reference.setPositions(positions);
        expectSame(context, reference);
    }
    context.setPositions(std::vector<Vec3>(numAtoms));
    context.getState(State::Forces);
    for (const double runaway : {HUGE_VAL, 1e30}) {
        std::vector<Vec3> broken = positions;
        broken.back()[1] = runaway;
        context.setPositions(broken);
        std::string message;
        try {
            context.getState(State::Forces);
        } catch (const OpenMMException& error) {
            message = error.what();
        }
        ASSERT(message.find("Particle coordinate is NaN") != std::string::npos);
    }
    context.setPositions(positions);
    expectSame(context, reference);
}

void testSteps() {
    System system;
    addChargedFluid(system, 901);
    std::vector<Vec3> positions;
    for (int i = 0; i < system.getNumParticles(); i++) {
        const int row = i / 7 % 7, layer = i / 49;
        positions.push_back(Vec3(i % 7, row, layer) * 0.3);
        if (i % 7 == 1)
            system.addConstraint(i - 1, i, 0.3);
    }
    LangevinMiddleIntegrator integrator(300, 1, 0.001);
    Context context(system, integrator, Platform::getPlatformByName("CPU"), {{"Threads", "4"}});
    context.setPositions(positions);
    integrator.step(3);
    const State state = context.getState(State::Positions);
    const Vec3 bond = state.getPositions()[896] - state.getPositions()[897];
    ASSERT_EQUAL_TOL(0.09, bond.dot(bond), 1e-5);
}

} // namespace

int main(int argc, char** argv) {
    try {
        for (int i = 1; i < argc; i++)
            Platform::loadPluginLibrary(argv[i]);
        for (const char* instructionSet : {"", "baseline"}) {
            setenv("OPENMM_CHARMM_SIMD", instructionSet, 1);
            for (const int numAtoms : {2, 17, 901})
                testStates(numAtoms);
            testSteps();
        }
#ifdef __SANITIZE_ADDRESS__
        // Now and not at exit: OpenMM does not free its platforms.
        __lsan_do_leak_check();
#endif
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
