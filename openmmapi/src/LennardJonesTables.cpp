#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"
#include <numeric>

namespace CharmmPlugin {

namespace {

using Force = CharmmLennardJonesForce;

std::array<double, 2> coefficientsOf(const Force::Parameters& values) {
    const double sigma6 = std::pow(values.sigma, 6);
    return {4 * values.epsilon * sigma6 * sigma6, 4 * values.epsilon * sigma6};
}

/** The integral of r^2 times what the force leaves out of A/r^12 - B/r^6. */
double omittedIntegral(const Force& force, double a, double b) {
    const double outer = force.getCutoffDistance();
    const double inner = force.getLJMethod() == Force::PotentialShift ? outer : force.getSwitchingDistance();
    double integral = a / (9 * std::pow(outer, 9)) - b / (3 * std::pow(outer, 3));
    if (force.getLJMethod() == Force::Truncated)
        return integral;
    const physics::SwitchedLennardJones<double> potential(inner, outer);
    const auto omitted = [&](double r) {
        return potential(Force::Truncated, r * r, 1 / r, a, b).energy -
               potential(force.getLJMethod(), r * r, 1 / r, a, b).energy;
    };
    // Below the switching distance only a constant is left out. Above it, use Simpson's rule.
    integral += omitted(inner) * std::pow(inner, 3) / 3;
    constexpr int Intervals = 2000;
    const double step = (outer - inner) / Intervals;
    for (int i = 0; i <= Intervals; i++) {
        const double r = inner + i * step, weight = i == 0 || i == Intervals ? 1 : 2 + 2 * (i % 2);
        integral += weight * step / 3 * r * r * omitted(r);
    }
    return integral;
}

} // namespace

std::vector<std::array<double, 2>> getCoefficients(const Force& force) {
    const std::size_t numTypes = force.getNumAtomTypes();
    std::vector<std::array<double, 2>> table;
    table.reserve(numTypes * numTypes);
    for (const auto& first : force.getTypes())
        for (const auto& second : force.getTypes())
            table.push_back(
                coefficientsOf({(first.sigma + second.sigma) / 2, std::sqrt(first.epsilon * second.epsilon)}));
    for (const auto& pair : force.getTypePairs())
        table[pair.type1 * numTypes + pair.type2] = table[pair.type2 * numTypes + pair.type1] =
            coefficientsOf(pair.parameters);
    return table;
}

double getDispersionCoefficient(const Force& force, bool withAlchemicalParticles) {
    if (!force.getUseDispersionCorrection() || !force.usesPeriodicBoundaryConditions())
        return 0;
    std::vector<double> counts(force.getNumAtomTypes());
    for (const int type : force.getParticleTypes())
        counts[type]++;
    if (!withAlchemicalParticles)
        for (const int particle : force.getAlchemicalParticles())
            counts[force.getParticleTypes()[particle]]--;
    const auto table = getCoefficients(force);
    double a = 0, b = 0;
    for (std::size_t i = 0; i < counts.size(); i++)
        for (std::size_t j = 0; j < counts.size(); j++) {
            const double pairs = counts[i] * (counts[j] + (i == j ? 1 : 0));
            a += pairs * table[i * counts.size() + j][0];
            b += pairs * table[i * counts.size() + j][1];
        }
    const double n = std::accumulate(counts.begin(), counts.end(), 0.0);
    return 2 * physics::Pi * n / (n + 1) * omittedIntegral(force, a, b);
}

} // namespace CharmmPlugin
