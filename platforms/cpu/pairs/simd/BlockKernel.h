#pragma once

// All the pairs of one block: for each of its triplets, find the neighbours in the halo and run the inner loop.

#include "Halo.h"
#include "TripletKernel.h"

namespace CharmmPlugin::CHARMM_SIMD {

template <class Forms>
class BlockKernel {
public:
    BlockKernel(const PairSweep& sweep, const BlockWork& work, PairEnergies& energies)
        : sweep(sweep), work(work), halo(sweep, work), kernel(sweep, work, energies) {
        for (int one = 0; one < NumClasses; one++)
            nearCluster[one] = SphereList(work.scratch, NumClasses + one);
    }

    void run() {
        // The block's own triplets come first in each list, and each has only those after it for neighbours.
        long numDone[NumClasses] = {};
        for (int first = 0; first < work.numTriplets; first += Width) {
            const ClusterSpheres& cluster = sweep.spheres[work.images[first / Width].cluster];
            for (int one = 0; one < NumClasses; one++) {
                nearCluster[one].select(halo.spheres[one], numDone[one], cluster.box);
                numDone[one] += __builtin_popcount(cluster.lanesOfClass[one]);
            }
            for (int lane = 0; lane < Width && first + lane < work.numTriplets; lane++)
                computeTriplet(cluster, lane, first + lane);
        }
        kernel.finishBlock();
        if (sweep.wantForces)
            halo.addForcesToShare();
    }

private:
    void computeTriplet(const ClusterSpheres& cluster, int lane, int slot) {
        const ExcludedTriplet *const excluded = work.exclusions + work.exclusionStarts[slot],
                                     *const endExcluded = work.exclusions + work.exclusionStarts[slot + 1];
        for (const ExcludedTriplet* other = excluded; other != endExcluded; other++)
            work.scratch.triplets[other->slot].excludedPairs = other->pairs;
        const bool hasPairsWithin = excluded != endExcluded && excluded->slot == slot;
        const unsigned skipped = (1U << (hasPairsWithin ? lane : lane + 1)) - 1;

        const Vectors centre{Floats(cluster.centres[0][lane]), Floats(cluster.centres[1][lane]),
                             Floats(cluster.centres[2][lane])};
        int* const found = work.scratch.ints + 2L * NumClasses * work.scratch.capacity;
        int *ends[NumClasses], *end = found;
        for (int one = 0; one < NumClasses; one++)
            ends[one] = end = nearCluster[one].findNeighbours(
                centre, Floats(cluster.radii[lane]), __builtin_popcount(cluster.lanesOfClass[one] & skipped), end);
        storeRow(end, reinterpret_cast<Native>(Mask{} + halo.blankSlot() * static_cast<int>(sizeof(TripletRecord))));

        // A vector with neighbours of two classes goes to the more general one, so only the last has empty lanes.
        const auto endOf = [&](int one) {
            return ends[one] == end ? end : found + (ends[one] - found) / Width * Width;
        };
        const OwnTriplet own(sweep, work.scratch.triplets[slot], slot);
        if (endOf(Solvent) != found)
            kernel.template run<Solvent>(own, found, endOf(Solvent));
        if (endOf(Common) != endOf(Solvent))
            kernel.template run<Common>(own, endOf(Solvent), endOf(Common));
        if (end != endOf(Common))
            kernel.template run<Rare>(own, endOf(Common), end);
        kernel.finish(own);
        for (const ExcludedTriplet* other = excluded; other != endExcluded; other++)
            work.scratch.triplets[other->slot].excludedPairs = 0;
    }

    const PairSweep& sweep;
    const BlockWork& work;
    const Halo halo;
    TripletKernel<Forms> kernel;
    /** By class, for the cluster that is under way. */
    SphereList nearCluster[NumClasses];
};

/** With the first of the forms that suits the sweep. */
template <class Forms, class... Others>
void computeBlockWith(const PairSweep& sweep, const BlockWork& work, PairEnergies& energies) {
    if constexpr (sizeof...(Others) > 0)
        if (!Forms::suits(sweep))
            return computeBlockWith<Others...>(sweep, work, energies);
    BlockKernel<Forms>(sweep, work, energies).run();
}

inline void computeBlock(const PairSweep& sweep, const BlockWork& work, PairEnergies& energies) {
    using Force = CharmmLennardJonesForce;
    computeBlockWith<EwaldForces<Force::ForceSwitch>, EwaldForces<Force::OpenMMSwitch>, EwaldForces<Force::Truncated>,
                     EwaldForces<Force::PotentialSwitch>, EwaldForces<Force::PME>, EwaldEnergies, AnyForms>(sweep, work,
                                                                                                            energies);
}

} // namespace CharmmPlugin::CHARMM_SIMD
