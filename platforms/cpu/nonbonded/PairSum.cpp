#include "PairSum.h"
#include <cstring>
#include <numeric>

namespace CharmmPlugin {

namespace {

/** In nm^2. It stands for no cutoff, and leaves room for the kernel's rounding allowance. */
constexpr double LargestCutoffSquared = 1e37;

float squaredAsFloat(double cutoff) {
    return static_cast<float>(std::min(cutoff * cutoff, LargestCutoffSquared));
}

} // namespace

PairSum::PairSum(OpenMM::ContextImpl& context, bool isPeriodic, double cutoff, Exclusions exclusions)
    : host(context, isPeriodic), kernels(chooseKernels()), workers(context), exclusions(std::move(exclusions)),
      list(cutoff, kernels.width), scratches(workers.count) {}

bool PairSum::hasSamePairs(const PairSum& other) const {
    return host.periodic == other.host.periodic && list.cutoff == other.list.cutoff && exclusions == other.exclusions;
}

double PairSum::compute(const PairTerms& wanted, bool includeForces, bool includeEnergy) {
    terms = wanted;
    if (listedPositions.empty() || !(cell == Cell(host.periodic, host.data.periodicBoxVectors)) || !loadClusters()) {
        rebuild();
        loadClusters();
    }
    const PairSweep sweep = describeSweep(includeEnergy);
    workers.forEach(list.halos.size(),
                    [&](int block, int worker) { blockValues[block] = sweepBlock(sweep, block, scratches[worker]); });
    if (includeForces)
        workers.forEach(list.halos.size(), [&](int block, int) { addForces(block); });
    return includeEnergy ? std::accumulate(blockValues.begin(), blockValues.end(), 0.0) : 0;
}

void PairSum::rebuild() {
    listedPositions.clear();
    cell = Cell(host.periodic, host.data.periodicBoxVectors);
    list.build(*host.data.positions, cell, exclusions, workers);
    const std::size_t numClusters = list.tree.clusterBounds.size();
    clusters.resize(numClusters * NumClusterRows * list.width);
    atomInSlot.resize(numClusters * list.width);
    boxes.resize(numClusters);
    blockValues.resize(list.halos.size());
    if (const std::size_t size = list.numImages * 3 * list.width; size > imageForces.size()) {
        imageForces = {};
        imageForces.resize(size + size / 16);
    }
    listedPositions = *host.data.positions;
}

/** Returns whether the list still holds. */
bool PairSum::loadClusters() {
    workers.forEach(list.halos.size(), [&](int block, int) { blockValues[block] = loadBlock(block); });
    const double limit = list.margin / 2;
    return std::all_of(blockValues.begin(), blockValues.end(), [&](double moved) { return moved <= limit * limit; });
}

/** Returns the square of the furthest that an atom has moved since it was listed, or NaN. */
double PairSum::loadBlock(int index) {
    const BlockTree::Block& block = list.tree.blocks[index];
    const Vec3 origin = block.bounds.centre();
    const long width = list.width;
    const float reachSquared = squaredAsFloat(list.cutoff);
    double furthest = 0, sum = 0;
    for (int cluster = block.firstCluster, next = block.begin; cluster < block.endCluster; cluster++) {
        BoundingBox box{{HUGE_VALF, HUGE_VALF, HUGE_VALF}, {-HUGE_VALF, -HUGE_VALF, -HUGE_VALF}};
        for (int lane = 0; lane < width; lane++, next++) {
            const BlockTree::Atom& atom = list.tree.atoms[std::min(next, block.end - 1)];
            const Vec3 motion = (*host.data.positions)[atom.index] - listedPositions[atom.index];
            const Vec3 position = atom.position - origin + motion;
            furthest = std::max(furthest, motion.dot(motion));
            sum += motion.dot(motion);
            float* values = &clusters[cluster * width * NumClusterRows + lane];
            for (int axis = 0; axis < 3; axis++) {
                const float value = values[axis * width] = static_cast<float>(position[axis]);
                box.low[axis] = std::min(box.low[axis], value);
                box.high[axis] = std::max(box.high[axis], value);
            }
            values[ReachSquared * width] = next < block.end ? reachSquared : -1;
            if (terms.coulomb != nullptr)
                values[Charge * width] = static_cast<float>(terms.coulomb->charges[atom.index]);
            if (terms.lennardJones != nullptr) {
                const LennardJonesTerm::Atom& parameters = terms.lennardJones->atoms[atom.index];
                values[HalfSigma * width] = static_cast<float>(parameters.halfSigma);
                values[EpsilonFactor * width] = static_cast<float>(parameters.epsilonFactor);
                std::memcpy(&values[Type * width], &parameters.type, sizeof(float));
            }
            atomInSlot[cluster * width + lane] = atom.index;
        }
        boxes[cluster] = box;
    }
    return std::isnan(sum) ? sum : furthest;
}

PairSweep PairSum::describeSweep(bool includeEnergy) const {
    PairSweep sweep{};
    sweep.clusters = clusters.data();
    sweep.boxes = boxes.data();
    sweep.cutoffSquared = squaredAsFloat(list.cutoff);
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
    const int i = self.atomInSlot[slot1], j = self.atomInSlot[slot2];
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
