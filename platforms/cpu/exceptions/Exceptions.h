#pragma once

#include "InstructionSets.h"
#include "Rows.h"
#include "Workers.h"
#include "engine/NonbondedParameters.h"
#include "openmm/cpu/CpuPlatform.h"
#include "pairs/PairTerms.h"

namespace CharmmPlugin {

/**
 * A NonbondedForce's exceptions: each takes back what reciprocal space gave its pair, and adds its own terms. They hold
 * at any distance and have their own rule for images, so they are not in the pair list. Energies are in double
 * precision.
 */
class Exceptions {
public:
    Exceptions(OpenMM::ContextImpl& context, bool arePeriodic, const EwaldSplit& split);
    void setParameters(const NonbondedParameters& parameters, const std::vector<double>& charges);
    double compute(bool includeForces, bool includeEnergy, const Workers& workers);

private:
    struct Term {
        int i, j;
        std::array<double, NumExceptionRows> values;
    };

    void addForces(Sweep sweep, int share, long firstBatch, long endBatch);
    double energyOf(long first, long end) const;

    const HostContext host;
    OpenMM::CpuPlatform::PlatformData& cpu;
    const SimdKernels& kernels;
    const EwaldSplit& split;
    const int mostShares;
    std::vector<Term> terms;
    Rows<int> atoms;
    Rows<float> rows;
    std::vector<unsigned> farLanes;
};

} // namespace CharmmPlugin
