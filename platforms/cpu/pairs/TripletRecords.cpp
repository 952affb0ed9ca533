#include "TripletRecords.h"

namespace CharmmPlugin {

namespace {

bool haveSameParameters(const TripletRecord& a, const TripletRecord& b) {
    return std::equal(a.charges, a.charges + 3, b.charges) && std::equal(a.kinds, a.kinds + 3, b.kinds);
}

} // namespace

void TripletRecords::arrange(const std::vector<Vec3>& positions, const Cell& cell, ThreadTeam& team) {
    spheres.resize(list.tree.clusterBounds.size());
    sources.resize(spheres.size() * list.width);
    records.resize(sources.size());
    coulombStamp = {};
    team.forEach(list.tree.blocks.size(), [&](int index, int) {
        const BlockTree::Block& block = list.tree.blocks[index];
        const Vec3 centre = block.bounds.centre();
        Source* source = &sources[static_cast<long>(block.firstCluster) * list.width];
        for (int i = block.begin; i < block.end; i++, source++) {
            const BlockTree::Item& item = list.tree.items[i];
            source->atoms = item.atoms;
            for (int k = 0; k < 3 && item.atoms[k] >= 0; k++) {
                const Vec3 start = BlockTree::placeOf(item.atoms[k], item, positions, cell) - centre;
                source->shifts[k] = start - positions[item.atoms[k]];
                for (int axis = 0; axis < 3; axis++)
                    source->starts[k][axis] = static_cast<float>(start[axis]);
            }
        }
        std::fill(source, sources.data() + static_cast<long>(block.endCluster) * list.width,
                  Source{{-1, -1, -1}, {}, {}});
    });
}

void TripletRecords::deform(const Cell::Deformation& deformation, ThreadTeam& team) {
    team.forEach(spheres.size(), [&](long cluster, int) {
        for (long slot = cluster * list.width; slot < (cluster + 1) * list.width; slot++)
            for (int k = 0; k < 3; k++) {
                sources[slot].shifts[k] = deformation(sources[slot].shifts[k]);
                float* const start = sources[slot].starts[k];
                const Vec3 moved = deformation(Vec3(start[0], start[1], start[2]));
                for (int axis = 0; axis < 3; axis++)
                    start[axis] = static_cast<float>(moved[axis]);
            }
    });
}

bool TripletRecords::loadPositions(const std::vector<Vec3>& positions, double allowedDisplacement, ThreadTeam& team) {
    std::atomic<bool> isValid{true};
    team.forEach(list.tree.blocks.size(), [&](int index, int) {
        const BlockTree::Block& block = list.tree.blocks[index];
        // The starts are floats.
        const double allowed = allowedDisplacement - 1e-6 * block.bounds.longestSide();
        const double limit = allowed > 0 ? allowed * allowed : 0;
        const long first = static_cast<long>(block.firstCluster) * list.width, end = first + block.end - block.begin;
        bool isNear = true;
        for (long slot = first; slot < end; slot++) {
            const Source& source = sources[slot];
            for (int place = 0; place < 3; place++) {
                const int k = source.atoms[place] >= 0 ? place : 0;
                const Vec3 position = positions[source.atoms[k]] + source.shifts[k];
                const Vec3 move = position - Vec3(source.starts[k][0], source.starts[k][1], source.starts[k][2]);
                isNear &= move.dot(move) < limit;
                for (int axis = 0; axis < 3; axis++)
                    records[slot].positions[place][axis] = static_cast<float>(position[axis]);
            }
        }
        // Empty lanes are in no class, and must not widen the cluster's box.
        std::fill(records.data() + end, records.data() + static_cast<long>(block.endCluster) * list.width,
                  records[end - 1]);
        kernels.findSpheres(&records[first], &spheres[block.firstCluster], block.endCluster - block.firstCluster);
        if (!isNear)
            isValid = false;
    });
    return isValid;
}

void TripletRecords::loadParameters(const PairTerms& terms, ThreadTeam& team) {
    const bool hasNewKinds = lennardJonesStamp.follow(terms.lennardJones);
    if (hasNewKinds)
        kinds.assign(terms.lennardJones, list.rules.exclusions.countAtoms());
    if (!coulombStamp.follow(terms.coulomb) && !hasNewKinds)
        return;
    team.forEach(spheres.size(), [&](long cluster, int) {
        for (long slot = cluster * list.width; slot < (cluster + 1) * list.width; slot++)
            copyParameters(terms.coulomb, slot);
    });
    findSolvent();
    team.forEach(spheres.size(), [&](long cluster, int) {
        std::fill_n(spheres[cluster].lanesOfClass, NumClasses, 0);
        for (int lane = 0; lane < list.width && sources[cluster * list.width + lane].atoms[0] >= 0; lane++)
            spheres[cluster].lanesOfClass[classOf(cluster * list.width + lane)] |= 1U << lane;
    });
}

void TripletRecords::copyParameters(const CoulombTerm* coulomb, long slot) {
    for (int k = 0; k < 3; k++) {
        const int atom = sources[slot].atoms[k];
        records[slot].charges[k] = atom < 0 || coulomb == nullptr ? 0 : static_cast<float>(coulomb->charges[atom]);
        records[slot].kinds[k] = atom < 0 ? 0 : kinds.ofAtom[atom];
    }
    records[slot].excludedPairs = 0;
}

/** Boyer and Moore's vote finds the molecule that is in the majority, if one is. A sample is enough. */
void TripletRecords::findSolvent() {
    solvent = {};
    for (std::size_t slot = 0, lead = 0; slot < sources.size(); slot += 1 + sources.size() / 500)
        if (isSmallMolecule(sources[slot]) && hasCommonKinds(records[slot])) {
            if (lead == 0)
                solvent = records[slot];
            lead = haveSameParameters(solvent, records[slot]) ? lead + 1 : lead - 1;
        }
}

TripletClass TripletRecords::classOf(long slot) const {
    if (haveSameParameters(records[slot], solvent) && isSmallMolecule(sources[slot]))
        return Solvent;
    return hasCommonKinds(records[slot]) ? Common : Rare;
}

/**
 * Its atoms are excluded from one another and from nothing else. It is also so compact that no image of it comes within
 * the cutoff of itself, before it has moved far enough for the list to be built again.
 */
bool TripletRecords::isSmallMolecule(const Source& source) const {
    const Exclusions& exclusions = list.rules.exclusions;
    for (int k = 0; k < 3; k++) {
        const int atom = source.atoms[k], next = (k + 1) % 3;
        const float *a = source.starts[k], *b = source.starts[next];
        const Vec3 side(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
        if (source.atoms[2] < 0 || exclusions.countPartners(atom) != 2 || !exclusions.has(atom, source.atoms[next]) ||
            4 * side.dot(side) > list.rules.cutoff * list.rules.cutoff)
            return false;
    }
    return true;
}

bool TripletRecords::hasCommonKinds(const TripletRecord& record) const {
    return *std::max_element(record.kinds, record.kinds + 3) < kernels.numCommonKinds;
}

} // namespace CharmmPlugin
