#pragma once

#include "HostContext.h"
#include "NonbondedParameters.h"
#include "PairTerms.h"
#include "openmm/cpu/CpuPlatform.h"

namespace CharmmPlugin {

/**
 * A NonbondedForce's exceptions: each takes back what reciprocal space gave its pair, and adds its own terms. They hold
 * at any distance and have their own rule for images, so they are not in the pair list.
 */
class Exceptions {
public:
    Exceptions(OpenMM::ContextImpl& context, bool arePeriodic);
    void setParameters(const NonbondedParameters& parameters, const std::vector<double>& charges);
    double compute(const EwaldSplit& split, bool includeEnergy) const;

private:
    /** Products of charges include the Coulomb constant. */
    struct Exclusion {
        int i, j;
        double chargeProduct;
    };
    struct Pair {
        int i, j;
        double chargeProduct, sigmaSquared, fourEpsilon;
    };

    double computeShare(int share, int numShares, const EwaldSplit& split, bool includeEnergy) const;

    const HostContext host;
    OpenMM::CpuPlatform::PlatformData& cpu;
    std::vector<Exclusion> exclusions;
    std::vector<Pair> pairs;
};

} // namespace CharmmPlugin
