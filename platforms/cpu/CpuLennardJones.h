#pragma once

#include "HostContext.h"
#include "InstructionSets.h"
#include "openmm/cpu/CpuPlatform.h"
#include "openmmcharmm/internal/CharmmKernel.h"

namespace CharmmPlugin {

/** Runs the SIMD pair kernel over the neighbour list that the CPU platform keeps for all its nonbonded forces. */
class CpuLennardJones : public Calculation {
public:
    using Force = CharmmLennardJonesForce;

    CpuLennardJones(OpenMM::ContextImpl& context, const Force& force);
    double execute(bool includeForces, bool includeEnergy) override;
    void updateParameters() override;

private:
    void roundPositions();
    double sweepShare(int share, int numShares, bool includeEnergy) const;

    const Force& force;
    const HostContext host;
    OpenMM::CpuPlatform::PlatformData& cpu;
    const SimdKernels& kernels;
    const bool hasCutoff;
    std::vector<float> positions, coefficients;
};

} // namespace CharmmPlugin
