#pragma once

#include "Cell.h"
#include "Exclusions.h"

namespace CharmmPlugin {

/**
 * Up to three atoms that lie close together, such as a water or a CH2. The neighbour search sees them as one sphere,
 * and the pair kernel gives them one lane. Of three, the last two are the furthest apart. A place without an atom has
 * -1.
 */
using Triplet = std::array<int, 3>;

/** Groups all the atoms into triplets. The grouping affects only the speed. */
class TripletFinder {
public:
    explicit TripletFinder(const PairRules& rules) : rules(rules) {}

    /** Triplets of bonded atoms are kept from call to call, and the other atoms are grouped anew. */
    std::vector<Triplet> group(const std::vector<Vec3>& positions, const Cell& cell);

private:
    struct Atom {
        Vec3 position;
        int index;
    };

    void findBonded(const std::vector<Vec3>& positions, const Cell& cell);
    void groupLoose(Atom* begin, Atom* end, std::vector<Triplet>& triplets) const;
    double widestBonded() const;

    const PairRules& rules;
    std::vector<Triplet> bonded;
    bool hasSearched = false;
};

} // namespace CharmmPlugin
