#pragma once

#include "BlockTree.h"
#include "Exclusions.h"
#include "pairs/BlockWork.h"

namespace CharmmPlugin {

/**
 * For each block, the cluster images within the cutoff and a margin, such that each pair of atoms is in one list. It
 * holds for one cell, until two atoms have moved by the margin between them. An atom's slot is cluster * width + lane.
 */
class PairList {
public:
    struct Halo {
        /** As in BlockWork. */
        std::vector<ClusterImage> images;
        std::vector<int> exclusionStarts, excludedLanes;
        /** How many images the blocks before this one have. */
        std::size_t firstImage = 0;
        /** The images of one block under one shift, in the order of their clusters. */
        struct Run {
            int block, begin, end;
        };
        std::vector<Run> runs;
    };
    /** Some of one halo's images. */
    struct Visit {
        int halo, begin, end;
    };

    PairList(double cutoff, int width);
    void build(const std::vector<Vec3>& positions, const Cell& cell, const Exclusions& exclusions,
               const Workers& workers);

    const double cutoff, margin;
    const int width;
    BlockTree tree;
    std::vector<Halo> halos;
    /** For each block, where its clusters are, besides at the start of its own halo. */
    std::vector<std::vector<Visit>> visits;
    std::size_t numImages = 0, largestHalo = 0;

private:
    void findImages(int block, const Cell& cell);
    void addImages(int block, int other, const Vec3& shift);
    void findExcludedLanes(int block, const Exclusions& exclusions);

    std::vector<int> slotOfAtom;
};

} // namespace CharmmPlugin
