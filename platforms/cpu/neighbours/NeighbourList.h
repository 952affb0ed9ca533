#pragma once

#include "BlockTree.h"
#include "HaloEntries.h"

namespace CharmmPlugin {

/**
 * A Verlet list between blocks and clusters. A block's halo is every cluster, or periodic image of one, that is within
 * the cutoff and the Verlet buffer. Each pair of atoms is in only one halo. The list holds until the atoms' movements
 * and the strain of the box together have used up the buffer.
 */
class NeighbourList {
public:
    struct Halo {
        /** The block's own clusters come first. */
        std::vector<ClusterImage> images;
        /**
         * For each of the block's triplets, from its start to the next one's. A triplet is itself the first of its list
         * if it has pairs within it.
         */
        std::vector<int> exclusionStarts;
        std::vector<ExcludedTriplet> exclusions;
        /** The longest side of any block that it draws on, in nm. */
        double widestBlock;
    };
    /** A run of blocks that is one thread's task, with forces of its own on the clusters that they touch. */
    struct Share {
        int firstBlock, endBlock;
        /** In order. */
        std::vector<int> clusters;
    };

    NeighbourList(const PairRules& rules, int width, int numThreads);

    void build(const std::vector<Vec3>& positions, const Cell& cell, ThreadTeam& team);
    /** Move the images with the box. */
    void deform(const Cell::Deformation& deformation);
    /** How far each atom may be from where the deformation since the build would have taken it. It may be negative. */
    double allowedDisplacement(double strain) const;

    const PairRules& rules;
    const int width;
    BlockTree tree;
    std::vector<Halo> halos;
    std::vector<Share> shares;

private:
    void findImages(int block, const Cell& cell);
    void addImages(int block, int other, const Vec3& shift);
    void findExclusions(int block);
    void divideIntoShares();
    void listClusters(Share& share);

    const double verletBuffer;
    const int numThreads;
    TripletFinder finder;
    /** Three times the triplet's cluster * width + lane, plus the atom's place in it. */
    std::vector<int> placeOfAtom;
};

} // namespace CharmmPlugin
