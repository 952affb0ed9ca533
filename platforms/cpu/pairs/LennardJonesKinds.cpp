#include "LennardJonesKinds.h"
#include <algorithm>
#include <map>

namespace CharmmPlugin {

void LennardJonesKinds::assign(const LennardJonesTerm* term, int numAtoms) {
    ofAtom.assign(numAtoms, 0);
    const std::vector<int> types = term == nullptr ? std::vector<int>() : findKinds(*term);
    const std::size_t numKinds = types.size() + 1;
    coefficients.assign(numKinds, {});
    meshCoefficients.assign(std::max<std::size_t>(numKinds, MaxCommonKinds), 0);
    nbfixRows.assign(numKinds, {});
    for (std::size_t kind = 1; kind < numKinds; kind++) {
        const int type = types[kind - 1];
        KindCoefficients& own = coefficients[kind];
        own.halfRmin = static_cast<float>(std::pow(2, 1.0 / 6) * term->coefficients.getTypes()[type].halfSigma);
        own.epsilonFactor = static_cast<float>(std::sqrt(3) * term->coefficients.getTypes()[type].epsilonFactor);
        own.meshCoefficient = meshCoefficients[kind] =
            static_cast<float>(term->coefficients.getTypes()[type].meshCoefficient);
        const bool hasNbfix = term->coefficients.hasNbfix(type);
        std::vector<float> row(2 * (hasNbfix ? std::max<std::size_t>(numKinds, MaxCommonKinds) : MaxCommonKinds) + 2);
        for (std::size_t other = 1; other < std::min(numKinds, row.size() / 2); other++) {
            const auto [a, b] = term->coefficients(type, types[other - 1]);
            row[2 * other] = static_cast<float>(12 * a);
            row[2 * other + 1] = static_cast<float>(6 * b);
        }
        for (long other = 0; other < MaxCommonKinds; other++) {
            own.a[other] = row[2 * other];
            own.b[other] = row[2 * other + 1];
        }
        if (hasNbfix)
            own.withEachKind = (nbfixRows[kind] = std::move(row)).data();
    }
}

std::vector<int> LennardJonesKinds::findKinds(const LennardJonesTerm& term) {
    const auto& values = term.coefficients.getTypes();
    std::vector<int> counts(values.size()), mergedInto(values.size(), -1), types;
    for (const int type : term.types)
        counts[type]++;
    std::map<std::array<double, 3>, int> byValues;
    for (int type = 0; type < static_cast<int>(values.size()); type++) {
        const bool hasNbfix = term.coefficients.hasNbfix(type);
        if (counts[type] == 0 || (values[type].epsilonFactor == 0 && values[type].meshCoefficient == 0 && !hasNbfix))
            continue;
        const std::array key{values[type].halfSigma, values[type].epsilonFactor, values[type].meshCoefficient};
        const bool isUnique = hasNbfix || std::isnan(key[0] + key[1] + key[2]);
        const int first = mergedInto[type] = isUnique ? type : byValues.try_emplace(key, type).first->second;
        if (first == type)
            types.push_back(type);
        else
            counts[first] += counts[type];
    }
    std::stable_sort(types.begin(), types.end(), [&](int a, int b) { return counts[a] > counts[b]; });
    std::vector<int> kindOfType(values.size());
    for (std::size_t index = 0; index < types.size(); index++)
        kindOfType[types[index]] = static_cast<int>(index) + 1;
    for (std::size_t atom = 0; atom < ofAtom.size(); atom++)
        if (const int first = mergedInto[term.types[atom]]; first >= 0)
            ofAtom[atom] = kindOfType[first];
    return types;
}

} // namespace CharmmPlugin
