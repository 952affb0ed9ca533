#pragma once

// What the SIMD pair kernel reads of the neighbour list.

namespace CharmmPlugin {

/** A cluster, or a periodic copy of it, as one block sees it. */
struct ClusterImage {
    int cluster;
    /** Which of the clusters of the block's share it is. */
    int placeInShare;
    /** What to add to the cluster's positions, which are from the centre of its own block. */
    double offset[3];
};

/** A triplet in a halo, named by image * width + lane, with which another has excluded pairs. */
struct ExcludedTriplet {
    int slot;
    /** Bit 3 j + i is for its atom j with the other's atom i. */
    int pairs;
};

} // namespace CharmmPlugin
