#include "Clusters.h"
#include <cstring>
#include <map>

namespace CharmmPlugin {

namespace {

/** In nm^2. It stands for no cutoff, and leaves room for the kernel's rounding allowance. */
constexpr double LargestCutoffSquared = 1e37;

std::tuple<double, double, int> kindOf(const LennardJonesTerm::Atom& atom) {
    return {atom.halfSigma, atom.epsilonFactor, atom.type};
}

} // namespace

Clusters::Clusters(const PairList& list)
    : cutoffSquared(static_cast<float>(std::min(list.cutoff * list.cutoff, LargestCutoffSquared))), list(list),
      width(list.width) {}

template <class Visit>
void Clusters::forEachSlot(int block, const Visit& visit) {
    for (long cluster = list.tree.blocks[block].firstCluster; cluster < list.tree.blocks[block].endCluster; cluster++)
        for (long lane = 0; lane < width; lane++)
            visit(cluster * width + lane, &rows[cluster * width * NumClusterRows + lane]);
}

void Clusters::arrange(const std::vector<Vec3>& positions, const Workers& workers) {
    const std::size_t numClusters = list.tree.clusterBounds.size();
    rows.resize(numClusters * NumClusterRows * width);
    boxes.resize(numClusters);
    atomInSlot.resize(numClusters * width);
    anchors.resize(numClusters * width);
    loadedCoulomb = loadedLennardJones = {};
    workers.forEach(list.tree.blocks.size(), [&](int index, int) {
        const BlockTree::Block& block = list.tree.blocks[index];
        forEachSlot(index, [&](long slot, float* values) {
            const long place = block.begin + slot - block.firstCluster * width;
            const BlockTree::Atom& atom = list.tree.atoms[std::min<long>(place, block.end - 1)];
            atomInSlot[slot] = atom.index;
            anchors[slot] = {positions[atom.index], atom.position - block.bounds.centre()};
            values[ReachSquared * width] = place < block.end ? cutoffSquared : -1;
        });
    });
}

bool Clusters::loadPositions(const std::vector<Vec3>& positions, const Workers& workers) {
    std::atomic<bool> holds{true};
    workers.forEach(list.tree.blocks.size(), [&](int block, int) {
        if (!loadBlock(block, positions))
            holds = false;
    });
    return holds;
}

/** Returns whether each atom has moved no more than half the margin, which NaN has not. */
bool Clusters::loadBlock(int block, const std::vector<Vec3>& positions) {
    const double limit = list.margin * list.margin / 4;
    bool holds = true;
    for (long cluster = list.tree.blocks[block].firstCluster; cluster < list.tree.blocks[block].endCluster; cluster++) {
        BoundingBox box{{HUGE_VALF, HUGE_VALF, HUGE_VALF}, {-HUGE_VALF, -HUGE_VALF, -HUGE_VALF}};
        for (long lane = 0; lane < width; lane++) {
            const Anchor& anchor = anchors[cluster * width + lane];
            const Vec3 motion = positions[atomInSlot[cluster * width + lane]] - anchor.listed;
            holds &= motion.dot(motion) <= limit;
            for (int axis = 0; axis < 3; axis++) {
                const auto value = static_cast<float>(anchor.inBlock[axis] + motion[axis]);
                rows[(cluster * NumClusterRows + axis) * width + lane] = value;
                box.low[axis] = std::min(box.low[axis], value);
                box.high[axis] = std::max(box.high[axis], value);
            }
        }
        boxes[cluster] = box;
    }
    return holds;
}

void Clusters::loadParameters(const PairTerms& terms, const Workers& workers) {
    if (const CoulombTerm* term = terms.coulomb; term != nullptr && loadedCoulomb != Stamp(term, term->version)) {
        workers.forEach(list.tree.blocks.size(), [&](int block, int) {
            forEachSlot(block, [&](long slot, float* values) {
                values[Charge * width] = static_cast<float>(term->charges[atomInSlot[slot]]);
            });
        });
        loadedCoulomb = {term, term->version};
    }
    if (const auto* term = terms.lennardJones; term != nullptr && loadedLennardJones != Stamp(term, term->version)) {
        if (sourceOfCommonKinds != Stamp(term, term->version))
            findCommonKinds(*term);
        workers.forEach(list.tree.blocks.size(), [&](int block, int) {
            forEachSlot(block, [&](long slot, float* values) {
                loadLennardJones(*term, term->atoms[atomInSlot[slot]], values);
            });
        });
        loadedLennardJones = sourceOfCommonKinds = {term, term->version};
    }
}

void Clusters::findCommonKinds(const LennardJonesTerm& term) {
    std::map<std::tuple<double, double, int>, std::pair<int, const LennardJonesTerm::Atom*>> kinds;
    for (const auto& atom : term.atoms)
        if (atom.epsilonFactor != 0)
            kinds.try_emplace(kindOf(atom), 0, &atom).first->second.first++;
    commonKinds.clear();
    while (!kinds.empty() && commonKinds.size() < NumCommonKinds) {
        const auto commonest = std::max_element(
            kinds.begin(), kinds.end(), [](const auto& a, const auto& b) { return a.second.first < b.second.first; });
        commonKinds.push_back(*commonest->second.second);
        kinds.erase(commonest);
    }
}

void Clusters::loadLennardJones(const LennardJonesTerm& term, const LennardJonesTerm::Atom& atom, float* values) const {
    constexpr double RminPerSigma = 1.122462048309373, RootOfThree = 1.7320508075688772;
    values[HalfRmin * width] = static_cast<float>(RminPerSigma * atom.halfSigma);
    values[EpsilonFactor * width] = static_cast<float>(RootOfThree * atom.epsilonFactor);
    std::memcpy(&values[Type * width], &atom.type, sizeof(float));
    values[CommonKind * width] = -1;
    for (std::size_t kind = 0; kind < commonKinds.size(); kind++) {
        const auto [a, b] = term.coefficientsOf(commonKinds[kind], atom);
        values[(CommonCoefficients + 2 * kind) * width] = static_cast<float>(12 * a);
        values[(CommonCoefficients + 2 * kind + 1) * width] = static_cast<float>(6 * b);
        if (kindOf(commonKinds[kind]) == kindOf(atom))
            values[CommonKind * width] = static_cast<float>(kind);
    }
}

} // namespace CharmmPlugin
