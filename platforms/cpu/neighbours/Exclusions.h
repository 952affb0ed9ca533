#pragma once

#include <algorithm>
#include <array>
#include <vector>

namespace CharmmPlugin {

/** The atoms that are excluded from each atom, in order and once each. */
class Exclusions {
public:
    Exclusions(int numAtoms, const std::vector<std::array<int, 2>>& pairs) : starts(numAtoms + 1) {
        std::vector<std::array<int, 2>> bothWays;
        bothWays.reserve(2 * pairs.size());
        for (const auto& [i, j] : pairs)
            bothWays.insert(bothWays.end(), {{i, j}, {j, i}});
        std::sort(bothWays.begin(), bothWays.end());
        bothWays.erase(std::unique(bothWays.begin(), bothWays.end()), bothWays.end());
        partners.reserve(bothWays.size());
        for (const auto& [i, j] : bothWays) {
            starts[i + 1]++;
            partners.push_back(j);
        }
        for (int i = 0; i < numAtoms; i++)
            starts[i + 1] += starts[i];
    }

    template <class Visit>
    void forEachPartner(int atom, const Visit& visit) const {
        std::for_each(partners.begin() + starts[atom], partners.begin() + starts[atom + 1], visit);
    }

    int countAtoms() const { return static_cast<int>(starts.size()) - 1; }
    int countPartners(int atom) const { return starts[atom + 1] - starts[atom]; }

    bool has(int atom, int partner) const {
        return std::binary_search(partners.begin() + starts[atom], partners.begin() + starts[atom + 1], partner);
    }

    bool operator==(const Exclusions& other) const { return starts == other.starts && partners == other.partners; }

private:
    std::vector<int> starts, partners;
};

/** Which pairs of atoms a force has. */
struct PairRules {
    bool isPeriodic;
    /** It may be infinite. */
    double cutoff;
    Exclusions exclusions;

    bool operator==(const PairRules& other) const {
        return isPeriodic == other.isPeriodic && cutoff == other.cutoff && exclusions == other.exclusions;
    }
};

} // namespace CharmmPlugin
