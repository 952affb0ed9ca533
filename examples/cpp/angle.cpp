// One CHARMM angle, from C++. It exits with 1 unless the energy is that of the formula.

#include "OpenMM.h"
#include "OpenMMCharmm.h"
#include <cmath>
#include <iostream>

int main() {
    OpenMM::Platform::loadPluginsFromDirectory(PLUGIN_DIR);

    OpenMM::System system;
    for (int i = 0; i < 3; i++)
        system.addParticle(12.0);
    auto* angles = new CharmmPlugin::CharmmAngleForce();
    angles->addAngle(0, 1, 2, angles->addAngleType(200.0, 1.9, 4000.0, 0.25));
    system.addForce(angles);

    OpenMM::VerletIntegrator integrator(0.001);
    OpenMM::Context context(system, integrator, OpenMM::Platform::getPlatformByName("Reference"));
    context.setPositions({{0.12, 0, 0}, {0, 0, 0}, {0, 0.16, 0}});
    const double energy = context.getState(OpenMM::State::Energy).getPotentialEnergy();
    const double formula = 200 * std::pow(std::acos(0.0) - 1.9, 2) + 4000 * std::pow(0.2 - 0.25, 2);
    std::cout << energy << " kJ/mol, and by the formula " << formula << '\n';
    return std::abs(energy - formula) < 1e-9 ? 0 : 1;
}
