#pragma once

#include "PairTerms.h"
#include "Rows.h"
#include "neighbours/NeighbourList.h"

namespace CharmmPlugin {

/** The atoms in the order of a PairList, as the rows that the pair kernel reads. */
class Clusters {
public:
    explicit Clusters(const PairList& list);

    /** Follow the list, which has just been built for these positions. */
    void arrange(const std::vector<Vec3>& positions, const Workers& workers);
    /** Returns whether the list still holds. */
    bool loadPositions(const std::vector<Vec3>& positions, const Workers& workers);
    /** Does nothing for a term that is loaded already. */
    void loadParameters(const PairTerms& terms, const Workers& workers);

    const float cutoffSquared;
    Rows<float> rows;
    std::vector<BoundingBox> boxes;
    /** An empty lane repeats the last atom of its block. */
    std::vector<int> atomInSlot;

private:
    /** A term and its version. */
    using Stamp = std::pair<const void*, long>;
    /** An atom's position when it was listed, and that position from the origin of its block. */
    struct Anchor {
        Vec3 listed, inBlock;
    };

    bool loadBlock(int block, const std::vector<Vec3>& positions);
    void findCommonKinds(const LennardJonesTerm& term);
    void loadLennardJones(const LennardJonesTerm& term, const LennardJonesTerm::Atom& atom, float* values) const;
    /** Call visit(slot, values), where values[row * width] is the slot's value in a row. */
    template <class Visit>
    void forEachSlot(int block, const Visit& visit);

    const PairList& list;
    const long width;
    std::vector<Anchor> anchors;
    Stamp loadedCoulomb, loadedLennardJones, sourceOfCommonKinds;
    std::vector<LennardJonesTerm::Atom> commonKinds;
};

} // namespace CharmmPlugin
