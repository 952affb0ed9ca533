#include "Exceptions.h"
#include "Cell.h"
#include "Threads.h"
#include "openmmcharmm/internal/physics/Pair14.h"
#include <numeric>

namespace CharmmPlugin {

namespace {

constexpr std::size_t LeastPairsPerThread = 4000;

} // namespace

Exceptions::Exceptions(OpenMM::ContextImpl& context, bool arePeriodic)
    : host(context, arePeriodic), cpu(OpenMM::CpuPlatform::getPlatformData(context)) {}

void Exceptions::setParameters(const NonbondedParameters& parameters, const std::vector<double>& charges) {
    exclusions.clear();
    pairs.clear();
    const auto values = parameters.getExceptions();
    for (std::size_t index = 0; index < values.size(); index++) {
        const auto [i, j] = parameters.getExceptionPairs()[index];
        const auto [chargeProduct, sigma, epsilon] = values[index];
        if (charges[i] * charges[j] != 0)
            exclusions.push_back({i, j, ONE_4PI_EPS0 * charges[i] * charges[j]});
        if (chargeProduct != 0 || epsilon != 0)
            pairs.push_back({i, j, ONE_4PI_EPS0 * chargeProduct, sigma * sigma, 4 * epsilon});
    }
}

double Exceptions::compute(const EwaldSplit& split, bool includeEnergy) const {
    const int numShares = static_cast<int>(std::clamp<std::size_t>(
        (exclusions.size() + pairs.size()) / LeastPairsPerThread, 1, cpu.threads.getNumThreads()));
    std::vector<double> energies(numShares);
    runShares(cpu.threads, numShares,
              [&](int share) { energies[share] = computeShare(share, numShares, split, includeEnergy); });
    return std::accumulate(energies.begin(), energies.end(), 0.0);
}

double Exceptions::computeShare(int share, int numShares, const EwaldSplit& split, bool includeEnergy) const {
    const Cell cell(host.periodic, host.data.periodicBoxVectors);
    const Vec3* positions = host.data.positions->data();
    float* forces = &cpu.threadForce[share][0];
    double energy = 0;
    // scaleOf(term, r^2) times the vector from i to j is the force on i.
    const auto sweep = [&](const auto& terms, const auto& scaleOf) {
        const std::size_t end = terms.size() * (share + 1) / numShares;
        for (std::size_t index = terms.size() * share / numShares; index < end; index++) {
            const auto& term = terms[index];
            const Vec3 d = cell.nearestImage(positions[term.j] - positions[term.i]);
            const Vec3 force = d * scaleOf(term, d.dot(d));
            for (int axis = 0; axis < 3; axis++) {
                forces[4L * term.i + axis] += static_cast<float>(force[axis]);
                forces[4L * term.j + axis] -= static_cast<float>(force[axis]);
            }
        }
    };
    sweep(exclusions, [&](const Exclusion& pair, double rSquared) {
        if (includeEnergy)
            energy -= pair.chargeProduct * split.smoothEnergy(rSquared);
        return pair.chargeProduct * split.approximateSmoothForce(rSquared);
    });
    sweep(pairs, [&](const Pair& pair, double rSquared) {
        const double inverseSquared = 1 / rSquared, coulomb = pair.chargeProduct * std::sqrt(inverseSquared);
        const PairValue lennardJones = physics::lennardJones(inverseSquared, pair.sigmaSquared, pair.fourEpsilon);
        energy += coulomb + lennardJones.energy;
        return (lennardJones.slope - coulomb) * inverseSquared;
    });
    return energy;
}

} // namespace CharmmPlugin
