#include "openmmcharmm/internal/DihedralSets.h"
#include "openmmcharmm/internal/physics/Pair14.h"
#include <algorithm>
#include <cstdint>

namespace CharmmPlugin {

namespace {

std::array<int, 4> oriented(const std::array<int, 4>& p) {
    return p[1] < p[2] ? p : std::array<int, 4>{p[3], p[2], p[1], p[0]};
}

std::uint64_t packed(int high, int low) {
    return static_cast<std::uint64_t>(high) << 32U | static_cast<std::uint64_t>(low);
}

Harmonic harmonicOf(const CharmmDihedralForce::Type& type) {
    if (type.periodicity == 0 || type.k == 0)
        return {0, 0, 0};
    // The sine of pi is not quite zero in floating point, and kernels skip sines that are.
    const double sine = std::sin(type.phase);
    return {type.periodicity, type.k * std::cos(type.phase), std::abs(sine) < 1e-14 ? 0 : type.k * sine};
}

} // namespace

DihedralSets::DihedralSets(const CharmmDihedralForce& force) : force(force) {
    for (const auto& type : force.getTypes())
        typeHarmonics.push_back(harmonicOf(type));

    using Key = std::pair<std::uint64_t, std::uint64_t>;
    std::vector<std::pair<Key, int>> keys;
    keys.reserve(force.getNumDihedrals());
    for (int i = 0; i < force.getNumDihedrals(); i++) {
        const auto p = oriented(force.getTerms()[i].particles);
        keys.push_back({{packed(p[1], p[2]), packed(p[0], p[3])}, i});
    }
    std::sort(keys.begin(), keys.end());
    sortedTerms.reserve(keys.size());
    for (int i = 0; i < force.getNumDihedrals(); i++) {
        if (i == 0 || keys[i].first != keys[i - 1].first)
            starts.push_back(i);
        sortedTerms.push_back(keys[i].second);
    }
    starts.push_back(force.getNumDihedrals());
}

std::array<int, 4> DihedralSets::getParticles(int set) const {
    return oriented(force.getTerms()[sortedTerms[starts[set]]].particles);
}

SetParameters DihedralSets::getParameters(int set) const {
    SetParameters result;
    double repulsion = 0, attraction = 0;
    for (int i = starts[set]; i < starts[set + 1]; i++) {
        const auto& term = force.getTerms()[sortedTerms[i]];
        const auto& type = force.getTypes()[term.type];
        result.torsionConstant += type.periodicity == 0 ? type.k * (1 + std::cos(type.phase)) : type.k;
        result.coulomb += type.weight * term.chargeProd * force.getCoulombConstant();
        const double sigma2 = term.sigma * term.sigma, sigma6 = sigma2 * sigma2 * sigma2;
        attraction += 4 * type.weight * term.epsilon * sigma6;
        repulsion += 4 * type.weight * term.epsilon * sigma6 * sigma6;
    }
    // A sum of Lennard-Jones potentials is one itself.
    if (repulsion > 0) {
        result.sigmaSquared = std::cbrt(repulsion / attraction);
        result.fourEpsilon = attraction / repulsion * attraction;
        result.ljConstant = physics::lennardJonesOffset(force, result.sigmaSquared, result.fourEpsilon);
    }
    return result;
}

void DihedralSets::getHarmonics(int set, std::vector<Harmonic>& harmonics) const {
    harmonics.clear();
    for (int i = starts[set]; i < starts[set + 1]; i++)
        harmonics.push_back(typeHarmonics[force.getTerms()[sortedTerms[i]].type]);
    std::sort(harmonics.begin(), harmonics.end(),
              [](const Harmonic& a, const Harmonic& b) { return a.periodicity < b.periodicity; });
}

} // namespace CharmmPlugin
