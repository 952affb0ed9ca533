#include "NeighbourList.h"
#include <utility>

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

/** As the bits of an ExcludedTriplet, with each pair once. */
int pairsWithin(const Triplet& atoms) {
    return atoms[2] >= 0 ? 0b011'001'000 : atoms[1] >= 0 ? 0b000'001'000 : 0;
}

} // namespace

/** The kernel prunes the list at every step, so a wide buffer costs little. */
NeighbourList::NeighbourList(const PairRules& rules, int width, int numThreads)
    : rules(rules), width(width), verletBuffer(std::min(0.4 * rules.cutoff, 0.5)), numThreads(numThreads),
      finder(rules) {}

void NeighbourList::build(const std::vector<Vec3>& positions, const Cell& cell, ThreadTeam& team) {
    std::for_each(positions.begin(), positions.end(), Cell::requireSane);
    tree.build(finder.group(positions, cell), positions, cell, width, team);
    halos.resize(tree.blocks.size());
    placeOfAtom.resize(positions.size());
    team.forEach(halos.size(), [&](int index, int) {
        const BlockTree::Block& block = tree.blocks[index];
        for (int i = block.begin; i < block.end; i++)
            for (int place = 0; place < 3; place++)
                if (const int atom = tree.items[i].atoms[place]; atom >= 0)
                    placeOfAtom[atom] = 3 * (block.firstCluster * width + i - block.begin) + place;
        findImages(index, cell);
    });
    team.forEach(halos.size(), [&](int block, int) { findExclusions(block); });
    divideIntoShares();
    team.forEach(shares.size(), [&](int share, int) { listClusters(shares[share]); });
}

void NeighbourList::deform(const Cell::Deformation& deformation) {
    for (Halo& halo : halos)
        for (ClusterImage& image : halo.images) {
            const Vec3 offset = deformation(Vec3(image.offset[0], image.offset[1], image.offset[2]));
            for (int axis = 0; axis < 3; axis++)
                image.offset[axis] = offset[axis];
        }
}

/** Two atoms that the list leaves out were the cutoff and the buffer apart, and each may move towards the other. */
double NeighbourList::allowedDisplacement(double strain) const {
    return (verletBuffer - (strain > 0 ? strain * (rules.cutoff + verletBuffer) : 0)) / 2;
}

void NeighbourList::findImages(int block, const Cell& cell) {
    halos[block].images.clear();
    halos[block].widestBlock = 0;
    addImages(block, block, Vec3());
    const Bounds& bounds = tree.blocks[block].bounds;
    forEachShift(cell, tree.allBounds(), bounds, rules.cutoff + verletBuffer, [&](const Vec3& shift, bool isForward) {
        tree.forEachBlockNear(bounds.movedBy(-shift), rules.cutoff + verletBuffer, [&](int other) {
            // Of two blocks the lower lists the higher, which gives all about the same work. Seen from the other
            // block, `rise` rounds to exactly its negative.
            const double rise = (tree.blocks[other].bounds.centre()[2] - bounds.centre()[2]) + shift[2];
            if (rise != 0 ? rise > 0 : other != block ? other > block : isForward)
                addImages(block, other, shift);
        });
    });
}

void NeighbourList::addImages(int block, int other, const Vec3& shift) {
    Halo& halo = halos[block];
    const Bounds bounds = tree.blocks[block].bounds.movedBy(-shift);
    const Vec3 offset = tree.blocks[other].bounds.centre() - tree.blocks[block].bounds.centre() + shift;
    for (int cluster = tree.blocks[other].firstCluster; cluster < tree.blocks[other].endCluster; cluster++)
        if (tree.clusterBounds[cluster].isWithin(rules.cutoff + verletBuffer, bounds)) {
            halo.images.push_back({cluster, 0, {offset[0], offset[1], offset[2]}});
            halo.widestBlock = std::max(halo.widestBlock, tree.blocks[other].bounds.longestSide());
        }
}

