#include "LangevinKernel.h"
#include "HostContext.h"
#include "openmm/cpu/CpuPlatform.h"
#include "openmm/reference/ReferenceVirtualSites.h"
#include "openmm/reference/SimTKOpenMMRealType.h"

namespace CharmmPlugin {

LangevinKernel::LangevinKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context)
    : IntegrateLangevinMiddleStepKernel(Name(), platform),
      theirs(createOpenMMsKernel<IntegrateLangevinMiddleStepKernel>(platform, context)),
      solver(ConstraintSolver::of(context)) {
    if (ContextRecord* record = PluginForceImpl::findRecord(context))
        record->isIntegratorTakenOver = true;
}

void LangevinKernel::initialize(const OpenMM::System& system, const Integrator& integrator) {
    theirs->initialize(system, integrator);
}

void LangevinKernel::execute(OpenMM::ContextImpl& context, const Integrator& integrator) {
    auto& data = HostContext(context, false).data;
    const double velocityScale = std::exp(-integrator.getStepSize() * integrator.getFriction());
    const LangevinStep step{integrator.getStepSize(),
                            velocityScale,
                            std::sqrt((1 - velocityScale * velocityScale) * BOLTZ * integrator.getTemperature()),
                            reinterpret_cast<double*>(data.positions->data()),
                            reinterpret_cast<double*>(data.velocities->data()),
                            reinterpret_cast<const double*>(data.forces->data())};
    NoiseKey key{};
    // The key is all the state that the noise has. Each of these floats has at least 16 good bits.
    OpenMM::CpuRandom& random = OpenMM::CpuPlatform::getPlatformData(context).random;
    for (auto& word : key)
        for (int half = 0; half < 2; half++)
            word = word << 16U | (static_cast<unsigned>(65536 * random.getUniformRandom(0)) & 0xFFFFU);
    solver.advance(step, key, integrator.getConstraintTolerance());
    data.virtualSites->computePositions(context.getSystem(), *data.positions, data.periodicBoxVectors);
    data.time += step.size;
    data.stepCount++;
}

double LangevinKernel::computeKineticEnergy(OpenMM::ContextImpl& context, const Integrator& integrator) {
    return theirs->computeKineticEnergy(context, integrator);
}

} // namespace CharmmPlugin
