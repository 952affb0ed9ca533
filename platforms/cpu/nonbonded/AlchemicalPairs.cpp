#include "AlchemicalPairs.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/NonbondedTables.h"

namespace CharmmPlugin {

namespace {

constexpr int GroupSize = 8;
/** Fixed, so that the order of the sums does not depend on the threads. */
constexpr int NumShares = 32;

} // namespace

AlchemicalPairs::AlchemicalPairs(OpenMM::ContextImpl& context, const CharmmLennardJonesForce& force)
    : force(force), solute(force.getAlchemicalParticles()), host(context, force.usesPeriodicBoundaryConditions()),
      potential(force), isAlchemical(getAlchemicalFlags(force)),
      exclusions(force.getNumParticles(), force.getExclusions()), isNextToSolute(isAlchemical), shares(NumShares) {
    for (const int particle : solute)
        exclusions.forEachPartner(particle, [&](int partner) { isNextToSolute[partner] = 1; });
    updateParameters();
}

void AlchemicalPairs::updateParameters() {
    coefficients = getCoefficients(force);
}

double AlchemicalPairs::compute(double lambda, const Workers& workers) {
    const Cell cell(host.periodic, host.data.periodicBoxVectors);
    formGroups(cell);
    const long numAtoms = force.getNumParticles();
    workers.forEach(NumShares, [&](int index, int) {
        Share share{std::vector<Vec3>(solute.size())};
        for (long atom = numAtoms * index / NumShares; atom < numAtoms * (index + 1) / NumShares; atom++)
            addAtom(static_cast<int>(atom), cell, lambda, share);
        shares[index] = std::move(share);
    });
    double energy = 0;
    for (const Share& share : shares) {
        energy += share.energy;
        for (std::size_t k = 0; k < solute.size(); k++)
            (*host.data.forces)[solute[k]] += share.forces[k];
    }
    return energy;
}

void AlchemicalPairs::formGroups(const Cell& cell) {
    const std::vector<Vec3>& positions = *host.data.positions;
    const int count = static_cast<int>(solute.size());
    groups.clear();
    for (int begin = 0; begin < count; begin += GroupSize) {
        const int end = std::min(begin + GroupSize, count);
        const Vec3 centre = positions[solute[(begin + end) / 2]];
        double radiusSquared = 0;
        for (int k = begin; k < end; k++) {
            const Vec3 d = cell.nearestImage(positions[solute[k]] - centre);
            radiusSquared = std::max(radiusSquared, d.dot(d));
        }
        // Beyond half a tilted box, nearestImage() may not find the nearest.
        const double reach = force.getReach() + std::sqrt(radiusSquared);
        groups.push_back({begin, end, centre, 2 * reach < cell.narrowestSide() ? reach * reach : HUGE_VAL});
    }
}

void AlchemicalPairs::addAtom(int atom, const Cell& cell, double lambda, Share& share) const {
    const std::vector<Vec3>& positions = *host.data.positions;
    const std::vector<int>& types = force.getParticleTypes();
    const auto* row = &coefficients[types[atom] * force.getTypes().size()];
    const double scale = force.scalesPairOf(1 + isAlchemical[atom]) ? lambda : 1;
    const double cutoffSquared = force.getReach() * force.getReach();
    if (scale == 0)
        return;
    Vec3 total;
    for (const Group& group : groups) {
        if (const Vec3 d = cell.nearestImage(group.centre - positions[atom]); d.dot(d) > group.reachSquared)
            continue;
        for (int k = group.begin; k < group.end; k++) {
            const int other = solute[k];
            const Vec3 d = cell.nearestImage(positions[other] - positions[atom]);
            if (d.dot(d) >= cutoffSquared)
                continue;
            if (isNextToSolute[atom] != 0 &&
                ((isAlchemical[atom] != 0 && other <= atom) || exclusions.has(atom, other)))
                continue;
            const auto pair = potential(scale, d.dot(d), row[types[other]][0], row[types[other]][1]);
            share.energy += pair.energy;
            total += d * pair.slope;
            share.forces[k] -= d * pair.slope;
        }
    }
    (*host.data.forces)[atom] += total;
}

} // namespace CharmmPlugin