void NeighbourList::findExclusions(int index) {
    const BlockTree::Block& block = tree.blocks[index];
    Halo& halo = halos[index];
    halo.exclusionStarts.assign(1, 0);
    halo.exclusions.clear();
    std::vector<std::pair<int, int>> imagesByCluster;
    imagesByCluster.reserve(halo.images.size());
    for (const ClusterImage& image : halo.images)
        imagesByCluster.emplace_back(image.cluster, imagesByCluster.size());
    std::sort(imagesByCluster.begin(), imagesByCluster.end());
    std::vector<ExcludedTriplet> partners;
    for (int own = 0; own < block.end - block.begin; own++) {
        const Triplet& atoms = tree.items[block.begin + own].atoms;
        // At first, partners are named by their cluster and lane.
        partners.assign(1, {block.firstCluster * width + own, 0});
        for (int i = 0; i < 3 && atoms[i] >= 0; i++)
            rules.exclusions.forEachPartner(atoms[i], [&](int atom) {
                const int slot = placeOfAtom[atom] / 3;
                const auto found = std::find_if(partners.begin(), partners.end(),
                                                [slot](const ExcludedTriplet& one) { return one.slot == slot; });
                ExcludedTriplet& partner =
                    found != partners.end() ? *found : partners.emplace_back(ExcludedTriplet{slot, 0});
                partner.pairs |= 1 << (3 * (placeOfAtom[atom] % 3) + i);
            });
        const int ownPairs = pairsWithin(atoms) & ~partners[0].pairs;
        if (ownPairs != 0)
            halo.exclusions.push_back({own, ~ownPairs});
        for (const auto& [partner, pairs] : partners)
            for (auto image =
                     std::lower_bound(imagesByCluster.begin(), imagesByCluster.end(), std::pair(partner / width, 0));
                 image != imagesByCluster.end() && image->first == partner / width; image++)
                // The kernel has finished with the slots up to the triplet's own.
                if (const int slot = image->second * width + partner % width; slot > own && pairs != 0)
                    halo.exclusions.push_back({slot, pairs});
        halo.exclusionStarts.push_back(static_cast<int>(halo.exclusions.size()));
    }
}

/**
 * A ThreadTeam gives each thread the same number of tasks, so each thread's blocks are cut into a half, a quarter and
 * so on. The small shares come last, and let a thread that is ahead help one that is behind.
 */
void NeighbourList::divideIntoShares() {
    constexpr double Ends[] = {0.45, 0.7, 0.85, 0.94, 1};
    const int sharesEach = numThreads == 1 ? 1 : std::size(Ends);
    std::vector<double> workBefore{0};
    for (std::size_t block = 0; block < halos.size(); block++)
        workBefore.push_back(workBefore.back() + static_cast<double>(halos[block].images.size()) *
                                                     (tree.blocks[block].end - tree.blocks[block].begin));
    shares.resize(static_cast<std::size_t>(numThreads) * sharesEach);
    for (int share = 0, first = 0; share < numThreads * sharesEach; share++) {
        const int thread = share / sharesEach;
        const double done = (thread + (sharesEach == 1 ? 1 : Ends[share % sharesEach])) / numThreads;
        shares[share].firstBlock = first;
        shares[share].endBlock = first = static_cast<int>(
            std::lower_bound(workBefore.begin(), workBefore.end() - 1, done * workBefore.back()) - workBefore.begin());
    }
}

void NeighbourList::listClusters(Share& share) {
    std::vector<int> places(tree.clusterBounds.size());
    const auto forEachImage = [&](const auto& visit) {
        for (int block = share.firstBlock; block < share.endBlock; block++)
            std::for_each(halos[block].images.begin(), halos[block].images.end(), visit);
    };
    forEachImage([&](const ClusterImage& image) { places[image.cluster] = 1; });
    share.clusters.clear();
    for (int cluster = 0; cluster < static_cast<int>(places.size()); cluster++)
        if (std::exchange(places[cluster], share.clusters.size()) != 0)
            share.clusters.push_back(cluster);
    forEachImage([&](ClusterImage& image) { image.placeInShare = places[image.cluster]; });
}

} // namespace CharmmPlugin
