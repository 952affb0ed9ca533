#pragma once

#include "Clusters.h"
#include "HostContext.h"
#include "InstructionSets.h"
#include "PairTerms.h"
#include "Rows.h"
#include "neighbours/NeighbourList.h"
#include <optional>

namespace CharmmPlugin {

/**
 * The sum over all pairs within a cutoff. Each block writes its forces to a place of its own, and those are added in a
 * fixed order. So the result does not depend on which thread took which block, nor memory on how many there are.
 */
class PairSum {
public:
    /** The cutoff may be infinite. */
    PairSum(OpenMM::ContextImpl& context, bool isPeriodic, double cutoff, Exclusions exclusions);

    /** Add the forces to the Context's, and return the energy. */
    double compute(const PairTerms& terms, bool includeForces, bool includeEnergy, const Workers& workers);

    bool hasSamePairs(const PairSum& other) const;

private:
    struct Scratch {
        Rows<float> rows;
        std::vector<int> ints, hiddenLanes;
    };

    void rebuild(const Workers& workers);
    PairSweep describeSweep(bool includeForces, bool includeEnergy) const;
    double sweepBlock(const PairSweep& sweep, int block, Scratch& scratch);
    void addForces(int block);
    static double computeExactly(const void* self, int slot1, int slot2, float* force);

    const HostContext host;
    const SimdKernels& kernels;
    const Exclusions exclusions;
    PairList list;
    PairTerms terms{};

    /** What the list was built for, if there is one. */
    std::optional<Cell> cell;
    Clusters clusters;
    Rows<float> imageForces;
    std::vector<Scratch> scratches;
    std::vector<double> blockEnergies;
};

} // namespace CharmmPlugin
