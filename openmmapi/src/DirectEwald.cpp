#include "openmmcharmm/internal/DirectEwald.h"
#include "openmmcharmm/internal/NearbyPairs.h"
#include "openmmcharmm/internal/NonbondedTables.h"

namespace CharmmPlugin {

double computeDirectEwald(const std::vector<OpenMM::Vec3>& positions, const OpenMM::Vec3* box,
                          const std::vector<double>& charges, const std::vector<std::array<int, 2>>& exclusions,
                          double alpha, double cutoff, std::vector<OpenMM::Vec3>& forces) {
    const double slopeAtZero = M_2_SQRTPI * alpha;
    double energy = 0;
    forces.assign(positions.size(), {});
    const auto addPair = [&](int i, int j, const OpenMM::Vec3& d, bool isExcluded) {
        const double product = charges[i] * charges[j], r = std::sqrt(d.dot(d)), x = alpha * r;
        if (product == 0)
            return;
        if (isExcluded && x < 1e-6) {
            energy -= product * slopeAtZero;
            return;
        }
        const double inverseR = 1 / r, potential = (isExcluded ? -std::erf(x) : std::erfc(x)) * inverseR;
        const OpenMM::Vec3 force = d * (product * (potential + slopeAtZero * std::exp(-x * x)) * inverseR * inverseR);
        energy += product * potential;
        forces[j] += force;
        forces[i] -= force;
    };

    const auto excluded = getExcludedParticles(positions.size(), exclusions);
    for (const auto [i, j] : exclusions)
        addPair(i, j, nearestImage(positions[j] - positions[i], box), true);
    NearbyPairs(positions, box, cutoff, "Ewald sum").forEach(excluded, [&](int i, int j, const auto& d) {
        addPair(i, j, {d.x, d.y, d.z}, false);
    });
    return energy;
}

} // namespace CharmmPlugin
