#pragma once

#include "Takeover.h"
#include "openmm/kernels.h"

namespace CharmmPlugin {

/** OpenMM's kernel, which is not run for the angles without energy that a conversion adds for the constraints. */
class HarmonicAngleKernel : public OpenMM::CalcHarmonicAngleForceKernel {
public:
    using Force = OpenMM::HarmonicAngleForce;

    HarmonicAngleKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context)
        : CalcHarmonicAngleForceKernel(Name(), platform),
          theirs(createOpenMMsKernel<CalcHarmonicAngleForceKernel>(platform, context)) {}

    void initialize(const OpenMM::System& system, const Force& force) override {
        theirs->initialize(system, force);
        examine(force);
    }

    double execute(OpenMM::ContextImpl& context, bool wantForces, bool wantEnergy) override {
        return hasEnergy ? theirs->execute(context, wantForces, wantEnergy) : 0;
    }

    void copyParametersToContext(OpenMM::ContextImpl& context, const Force& force, int first, int last) override {
        theirs->copyParametersToContext(context, force, first, last);
        examine(force);
    }

private:
    void examine(const Force& force) {
        for (int index = 0; index < force.getNumAngles() && !hasEnergy; index++) {
            int atom = 0;
            double theta0 = 0, k = 0;
            force.getAngleParameters(index, atom, atom, atom, theta0, k);
            hasEnergy = k != 0;
        }
    }

    const std::unique_ptr<CalcHarmonicAngleForceKernel> theirs;
    bool hasEnergy = false;
};

} // namespace CharmmPlugin
