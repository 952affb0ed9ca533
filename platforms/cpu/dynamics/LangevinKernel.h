#pragma once

#include "ConstraintSolver.h"
#include "Takeover.h"
#include "openmm/kernels.h"

namespace CharmmPlugin {

/** LangevinMiddleIntegrator's step in one phase, where OpenMM's takes five. */
class LangevinKernel : public OpenMM::IntegrateLangevinMiddleStepKernel {
public:
    using Integrator = OpenMM::LangevinMiddleIntegrator;

    LangevinKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context);
    void initialize(const OpenMM::System& system, const Integrator& integrator) override;
    void execute(OpenMM::ContextImpl& context, const Integrator& integrator) override;
    double computeKineticEnergy(OpenMM::ContextImpl& context, const Integrator& integrator) override;

private:
    /** It seeds the platform's random numbers, which checkpoints save. */
    const std::unique_ptr<IntegrateLangevinMiddleStepKernel> theirs;
    ConstraintSolver& solver;
};

} // namespace CharmmPlugin
