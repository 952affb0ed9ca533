#include "Exceptions.h"
#include "bonded/SweepOf.h"
#include "openmmcharmm/internal/physics/Pair14.h"
#include <numeric>

namespace CharmmPlugin {

namespace {

constexpr long LeastTermsPerShare = 1000;

} // namespace

Exceptions::Exceptions(OpenMM::ContextImpl& context, bool arePeriodic, const EwaldSplit& split)
    : host(context, arePeriodic), cpu(OpenMM::CpuPlatform::getPlatformData(context)), kernels(chooseKernels()),
      split(split), mostShares(Workers::countFor(context)) {}

void Exceptions::setParameters(const NonbondedParameters& parameters, const std::vector<double>& charges) {
    terms.clear();
    const auto values = parameters.getExceptions();
    for (std::size_t index = 0; index < values.size(); index++) {
        const auto [i, j] = parameters.getExceptionPairs()[index];
        const auto [product, sigma, epsilon] = values[index];
        if (charges[i] * charges[j] != 0 || product != 0 || epsilon != 0)
            terms.push_back({i,
                             j,
                             {ONE_4PI_EPS0 * charges[i] * charges[j], ONE_4PI_EPS0 * product,
                              epsilon != 0 ? sigma * sigma : 0, 4 * epsilon}});
    }
    const std::size_t width = kernels.width, numBatches = (terms.size() + width - 1) / width;
    // An empty lane has atom 0 twice, and no energy.
    atoms.assign(numBatches * 2 * width, 0);
    rows.assign(numBatches * NumExceptionRows * width, 0);
    farLanes.resize(numBatches);
    for (std::size_t index = 0; index < terms.size(); index++) {
        const std::size_t batch = index / width, lane = index % width;
        atoms[2 * batch * width + lane] = terms[index].i;
        atoms[(2 * batch + 1) * width + lane] = terms[index].j;
        for (int row = 0; row < NumExceptionRows; row++)
            rows[(batch * NumExceptionRows + row) * width + lane] = static_cast<float>(terms[index].values[row]);
    }
}

double Exceptions::compute(bool includeForces, bool includeEnergy, const Workers& workers) {
    const long numTerms = static_cast<long>(terms.size()), numBatches = static_cast<long>(farLanes.size());
    const long numShares = std::clamp<long>(numTerms / LeastTermsPerShare, 1, mostShares);
    const Sweep sweep = sweepOf(host, atoms.data(), rows.data());
    std::vector<double> energies(numShares);
    workers.forEach(numShares, [&](int share, int) {
        if (includeForces)
            addForces(sweep, share, numBatches * share / numShares, numBatches * (share + 1) / numShares);
        if (includeEnergy)
            energies[share] = energyOf(numTerms * share / numShares, numTerms * (share + 1) / numShares);
    });
    return std::accumulate(energies.begin(), energies.end(), 0.0);
}

void Exceptions::addForces(Sweep sweep, int share, long firstBatch, long endBatch) {
    float* const forces = sweep.forces = &cpu.threadForce[share][0];
    kernels.exceptions(sweep, {firstBatch, endBatch, split.forcePolynomial(), static_cast<float>(split.cutoffSquared),
                               farLanes.data()});
    for (long batch = firstBatch; batch < endBatch; batch++)
        for (unsigned lanes = farLanes[batch]; lanes != 0; lanes &= lanes - 1) {
            const Term& term = terms[batch * kernels.width + __builtin_ctz(lanes)];
            const Vector d = host.between(term.i, term.j);
            const OpenMM::Vec3 force =
                OpenMM::Vec3(d.x, d.y, d.z) * (term.values[ExcludedProduct] * split.smoothForce(dot(d, d)));
            for (int axis = 0; axis < 3; axis++) {
                forces[4L * term.i + axis] += static_cast<float>(force[axis]);
                forces[4L * term.j + axis] -= static_cast<float>(force[axis]);
            }
        }
}

double Exceptions::energyOf(long first, long end) const {
    double energy = 0;
    for (long index = first; index < end; index++) {
        const auto& [i, j, values] = terms[index];
        const Vector d = host.between(i, j);
        energy -= values[ExcludedProduct] * split.smoothEnergy(dot(d, d));
        if (values[ChargeProduct] != 0 || values[FourEpsilon] != 0)
            energy += values[ChargeProduct] / std::sqrt(dot(d, d)) +
                      physics::lennardJones(1 / dot(d, d), values[SigmaSquared], values[FourEpsilon]).energy;
    }
    return energy;
}

} // namespace CharmmPlugin
