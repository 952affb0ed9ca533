#include "BlockTree.h"

namespace CharmmPlugin {

namespace {

/** A larger block copies fewer clusters for each of its atoms, and a smaller one shares out better among threads. */
constexpr int MaxBlockAtoms = 320;
/** In nm. Within a block, positions are floats. */
constexpr double MaxBlockSide = 3;
constexpr int AtomsPerTask = 4096;

int longestAxis(const Bounds& bounds) {
    const Vec3 sides = bounds.high - bounds.low;
    return sides[0] >= std::max(sides[1], sides[2]) ? 0 : sides[1] >= sides[2] ? 1 : 2;
}

} // namespace

void BlockTree::build(const std::vector<Vec3>& positions, const Cell& cell, int clusterWidth, const Workers& workers) {
    width = clusterWidth;
    const int numAtoms = static_cast<int>(positions.size());
    atoms.resize(numAtoms);
    workers.forEach(numAtoms / AtomsPerTask + 1, [&](int task, int) {
        for (int i = task * AtomsPerTask; i < std::min(numAtoms, (task + 1) * AtomsPerTask); i++)
            atoms[i] = {cell.wrapped(positions[i]), i};
    });
    nodes.assign(1, {0, numAtoms});
    for (std::size_t level = 0, nextLevel = 1; level < nextLevel; nextLevel = nodes.size()) {
        workers.forEach(nextLevel - level, [&](int task, int) { splitUnlessBlock(nodes[level + task]); });
        for (; level < nextLevel; level++)
            if (const Node node = nodes[level]; node.middle != 0) {
                nodes[level].firstChild = static_cast<int>(nodes.size());
                nodes.insert(nodes.end(), {{node.begin, node.middle}, {node.middle, node.end}});
            }
    }
    blocks.clear();
    listBlocks(0);
    clusterBounds.resize(blocks.back().endCluster);
    workers.forEach(blocks.size(), [&](int index, int) {
        formClusters(blocks[index].begin, blocks[index].end, blocks[index].firstCluster);
    });
}

Bounds BlockTree::boundsOf(int begin, int end) const {
    Bounds bounds{atoms[begin].position, atoms[begin].position};
    for (int i = begin + 1; i < end; i++)
        for (int axis = 0; axis < 3; axis++) {
            bounds.low[axis] = std::min(bounds.low[axis], atoms[i].position[axis]);
            bounds.high[axis] = std::max(bounds.high[axis], atoms[i].position[axis]);
        }
    return bounds;
}

/** Returns where the upper half starts. The lower is a whole number of clusters. */
int BlockTree::halve(int begin, int end, const Bounds& bounds) {
    const int axis = longestAxis(bounds), middle = begin + (end - begin + width - 1) / width / 2 * width;
    std::nth_element(atoms.begin() + begin, atoms.begin() + middle, atoms.begin() + end,
                     [axis](const Atom& a, const Atom& b) { return a.position[axis] < b.position[axis]; });
    return middle;
}

void BlockTree::splitUnlessBlock(Node& node) {
    node.bounds = boundsOf(node.begin, node.end);
    const int axis = longestAxis(node.bounds);
    if (node.end - node.begin > MaxBlockAtoms) {
        node.middle = halve(node.begin, node.end, node.bounds);
    } else if (node.bounds.high[axis] - node.bounds.low[axis] > MaxBlockSide) {
        const auto isLow = [axis, centre = node.bounds.centre()](const Atom& a) {
            return a.position[axis] < centre[axis];
        };
        node.middle = std::partition(atoms.begin() + node.begin, atoms.begin() + node.end, isLow) - atoms.begin();
    }
}

void BlockTree::listBlocks(int index) {
    Node& node = nodes[index];
    if (node.firstChild != 0) {
        listBlocks(node.firstChild);
        listBlocks(node.firstChild + 1);
        return;
    }
    node.block = static_cast<int>(blocks.size());
    const int first = blocks.empty() ? 0 : blocks.back().endCluster;
    blocks.push_back({node.begin, node.end, first, first + (node.end - node.begin + width - 1) / width, node.bounds});
}

void BlockTree::formClusters(int begin, int end, int cluster) {
    const Bounds bounds = boundsOf(begin, end);
    if (end - begin <= width) {
        clusterBounds[cluster] = bounds;
        return;
    }
    const int middle = halve(begin, end, bounds);
    formClusters(begin, middle, cluster);
    formClusters(middle, end, cluster + (middle - begin) / width);
}

} // namespace CharmmPlugin
