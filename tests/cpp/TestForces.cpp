// The C++ API, on a system large enough for threads. Usage: TestForces PLATFORM PLUGIN_LIBRARY...

#include "OpenMM.h"
#include "OpenMMCharmm.h"
#include "openmm/internal/AssertionUtilities.h"
#include "openmm/serialization/XmlSerializer.h"
#include <cstdlib>
#include <iostream>
#include <memory>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

using namespace CharmmPlugin;
using namespace OpenMM;

namespace {

constexpr int NumAtoms = 20001;

/** A coiled coil, as a straight helix would be too long for single precision. */
std::vector<Vec3> helix() {
    std::vector<Vec3> positions;
    for (int i = 0; i < NumAtoms; i++) {
        const double turn = 1.7 * i + 0.2 * std::sin(i), winding = 0.02 * i;
        const double radius = 5 + 0.08 * std::cos(turn);
        positions.emplace_back(radius * std::cos(winding), radius * std::sin(winding),
                               0.08 * std::sin(turn) + 0.002 * i);
    }
    return positions;
}

template <class... Forces>
std::unique_ptr<System> systemOf(Forces*... forces) {
    auto system = std::make_unique<System>();
    for (int i = 0; i < NumAtoms; i++)
        system->addParticle(12);
    (system->addForce(forces), ...);
    return system;
}

State evaluate(const System& system, const std::string& platform) {
    VerletIntegrator integrator(0.001);
    Context context(system, integrator, Platform::getPlatformByName(platform));
    context.setPositions(helix());
    return context.getState(State::Energy | State::Forces);
}

/** Goes through XML, and on the CPU platform through every instruction set that the processor has. */
void expectSame(const System& ours, const System& standard, const std::string& platform) {
    const State expected = evaluate(standard, "Reference");
    const std::unique_ptr<System> copy(XmlSerializer::clone(ours));
    for (const char* instructionSet : {"", "baseline"}) {
        setenv("OPENMM_CHARMM_SIMD", instructionSet, 1);
        const State actual = evaluate(*copy, platform);
        ASSERT_EQUAL_TOL(expected.getPotentialEnergy(), actual.getPotentialEnergy(), 2e-5);
        for (int i = 0; i < NumAtoms; i++)
            ASSERT_EQUAL_VEC(expected.getForces()[i], actual.getForces()[i], 1e-3);
    }
}

void testAngles(const std::string& platform) {
    auto* ours = new CharmmAngleForce();
    auto* angles = new HarmonicAngleForce();
    auto* springs = new HarmonicBondForce();
    const int type = ours->addAngleType(200, 1.9, 4000, 0.22);
    for (int i = 2; i < NumAtoms; i++) {
        ours->addAngle(i - 2, i - 1, i, type);
        angles->addAngle(i - 2, i - 1, i, 1.9, 400);
        springs->addBond(i - 2, i, 0.22, 8000);
    }
    expectSame(*systemOf(ours), *systemOf(angles, springs), platform);
}

void testDihedrals(const std::string& platform) {
    auto* ours = new CharmmDihedralForce();
    auto* torsions = new PeriodicTorsionForce();
    auto* pairs = new CustomBondForce("0.5*(138.93545764*0.05/r+0.8*((0.3/r)^12-(0.3/r)^6))");
    const int type = ours->addDihedralType(3, 3, 0.4, 0.5);
    for (int i = 3; i < NumAtoms; i++) {
        ours->addDihedral(i - 3, i - 2, i - 1, i, type, 0.05, 0.3, 0.2);
        torsions->addTorsion(i - 3, i - 2, i - 1, i, 3, 0.4, 3);
        pairs->addBond(i - 3, i);
    }
    expectSame(*systemOf(ours), *systemOf(torsions, pairs), platform);
}

void testLennardJones(const std::string& platform) {
    auto* ours = new CharmmLennardJonesForce();
    auto* standard = new NonbondedForce();
    const int type = ours->addAtomType(0.15, 0.5);
    for (int i = 0; i < NumAtoms; i++) {
        ours->addParticle(type);
        standard->addParticle(0, 0.15, 0.5);
        if (i > 0) {
            ours->addExclusion(i - 1, i);
            standard->addException(i - 1, i, 0, 1, 0);
        }
    }
    ours->setNonbondedMethod(CharmmLennardJonesForce::CutoffNonPeriodic);
    standard->setNonbondedMethod(NonbondedForce::CutoffNonPeriodic);
    standard->setCutoffDistance(ours->getCutoffDistance());
    expectSame(*systemOf(ours), *systemOf(standard), platform);
}

void testMissingParticle(const std::string& platform) {
    auto* force = new CharmmAngleForce();
    force->addAngle(0, 1, NumAtoms, force->addAngleType(1, 1));
    std::string message;
    try {
        evaluate(*systemOf(force), platform);
    } catch (const OpenMMException& error) {
        message = error.what();
    }
    ASSERT(message.find("angle 0: particle 20001 does not exist") != std::string::npos);
}

} // namespace

int main(int argc, char** argv) {
    try {
        for (int i = 2; i < argc; i++)
            Platform::loadPluginLibrary(argv[i]);
        for (const auto test : {testAngles, testDihedrals, testLennardJones})
            test(argv[1]);
#ifdef __SANITIZE_ADDRESS__
        // Now and not at exit: OpenMM frees neither its platforms nor a Context that fails to start.
        __lsan_do_leak_check();
#endif
        testMissingParticle(argv[1]);
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
