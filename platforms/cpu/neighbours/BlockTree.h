#pragma once

#include "Bounds.h"
#include "ThreadTeam.h"
#include "Triplets.h"

namespace CharmmPlugin {

/**
 * A k-d tree, which halves the triplets along their longest side until they are blocks, and those until they are
 * clusters. Unlike a grid it follows the density, so a droplet, a half-empty box or a stray atom costs nothing more.
 */
class BlockTree {
public:
    struct Item {
        /** Of the triplet's first atom, wrapped into the cell. */
        Vec3 position;
        Triplet atoms;
    };
    /** A run of `items`. Only its last cluster may have empty lanes. */
    struct Block {
        int begin, end, firstCluster, endCluster;
        /** Of its atoms. */
        Bounds bounds;
    };

    void build(const std::vector<Triplet>& triplets, const std::vector<Vec3>& positions, const Cell& cell, int width,
               ThreadTeam& team);

    /** Where an atom of a triplet is, in the image that keeps the triplet together. */
    static Vec3 placeOf(int atom, const Item& item, const std::vector<Vec3>& positions, const Cell& cell) {
        return item.position + cell.nearestImage(positions[atom] - positions[item.atoms[0]]);
    }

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

    std::vector<Item> items;
    std::vector<Block> blocks;
    /** Of their atoms. */
    std::vector<Bounds> clusterBounds;

private:
    struct Node {
        int begin, end, middle = 0, firstChild = 0, block = 0;
        Bounds bounds{};
    };

    void splitUnlessBlock(Node& node);
    void listBlocks(int node);
    void formClusters(Item* begin, Item* end) const;
    void findBounds(Block& block, const std::vector<Vec3>& positions, const Cell& cell);

    std::vector<Node> nodes;
    int width = 0;
};

} // namespace CharmmPlugin
