#include "NeighbourList.h"

namespace CharmmPlugin {

namespace {

/** Call visit(shift, isForward) for each lattice vector that can bring `all` within a distance of `bounds`. */
template <class Visit>
void forEachShift(const Cell& cell, const Bounds& all, const Bounds& bounds, double distance, const Visit& visit) {
    if (!cell.isPeriodic)
        return visit(Vec3(), false);
    const auto along = [&](int axis, const Vec3& shift, const auto& next) {
        const double length = cell.vectors[axis][axis];
        const double lowest = (bounds.low[axis] - distance - all.high[axis] - shift[axis]) / length;
        const double highest = (bounds.high[axis] + distance - all.low[axis] - shift[axis]) / length;
        for (int n = static_cast<int>(std::ceil(lowest)); n <= highest; n++)
            next(shift + cell.vectors[axis] * n, n);
    };
    along(2, Vec3(), [&](const Vec3& layer, int c) {
        along(1, layer, [&](const Vec3& row, int b) {
            along(0, row, [&](const Vec3& shift, int a) { visit(shift, std::array{c, b, a} > std::array{0, 0, 0}); });
        });
    });
}

} // namespace

/** The kernel prunes the list at every step, so a wide margin costs little. */
PairList::PairList(double cutoff, int width) : cutoff(cutoff), margin(std::min(0.25 * cutoff, 0.3)), width(width) {}

void PairList::build(const std::vector<Vec3>& positions, const Cell& cell, const Exclusions& exclusions,
                     const Workers& workers) {
    tree.build(positions, cell, width, workers);
    const int numBlocks = static_cast<int>(tree.blocks.size());
    halos.resize(numBlocks);
    slotOfAtom.resize(positions.size());
    workers.forEach(numBlocks, [&](int index, int) {
        const BlockTree::Block& block = tree.blocks[index];
        for (int i = block.begin; i < block.end; i++)
            slotOfAtom[tree.atoms[i].index] = block.firstCluster * width + i - block.begin;
        findImages(index, cell);
    });
    workers.forEach(numBlocks, [&](int block, int) { findExcludedLanes(block, exclusions); });

    visits.resize(numBlocks);
    for (auto& ofBlock : visits)
        ofBlock.clear();
    numImages = largestHalo = 0;
    for (int index = 0; index < numBlocks; index++) {
        Halo& halo = halos[index];
        halo.firstImage = numImages;
        numImages += halo.images.size();
        largestHalo = std::max(largestHalo, halo.images.size());
        for (auto run = halo.runs.begin() + 1; run != halo.runs.end(); run++)
            visits[run->block].push_back({index, run->begin, run->end});
    }
}

void PairList::findImages(int block, const Cell& cell) {
    halos[block].images.clear();
    halos[block].runs.clear();
    addImages(block, block, Vec3());
    const Bounds& bounds = tree.blocks[block].bounds;
    forEachShift(cell, tree.allBounds(), bounds, cutoff + margin, [&](const Vec3& shift, bool isForward) {
        tree.forEachBlockNear(bounds.movedBy(-shift), cutoff + margin, [&](int other) {
            // Of two blocks the lower lists the higher, which gives all about the same work. Seen from the other
            // block, `rise` rounds to exactly its negative.
            const double rise = (tree.blocks[other].bounds.centre()[2] - bounds.centre()[2]) + shift[2];
            if (rise != 0 ? rise > 0 : other != block ? other > block : isForward)
                addImages(block, other, shift);
        });
    });
}

void PairList::addImages(int block, int other, const Vec3& shift) {
    Halo& halo = halos[block];
    const Bounds bounds = tree.blocks[block].bounds.movedBy(-shift);
    const Vec3 offset = tree.blocks[other].bounds.centre() - tree.blocks[block].bounds.centre() + shift;
    const int begin = static_cast<int>(halo.images.size());
    for (int cluster = tree.blocks[other].firstCluster; cluster < tree.blocks[other].endCluster; cluster++)
        if (tree.clusterBounds[cluster].isWithin(cutoff + margin, bounds))
            halo.images.push_back(
                {cluster,
                 {static_cast<float>(offset[0]), static_cast<float>(offset[1]), static_cast<float>(offset[2])}});
    if (const int end = static_cast<int>(halo.images.size()); end > begin)
        halo.runs.push_back({other, begin, end});
}

void PairList::findExcludedLanes(int index, const Exclusions& exclusions) {
    const BlockTree::Block& block = tree.blocks[index];
    Halo& halo = halos[index];
    halo.exclusionStarts.assign(1, 0);
    halo.excludedLanes.clear();
    for (int atom = 0; atom < block.end - block.begin; atom++) {
        exclusions.forEachPartner(tree.atoms[block.begin + atom].index, [&](int partner) {
            const int cluster = slotOfAtom[partner] / width, laneInCluster = slotOfAtom[partner] % width;
            for (const Halo::Run& run : halo.runs) {
                const auto begin = halo.images.begin() + run.begin, end = halo.images.begin() + run.end;
                if (cluster < begin->cluster || cluster > (end - 1)->cluster)
                    continue;
                const auto image =
                    std::partition_point(begin, end, [&](const ClusterImage& one) { return one.cluster < cluster; });
                const int lane = static_cast<int>(image - halo.images.begin()) * width + laneInCluster;
                // The kernel has finished with the lanes up to the atom's own.
                if (image->cluster == cluster && lane > atom)
                    halo.excludedLanes.push_back(lane);
            }
        });
        halo.exclusionStarts.push_back(static_cast<int>(halo.excludedLanes.size()));
    }
}

} // namespace CharmmPlugin
