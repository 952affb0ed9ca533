#pragma once

#include "openmm/kernels.h"
#include <memory>

namespace CharmmPlugin {

/**
 * What the platform does before and after the forces. OpenMM's CPU kernel wakes the threads twice, to prepare and then
 * add up arrays that only its own nonbonded kernels use. In a System without those, the Reference kernel is enough.
 */
class EvaluationKernel : public OpenMM::CalcForcesAndEnergyKernel {
public:
    EvaluationKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context);
    void initialize(const OpenMM::System& system) override;
    void beginComputation(OpenMM::ContextImpl& context, bool wantForces, bool wantEnergy, int groups) override;
    double finishComputation(OpenMM::ContextImpl& context, bool wantForces, bool wantEnergy, int groups,
                             bool& isValid) override;

private:
    const std::unique_ptr<CalcForcesAndEnergyKernel> onCpu, onReference;
    /** It is known only once every force has its kernel. */
    CalcForcesAndEnergyKernel* chosen = nullptr;
};

} // namespace CharmmPlugin
