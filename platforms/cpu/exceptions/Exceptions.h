#pragma once

#include "HostContext.h"
#include "InstructionSets.h"
#include "Rows.h"
#include "ShareForces.h"
#include "ThreadTeam.h"
#include "engine/NonbondedParameters.h"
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
    /** For the mesh of LJ-PME, which has these coefficients. No pair may come twice. */
    void setDispersion(const std::vector<std::array<int, 2>>& excluded, const std::vector<double>& coefficients);
    double compute(bool includeForces, bool includeEnergy, ThreadTeam& team, ShareForces& forces);

private:
    struct Term {
        int i, j;
        std::array<double, NumExceptionRows> values;
    };

    void arrangeInBatches();
    void addForces(const Sweep& sweep, long firstBatch, long endBatch);
    long firstBatchOf(std::size_t share) const {
        return static_cast<long>(farLanes.size() * share / atomRanges.size());
    }
    double energyOf(long first, long end) const;

    const HostContext host;
    const SimdKernels& kernels;
    const EwaldSplit& split;
    const int mostShares;
    std::vector<Term> terms;
    /** Of each share. */
    std::vector<AtomRange> atomRanges;
    Rows<int> atoms;
    Rows<float> rows;
    std::vector<unsigned> farLanes;
};

} // namespace CharmmPlugin
