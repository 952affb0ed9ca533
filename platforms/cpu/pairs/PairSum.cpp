#include "PairSum.h"
#include <numeric>

namespace CharmmPlugin {

PairSum::PairSum(OpenMM::ContextImpl& context, bool isPeriodic, double cutoff, Exclusions exclusions)
    : host(context, isPeriodic), kernels(chooseKernels()), exclusions(std::move(exclusions)),
      list(cutoff, kernels.width), clusters(list), scratches(Workers::countFor(context)) {}

bool PairSum::hasSamePairs(const PairSum& other) const {
    return host.periodic == other.host.periodic && list.cutoff == other.list.cutoff && exclusions == other.exclusions;
}

double PairSum::compute(const PairTerms& wanted, bool includeForces, bool includeEnergy, const Workers& workers) {
    terms = wanted;
    const std::vector<Vec3>& positions = *host.data.positions;
    if (!(cell == Cell(host.periodic, host.data.periodicBoxVectors)) || !clusters.loadPositions(positions, workers)) {
        rebuild(workers);
        clusters.loadPositions(positions, workers);
    }
    clusters.loadParameters(terms, workers);
    const PairSweep sweep = describeSweep(includeForces, includeEnergy);
    workers.forEach(list.halos.size(),
                    [&](int block, int worker) { blockEnergies[block] = sweepBlock(sweep, block, scratches[worker]); });
    if (includeForces)
        workers.forEach(list.halos.size(), [&](int block, int) { addForces(block); });
    return includeEnergy ? std::accumulate(blockEnergies.begin(), blockEnergies.end(), 0.0) : 0;
}

void PairSum::rebuild(const Workers& workers) {
    cell.reset();
    const Cell now(host.periodic, host.data.periodicBoxVectors);
    list.build(*host.data.positions, now, exclusions, workers);
    clusters.arrange(*host.data.positions, workers);
    blockEnergies.resize(list.halos.size());
    if (const std::size_t size = list.numImages * 3 * list.width; size > imageForces.size()) {
        imageForces = {};
        imageForces.resize(size + size / 16);
    }
    cell = now;
}

PairSweep PairSum::describeSweep(bool includeForces, bool includeEnergy) const {
    PairSweep sweep{};
    sweep.clusters = clusters.rows.data();
    sweep.boxes = clusters.boxes.data();
    sweep.cutoffSquared = clusters.cutoffSquared;
    sweep.wantForces = includeForces;
    sweep.wantEnergy = includeEnergy;
    sweep.computeExactly = computeExactly;
    sweep.owner = this;
    if (const CoulombTerm* coulomb = terms.coulomb) {
        sweep.coulombConstant = static_cast<float>(coulomb->constant);
        sweep.coulombForm = std::get_if<physics::CoulombForm>(&coulomb->form);
        if (const auto* split = std::get_if<EwaldSplit>(&coulomb->form)) {
            sweep.smoothEnergy = split->energyPolynomial();
            sweep.smoothForce = split->forcePolynomial();
        }
    }
    if (const LennardJonesTerm* lennardJones = terms.lennardJones) {
        sweep.hasLennardJones = true;
        sweep.method = lennardJones->method;
        sweep.switchingDistance = lennardJones->switchingDistance;
        sweep.cutoffDistance = lennardJones->cutoffDistance;
        sweep.coefficientsOfType = lennardJones->tables.empty() ? nullptr : lennardJones->coefficientsOfType.data();
    }
    return sweep;
}

double PairSum::sweepBlock(const PairSweep& sweep, int block, Scratch& scratch) {
    if (const std::size_t count = list.largestHalo + SpareImages; scratch.ints.size() < count * ScratchIntsPerImage) {
        scratch.rows.resize(count * ScratchRowsPerImage * list.width);
        scratch.hiddenLanes.resize(count * list.width);
        scratch.ints.resize(count * ScratchIntsPerImage);
    }
    const PairList::Halo& halo = list.halos[block];
    return kernels.pairs(sweep,
                         {halo.images.data(), static_cast<int>(halo.images.size()),
                          list.tree.blocks[block].end - list.tree.blocks[block].begin, halo.exclusionStarts.data(),
                          halo.excludedLanes.data(), &imageForces[halo.firstImage * 3 * list.width],
                          scratch.rows.data(), scratch.ints.data(), scratch.hiddenLanes.data()});
}

/** Collects them in the block's own images. */
void PairSum::addForces(int index) {
    const BlockTree::Block& block = list.tree.blocks[index];
    const long width = list.width, size = 3 * width;
    float* const sums = &imageForces[list.halos[index].firstImage * size];
    for (const PairList::Visit& visit : list.visits[index]) {
        const PairList::Halo& halo = list.halos[visit.halo];
        for (int image = visit.begin; image < visit.end; image++) {
            float* __restrict sum = sums + (halo.images[image].cluster - block.firstCluster) * size;
            const float* __restrict part = &imageForces[(halo.firstImage + image) * size];
            for (long i = 0; i < size; i += 4)
                for (int k = 0; k < 4; k++)
                    sum[i + k] += part[i + k];
        }
    }
    for (int first = block.begin; first < block.end; first += width) {
        const float* sum = sums + 3L * (first - block.begin);
        for (int lane = 0; lane < std::min<long>(width, block.end - first); lane++)
            (*host.data.forces)[list.tree.atoms[first + lane].index] +=
                Vec3(sum[lane], sum[width + lane], sum[2 * width + lane]);
    }
}

double PairSum::computeExactly(const void* owner, int slot1, int slot2, float* force) {
    const auto& self = *static_cast<const PairSum*>(owner);
    const int i = self.clusters.atomInSlot[slot1], j = self.clusters.atomInSlot[slot2];
    const Vector d = self.host.between(i, j);
    const double rSquared = dot(d, d);
    const PairValue coulomb = self.terms.coulomb ? self.terms.coulomb->exactly(i, j, rSquared) : PairValue{};
    const PairValue other = self.terms.lennardJones ? self.terms.lennardJones->exactly(i, j, rSquared) : PairValue{};
    const Vector result = d * ((coulomb.slope + other.slope) / std::max(rSquared, 1e-24));
    force[0] = static_cast<float>(result.x);
    force[1] = static_cast<float>(result.y);
    force[2] = static_cast<float>(result.z);
    return coulomb.energy + other.energy;
}

} // namespace CharmmPlugin
