#include "AlchemicalPairs.h"
#include "openmmcharmm/internal/NonbondedTables.h"

namespace CharmmPlugin {

namespace {

/** Fixed, so that the order of the sums does not depend on the threads. */
constexpr int NumShares = 32;

} // namespace

AlchemicalPairs::AlchemicalPairs(OpenMM::ContextImpl& context, const CharmmLennardJonesForce& force,
                                 const LennardJonesCoefficients& coefficients, const Exclusions& exclusions)
    : force(force), solute(force.getAlchemicalParticles()), host(context, force.usesPeriodicBoundaryConditions()),
      kernels(chooseKernels()), isAlchemical(getAlchemicalFlags(force)), coefficients(coefficients),
      exclusions(exclusions), isNextToSolute(isAlchemical), shares(NumShares) {
    for (const int particle : solute)
        exclusions.forEachPartner(particle, [&](int partner) { isNextToSolute[partner] = 1; });
}

double AlchemicalPairs::compute(double lambda, ThreadTeam& team) {
    const Cell cell(host.periodic, host.data.periodicBoxVectors);
    std::vector<Vec3> points;
    points.reserve(solute.size());
    for (const int particle : solute)
        points.push_back((*host.data.positions)[particle]);
    const SoluteNeighbours neighbours(points, cell, force.getEffectiveCutoff());
    const long numAtoms = force.getNumParticles();
    team.forEach(NumShares, [&](int index, int) {
        const auto start = [&](long share) { return static_cast<int>(numAtoms * share / NumShares); };
        shares[index] = computeShare(start(index), start(index + 1), neighbours, lambda);
    });
    double energy = 0;
    for (const Share& share : shares) {
        energy += share.energy;
        for (std::size_t k = 0; k < solute.size(); k++)
            (*host.data.forces)[solute[k]] += share.forces[k];
    }
    return energy;
}

AlchemicalPairs::Share AlchemicalPairs::computeShare(int firstAtom, int endAtom, const SoluteNeighbours& neighbours,
                                                     double lambda) const {
    const Cell cell(host.periodic, host.data.periodicBoxVectors);
    const std::vector<Vec3>& positions = *host.data.positions;
    const std::vector<int>& types = force.getParticleTypes();
    const double cutoffSquared = force.getEffectiveCutoff() * force.getEffectiveCutoff();
    Share share{std::vector<Vec3>(solute.size())};
    Batch batch;
    for (int atom = firstAtom; atom < endAtom; atom++) {
        const auto scale = static_cast<float>(force.softensPairOf(1 + isAlchemical[atom]) ? lambda : 1);
        if (scale == 0)
            continue;
        neighbours.forEachNear(positions[atom], [&](std::size_t member) {
            const int other = solute[member], n = batch.count;
            if (isNextToSolute[atom] != 0 &&
                ((isAlchemical[atom] != 0 && other <= atom) || exclusions.has(atom, other)))
                return;
            const Vec3 d = batch.vectors[n] = cell.nearestImage(positions[other] - positions[atom]);
            batch.atoms[n] = atom;
            batch.members[n] = static_cast<int>(member);
            batch.work.lambda[n] = scale;
            batch.work.rSquared[n] = static_cast<float>(d.dot(d));
            const auto [a, b] = coefficients(types[atom], types[other]);
            batch.work.a[n] = static_cast<float>(a);
            batch.work.b[n] = static_cast<float>(b);
            // Half of these count, which no branch could predict.
            batch.count += static_cast<int>(d.dot(d) < cutoffSquared) & static_cast<int>(batch.work.b[n] > 0);
            if (batch.count == SoftCoreWork::Capacity)
                finish(batch, share);
        });
    }
    finish(batch, share);
    return share;
}

void AlchemicalPairs::finish(Batch& batch, Share& share) const {
    kernels.softCore(physics::formOf(force), batch.work, batch.count);
    for (int n = 0; n < batch.count; n++) {
        const Vec3 onAtom = batch.vectors[n] * batch.work.slope[n];
        (*host.data.forces)[batch.atoms[n]] += onAtom;
        share.forces[batch.members[n]] -= onAtom;
        share.energy += batch.work.energy[n];
    }
    batch.count = 0;
}

} // namespace CharmmPlugin
