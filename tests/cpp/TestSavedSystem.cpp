// Holds a step on the CPU platform to the Reference platform, where Python cannot run, as in a cross build.
// Its arguments are a System and a State in XML, and then the plugin libraries.

#include "OpenMM.h"
#include "openmm/serialization/XmlSerializer.h"
#include <fstream>
#include <iostream>
#include <memory>

using namespace OpenMM;

namespace {

template <class Type>
std::unique_ptr<Type> read(const char* path) {
    std::ifstream file(path);
    return std::unique_ptr<Type>(XmlSerializer::deserialize<Type>(file));
}

State afterOneStep(const System& system, const State& start, const std::string& platform) {
    // Without friction there is no noise, which the two platforms would draw differently.
    LangevinMiddleIntegrator integrator(300, 0, 0.002);
    integrator.setConstraintTolerance(1e-7);
    Context context(system, integrator, Platform::getPlatformByName(platform));
    context.setState(start);
    integrator.step(1);
    return context.getState(State::Energy | State::Forces | State::Velocities);
}

double relativeDifference(const std::vector<Vec3>& found, const std::vector<Vec3>& expected) {
    double error = 0, size = 0;
    for (size_t i = 0; i < expected.size(); i++) {
        error += (found[i] - expected[i]).dot(found[i] - expected[i]);
        size += expected[i].dot(expected[i]);
    }
    return std::sqrt(error / size);
}

} // namespace

int main(int argc, char** argv) {
    try {
        if (argc < 3)
            throw OpenMMException("expected a System, a State and libraries");
        for (int i = 3; i < argc; i++)
            Platform::loadPluginLibrary(argv[i]);
        const auto system = read<System>(argv[1]);
        const auto start = read<State>(argv[2]);
        const State found = afterOneStep(*system, *start, "CPU"), expected = afterOneStep(*system, *start, "Reference");
        const double errors[] = {std::abs(found.getPotentialEnergy() / expected.getPotentialEnergy() - 1),
                                 relativeDifference(found.getForces(), expected.getForces()),
                                 relativeDifference(found.getVelocities(), expected.getVelocities())};
        std::cout << "Energy " << errors[0] << ", forces " << errors[1] << ", velocities " << errors[2] << '\n';
        return errors[0] < 2e-5 && errors[1] < 1e-4 && errors[2] < 1e-4 ? 0 : 1;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
