#include "Triplets.h"
#include "Bounds.h"

namespace CharmmPlugin {

namespace {

/** So many of an atom's nearest partners are tried for its triplet. */
constexpr std::size_t NumPartnersTried = 4;

/** Returns the square of the longest side, and puts the atom opposite to it first. */
double orient(Triplet& triplet, const std::array<Vec3, 3>& p) {
    const auto squared = [](const Vec3& d) { return d.dot(d); };
    const double sides[] = {squared(p[1] - p[2]), squared(p[0] - p[2]), squared(p[0] - p[1])};
    const long longest = std::max_element(sides, sides + 3) - sides;
    std::rotate(triplet.begin(), triplet.begin() + longest, triplet.begin() + longest + 1);
    return sides[longest];
}

std::array<Vec3, 3> cornersOf(const Triplet& t, const std::vector<Vec3>& positions, const Cell& cell) {
    return {Vec3(), cell.nearestImage(positions[t[1]] - positions[t[0]]),
            cell.nearestImage(positions[t[2]] - positions[t[0]])};
}

} // namespace

/** In nm. */
double TripletFinder::widestBonded() const {
    return std::min(0.35, rules.cutoff / 3);
}

std::vector<Triplet> TripletFinder::group(const std::vector<Vec3>& positions, const Cell& cell) {
    std::vector<Triplet> triplets;
    const double widest = 1.2 * widestBonded();
    for (Triplet triplet : bonded) {
        const Triplet asFound = triplet;
        if (orient(triplet, cornersOf(triplet, positions, cell)) < widest * widest)
            triplets.push_back(asFound);
    }
    // If many have come apart, the positions that they were found in were nothing like these.
    if (!hasSearched || 10 * triplets.size() < 9 * bonded.size()) {
        findBonded(positions, cell);
        triplets = bonded;
    }
    std::vector<char> isGrouped(positions.size());
    for (const Triplet& triplet : triplets)
        for (const int atom : triplet)
            isGrouped[atom] = 1;
    std::vector<Atom> loose;
    for (int atom = 0; atom < static_cast<int>(positions.size()); atom++)
        if (isGrouped[atom] == 0)
            loose.push_back({cell.wrapped(positions[atom]), atom});
    groupLoose(loose.data(), loose.data() + loose.size(), triplets);
    return triplets;
}

/** Excluded atoms are bonded, or nearly so, and stay together. The tightest triplets are taken first. */
void TripletFinder::findBonded(const std::vector<Vec3>& positions, const Cell& cell) {
    const double limit = widestBonded() * widestBonded();
    std::vector<char> isTaken(positions.size());
    std::vector<std::pair<double, int>> partners;
    bonded.clear();
    hasSearched = true;
    // In the second round, the nearest partners are those that the first has left.
    for (int round = 0; round < 2; round++) {
        std::vector<std::pair<float, Triplet>> candidates;
        for (int atom = 0; atom < static_cast<int>(positions.size()); atom++) {
            partners.clear();
            rules.exclusions.forEachPartner(atom, [&](int other) {
                const Vec3 d = cell.nearestImage(positions[other] - positions[atom]);
                if (isTaken[atom] == 0 && isTaken[other] == 0 && d.dot(d) < limit)
                    partners.emplace_back(d.dot(d), other);
            });
            std::sort(partners.begin(), partners.end());
            for (std::size_t j = 1; j < std::min(partners.size(), NumPartnersTried); j++)
                for (std::size_t i = 0; i < j; i++) {
                    Triplet triplet{atom, partners[i].second, partners[j].second};
                    std::sort(triplet.begin(), triplet.end());
                    if (const double size = orient(triplet, cornersOf(triplet, positions, cell)); size < limit)
                        candidates.emplace_back(size, triplet);
                }
        }
        std::sort(candidates.begin(), candidates.end());
        for (const auto& [size, triplet] : candidates)
            if (std::none_of(triplet.begin(), triplet.end(), [&](int atom) { return isTaken[atom] != 0; })) {
                bonded.push_back(triplet);
                for (const int atom : triplet)
                    isTaken[atom] = 1;
            }
    }
    std::sort(bonded.begin(), bonded.end());
}

/** A triplet that is nearly as wide as the cutoff has as many neighbours as its atoms would have one by one. */
void TripletFinder::groupLoose(Atom* begin, Atom* end, std::vector<Triplet>& triplets) const {
    const long count = end - begin;
    if (count == 0)
        return;
    const Bounds bounds = Bounds::of(begin, end);
    if (count == 1 || (count <= 3 && bounds.diagonal() < std::min(0.9 * rules.cutoff, 30.0))) {
        Triplet& triplet = triplets.emplace_back(Triplet{-1, -1, -1});
        std::transform(begin, end, triplet.begin(), [](const Atom& atom) { return atom.index; });
        if (count == 3)
            orient(triplet, {begin[0].position, begin[1].position, begin[2].position});
        return;
    }
    Atom* const middle = count <= 3 ? bounds.splitAtCentre(begin, end) : bounds.splitInHalf(begin, end, 3);
    groupLoose(begin, middle, triplets);
    groupLoose(middle, end, triplets);
}

} // namespace CharmmPlugin
