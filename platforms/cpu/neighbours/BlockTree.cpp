#include "BlockTree.h"

namespace CharmmPlugin {

namespace {

/** A larger block copies fewer neighbours for each of its triplets, and a smaller one shares out better. */
constexpr int MaxBlockTriplets = 128;
/** In nm. Within a block positions are floats, so a wider one has more pairs that need double precision. */
constexpr double UsualBlockSide = 3, MaxBlockSide = 1000;
/** A dilute System gets wide blocks of about so many, or it would have a block for each atom. */
constexpr int DiluteBlockTriplets = 32;
constexpr int TripletsPerTask = 2048;

} // namespace

void BlockTree::build(const std::vector<Triplet>& triplets, const std::vector<Vec3>& positions, const Cell& cell,
                      int clusterWidth, ThreadTeam& team) {
    width = clusterWidth;
    const int count = static_cast<int>(triplets.size());
    items.resize(count);
    team.forEach(count / TripletsPerTask + 1, [&](int task, int) {
        for (int i = task * TripletsPerTask; i < std::min(count, (task + 1) * TripletsPerTask); i++)
            items[i] = {cell.wrapped(positions[triplets[i][0]]), triplets[i]};
    });
    nodes.assign(1, {0, count});
    for (std::size_t level = 0, nextLevel = 1; level < nextLevel; nextLevel = nodes.size()) {
        team.forEach(nextLevel - level, [&](int task, int) { splitUnlessBlock(nodes[level + task]); });
        for (; level < nextLevel; level++)
            if (const Node node = nodes[level]; node.middle != 0) {
                nodes[level].firstChild = static_cast<int>(nodes.size());
                nodes.insert(nodes.end(), {{node.begin, node.middle}, {node.middle, node.end}});
            }
    }
    blocks.clear();
    listBlocks(0);
    clusterBounds.resize(blocks.back().endCluster);
    team.forEach(blocks.size(), [&](int index, int) {
        formClusters(items.data() + blocks[index].begin, items.data() + blocks[index].end);
        findBounds(blocks[index], positions, cell);
    });
    for (auto node = nodes.rbegin(); node != nodes.rend(); node++) {
        node->bounds = node->firstChild == 0 ? blocks[node->block].bounds : nodes[node->firstChild].bounds;
        if (node->firstChild != 0)
            node->bounds.include(nodes[node->firstChild + 1].bounds);
    }
}

void BlockTree::splitUnlessBlock(Node& node) {
    Item *const begin = items.data() + node.begin, *const end = items.data() + node.end;
    const Bounds bounds = Bounds::of(begin, end);
    const long count = end - begin;
    if (count > MaxBlockTriplets) {
        node.middle = static_cast<int>(bounds.splitInHalf(begin, end, MaxBlockTriplets) - items.data());
    } else if (bounds.longestSide() > UsualBlockSide) {
        Item* const middle = bounds.splitAtCentre(begin, end);
        const bool hasStrays = 8 * std::min(middle - begin, end - middle) <= count;
        if (count > DiluteBlockTriplets || hasStrays || bounds.longestSide() > MaxBlockSide)
            node.middle = static_cast<int>(middle - items.data());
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
    blocks.push_back({node.begin, node.end, first, first + (node.end - node.begin + width - 1) / width, {}});
}

void BlockTree::formClusters(Item* begin, Item* end) const {
    if (end - begin <= width)
        return;
    Item* const middle = Bounds::of(begin, end).splitInHalf(begin, end, width);
    formClusters(begin, middle);
    formClusters(middle, end);
}

void BlockTree::findBounds(Block& block, const std::vector<Vec3>& positions, const Cell& cell) {
    block.bounds = {items[block.begin].position, items[block.begin].position};
    for (int first = block.begin, cluster = block.firstCluster; first < block.end; first += width, cluster++) {
        Bounds& bounds = clusterBounds[cluster] = {items[first].position, items[first].position};
        for (int i = first; i < std::min(first + width, block.end); i++)
            for (const int atom : items[i].atoms)
                if (atom >= 0) {
                    const Vec3 place = placeOf(atom, items[i], positions, cell);
                    bounds.include({place, place});
                }
        block.bounds.include(bounds);
    }
}

} // namespace CharmmPlugin
