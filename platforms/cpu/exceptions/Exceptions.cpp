#include "Exceptions.h"
#include "bonded/SweepOf.h"
#include "openmmcharmm/internal/physics/Pair14.h"
#include <numeric>

namespace CharmmPlugin {

namespace {

constexpr long LeastTermsPerShare = 1000;

} // namespace

Exceptions::Exceptions(OpenMM::ContextImpl& context, bool arePeriodic, const EwaldSplit& split)
    : host(context, arePeriodic), kernels(chooseKernels()), split(split),
      mostShares(ThreadTeam::sizeForPairs(context)) {}

void Exceptions::setParameters(const NonbondedParameters& parameters, const std::vector<double>& charges) {
    terms.clear();
    const auto values = parameters.getExceptions();
    const auto &acting = parameters.getExceptionPairs(), &excluded = parameters.getExcludedPairs();
    const auto add = [&](const std::array<int, 2>& pair, double excludedProduct, NonbondedParameters::Values own) {
        if (excludedProduct != 0 || own.charge != 0 || own.epsilon != 0)
            terms.push_back({pair[0],
                             pair[1],
                             {ONE_4PI_EPS0 * excludedProduct, ONE_4PI_EPS0 * own.charge,
                              own.epsilon != 0 ? own.sigma * own.sigma : 0, 4 * own.epsilon}});
    };
    for (std::size_t index = 0; index < excluded.size(); index++) {
        const bool isInPlace = index < acting.size() && acting[index] == excluded[index];
        add(excluded[index], charges[excluded[index][0]] * charges[excluded[index][1]],
            isInPlace ? values[index] : NonbondedParameters::Values{});
        if (!isInPlace && index < acting.size())
            add(acting[index], 0, values[index]);
    }
    arrangeInBatches();
}

void Exceptions::setDispersion(const std::vector<std::array<int, 2>>& excluded,
                               const std::vector<double>& coefficients) {
    terms.clear();
    for (const auto [i, j] : excluded)
        if (const double product = coefficients[i] * coefficients[j]; product != 0)
            terms.push_back({i, j, {-product, 0, 0, 0}});
    arrangeInBatches();
}

void Exceptions::arrangeInBatches() {
    const std::size_t width = kernels.width, numBatches = (terms.size() + width - 1) / width;
    // An empty lane has one atom twice, and no energy.
    atoms.assign(numBatches * 2 * width, terms.empty() ? 0 : terms.back().i);
    rows.assign(numBatches * NumExceptionRows * width, 0);
    farLanes.resize(numBatches);
    for (std::size_t index = 0; index < terms.size(); index++) {
        const std::size_t batch = index / width, lane = index % width;
        atoms[2 * batch * width + lane] = terms[index].i;
        atoms[(2 * batch + 1) * width + lane] = terms[index].j;
        for (int row = 0; row < NumExceptionRows; row++)
            rows[(batch * NumExceptionRows + row) * width + lane] = static_cast<float>(terms[index].values[row]);
    }
    atomRanges.resize(std::clamp<std::size_t>(terms.size() / LeastTermsPerShare, 1, mostShares));
    for (std::size_t share = 0; share < atomRanges.size(); share++)
        atomRanges[share] = AtomRange::spanning(atoms.data() + 2 * width * firstBatchOf(share),
                                                atoms.data() + 2 * width * firstBatchOf(share + 1));
}

double Exceptions::compute(bool includeForces, bool includeEnergy, ThreadTeam& team, ShareForces& forces) {
    const long numTerms = static_cast<long>(terms.size()), numShares = static_cast<long>(atomRanges.size());
    const Sweep common = sweepOf(host, atoms.data(), rows.data());
    std::vector<double> energies(numShares);
    team.forEach(numShares, [&](int share, int) {
        if (includeForces && numTerms > 0) {
            Sweep sweep = common;
            sweep.forces = forces.open(share, atomRanges[share]);
            addForces(sweep, firstBatchOf(share), firstBatchOf(share + 1));
        }
        if (includeEnergy)
            energies[share] = energyOf(numTerms * share / numShares, numTerms * (share + 1) / numShares);
    });
    return std::accumulate(energies.begin(), energies.end(), 0.0);
}

void Exceptions::addForces(const Sweep& sweep, long firstBatch, long endBatch) {
    float* const forces = sweep.forces;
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
