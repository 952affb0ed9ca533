#pragma once

#include "Cell.h"
#include "Workers.h"
#include <vector>

namespace CharmmPlugin {

struct Bounds {
    Vec3 low, high;

    Vec3 centre() const { return (low + high) * 0.5; }
    Bounds movedBy(const Vec3& shift) const { return {low + shift, high + shift}; }
    bool isWithin(double distance, const Bounds& other) const {
        double squared = 0;
        for (int axis = 0; axis < 3; axis++) {
            const double gap = std::max(std::max(low[axis] - other.high[axis], other.low[axis] - high[axis]), 0.0);
            squared += gap * gap;
        }
        return squared <= distance * distance;
    }
};

/**
 * A k-d tree, which halves the atoms along their longest side until they are blocks, and those until they are clusters.
 * Unlike a grid it follows the density, so a droplet, a half-empty box or a stray atom costs nothing more.
 */
class BlockTree {
public:
    struct Atom {
        /** Wrapped into the cell. */
        Vec3 position;
        int index;
    };
    /** A run of `atoms`. Only its last cluster may have empty lanes. */
    struct Block {
        int begin, end, firstCluster, endCluster;
        Bounds bounds;
    };

    void build(const std::vector<Vec3>& positions, const Cell& cell, int width, const Workers& workers);

    /** Call visit(block) with the index of each block that is within this distance of the bounds. */
    template <class Visit>
    void forEachBlockNear(const Bounds& bounds, double distance, const Visit& visit, int start = 0) const {
        const Node& node = nodes[start];
        if (!node.bounds.isWithin(distance, bounds))
            return;
        if (node.firstChild == 0)
            return visit(node.block);
        forEachBlockNear(bounds, distance, visit, node.firstChild);
        forEachBlockNear(bounds, distance, visit, node.firstChild + 1);
    }

    const Bounds& allBounds() const { return nodes[0].bounds; }

    std::vector<Atom> atoms;
    std::vector<Block> blocks;
    std::vector<Bounds> clusterBounds;

private:
    struct Node {
        int begin, end, middle = 0, firstChild = 0, block = 0;
        Bounds bounds{};
    };

    Bounds boundsOf(int begin, int end) const;
    int halve(int begin, int end, const Bounds& bounds);
    void splitUnlessBlock(Node& node);
    void listBlocks(int node);
    void formClusters(int begin, int end, int cluster);

    std::vector<Node> nodes;
    int width = 0;
};

} // namespace CharmmPlugin
