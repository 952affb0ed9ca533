#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"

namespace CharmmPlugin {

namespace {

using Force = CharmmLennardJonesForce;

std::array<double, 2> coefficientsOf(const Force::Parameters& values) {
    const double sigma6 = std::pow(values.sigma, 6);
    return {4 * values.epsilon * sigma6 * sigma6, 4 * values.epsilon * sigma6};
}

bool hasCorrection(const Force& force) {
    return force.getUseDispersionCorrection() && force.usesPeriodicBoundaryConditions() &&
           force.getLJMethod() != Force::PME;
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

/** The sum over ordered pairs of 4 epsilon sigma^power, by the binomial theorem and so without a double loop. */
double sumOverMixedPairs(const LennardJonesCoefficients& coefficients, const std::vector<double>& counts, int power) {
    std::vector<double> moments(power + 1);
    for (std::size_t type = 0; type < counts.size(); type++) {
        const auto& own = coefficients.getTypes()[type];
        for (int n = 0; n <= power; n++)
            moments[n] += counts[type] * own.epsilonFactor * std::pow(own.halfSigma, n);
    }
    double sum = 0, binomial = 1;
    for (int n = 0; n <= power; n++) {
        sum += binomial * moments[n] * moments[power - n];
        binomial = binomial * (power - n) / (n + 1);
    }
    return sum;
}

/** With each alchemical particle's well scaled, or with those particles left out. */
double dispersionCoefficient(const Force& force, double scale, bool leavesOut) {
    std::vector<double> counts(force.getNumAtomTypes()), selfCounts(counts.size());
    for (const int type : force.getParticleTypes())
        selfCounts[type] = ++counts[type];
    for (const int particle : force.getAlchemicalParticles()) {
        counts[force.getParticleTypes()[particle]] -= 1 - scale;
        selfCounts[force.getParticleTypes()[particle]] -= 1 - scale * scale;
    }
    const LennardJonesCoefficients coefficients(force);
    double a = sumOverMixedPairs(coefficients, counts, 12), b = sumOverMixedPairs(coefficients, counts, 6);
    const auto add = [&](double numPairs, const LennardJonesCoefficients::Pair& pair) {
        a += numPairs * pair[0];
        b += numPairs * pair[1];
    };
    for (const auto& [i, j, parameters] : force.getTypePairs()) {
        const double numPairs = counts[i] * counts[j] * (i == j ? 1 : 2);
        add(numPairs, coefficients(i, j));
        add(-numPairs, coefficients.mixed(i, j));
    }
    // OpenMM also counts each particle with itself.
    for (int type = 0; type < force.getNumAtomTypes(); type++)
        add(selfCounts[type], coefficients(type, type));
    const double n = force.getNumParticles() - (leavesOut ? force.getNumAlchemicalParticles() : 0);
    return 2 * physics::Pi * n / (n + 1) * omittedIntegral(force, a, b);
}

} // namespace

LennardJonesCoefficients::LennardJonesCoefficients(const Force& force, double wellScale, double meshScale) {
    for (const auto& [sigma, epsilon] : force.getTypes())
        addType(sigma, epsilon, force.getLJMethod() == Force::PME);
    for (const auto& pair : force.getTypePairs()) {
        for (const int type : {pair.type1, pair.type2})
            for (int other = static_cast<int>(rows[type].size()); other < force.getNumAtomTypes(); other++)
                rows[type].push_back(mixed(type, other));
        rows[pair.type1][pair.type2] = rows[pair.type2][pair.type1] = coefficientsOf(pair.parameters);
    }
    for (int type = 0; type < force.getNumAtomTypes() && force.getNumAlchemicalParticles() > 0; type++) {
        const Type own = types[type];
        types.push_back(
            {own.halfSigma, wellScale * own.epsilonFactor, meshScale * own.meshCoefficient, type, wellScale});
        rows.emplace_back();
    }
}

int LennardJonesCoefficients::addType(double sigma, double epsilon, bool hasMesh) {
    const int type = static_cast<int>(types.size());
    const double factor = 2 * std::sqrt(epsilon);
    types.push_back({sigma / 2, factor, hasMesh ? factor * sigma * sigma * sigma : 0, type, 1});
    rows.emplace_back();
    return type;
}

std::vector<double> LennardJonesCoefficients::getMeshCoefficients(const std::vector<int>& particleTypes) const {
    std::vector<double> values;
    values.reserve(particleTypes.size());
    for (const int type : particleTypes)
        values.push_back(types[type].meshCoefficient);
    return values;
}

std::vector<int> getScaledTypes(const Force& force) {
    std::vector<int> types = force.getParticleTypes();
    for (const int particle : force.getAlchemicalParticles())
        types[particle] += force.getNumAtomTypes();
    return types;
}

std::array<double, 2> getDispersionPerCoefficient(const Force& force) {
    if (!hasCorrection(force))
        return {};
    const double n = force.getNumParticles(), factor = 2 * physics::Pi * n / (n + 1);
    return {factor * omittedIntegral(force, 1, 0), factor * omittedIntegral(force, 0, 1)};
}

std::array<double, 3> getDispersionPolynomial(const Force& force) {
    if (!hasCorrection(force))
        return {};
    const double all = dispersionCoefficient(force, 1, false),
                 rest = dispersionCoefficient(force, 0, force.hasSoftCore());
    const double square = force.hasSoftCore() ? 0 : 2 * (all + rest) - 4 * dispersionCoefficient(force, 0.5, false);
    return {rest, all - rest - square, square};
}

} // namespace CharmmPlugin
