#include "PairSum.h"

namespace CharmmPlugin {

namespace {

/** In a block of up to 3 nm, the force between atoms 0.12 nm apart has five digits. */
constexpr double OverlapPerBlockSide = 0.04, LeastBlockSide = 3;
/** Stands for no cutoff, in nm. Positions are smaller, and its square is a float. */
constexpr double LongestCutoff = 1e14;

} // namespace

PairSum::PairSum(OpenMM::ContextImpl& context, PairRules pairRules)
    : rules(std::move(pairRules)), host(context, rules.isPeriodic), kernels(chooseKernels()),
      list(rules, kernels.width, ThreadTeam::sizeForPairs(context)), triplets(list, kernels),
      scratches(host.data.threads.getNumThreads()) {}

bool PairSum::fitsInBox() const {
    const Vec3* box = host.data.periodicBoxVectors;
    return !rules.isPeriodic || std::min({box[0][0], box[1][1], box[2][2]}) >= 1.999999 * rules.cutoff;
}

void PairSum::forgetRequests() {
    coulombs.clear();
    lennardJoneses.clear();
}

void PairSum::computeRequested(bool wantForces, bool wantEnergy, ThreadTeam& team) {
    const std::size_t numPasses = std::max(coulombs.size(), lennardJoneses.size());
    // A force whose cutoff does not fit reports that itself, when its turn comes.
    if (numPasses == 0 || !fitsInBox())
        return;
    followPositions(team);
    for (std::size_t pass = 0; pass < numPasses; pass++) {
        terms = {pass < coulombs.size() ? coulombs[pass] : nullptr,
                 pass < lennardJoneses.size() ? lennardJoneses[pass] : nullptr};
        computePass(wantForces, wantEnergy, team);
    }
}

void PairSum::followPositions(ThreadTeam& team) {
    const std::vector<Vec3>& positions = *host.data.positions;
    const Cell cell(rules.isPeriodic, host.data.periodicBoxVectors);
    if (builtCell) {
        // A barostat moves the molecules with the box, which leaves most of the Verlet buffer.
        const double allowed =
            list.allowedDisplacement(cell == *builtCell ? 0 : Cell::Deformation(*builtCell, cell).strain());
        if (allowed > 0 && !(cell == presentCell)) {
            const Cell::Deformation deformation(presentCell, cell);
            list.deform(deformation);
            triplets.deform(deformation, team);
            presentCell = cell;
        }
        if (allowed > 0 && triplets.loadPositions(positions, allowed, team))
            return;
    }
    builtCell.reset();
    list.build(positions, cell, team);
    triplets.arrange(positions, cell, team);
    triplets.loadPositions(positions, 0, team);
    shareForces.resize(list.shares.size());
    builtCell = presentCell = cell;
}

void PairSum::computePass(bool wantForces, bool wantEnergy, ThreadTeam& team) {
    triplets.loadParameters(terms, team);
    const PairSweep sweep = describeSweep(wantForces, wantEnergy);
    std::vector<PairEnergies> energies(list.shares.size());
    team.forEach(energies.size(),
                 [&](int share, int worker) { energies[share] = computeShare(sweep, share, scratches[worker]); });
    if (wantForces)
        team.forEach(list.halos.size(), [&](int block, int) { addForces(block); });
    PairEnergies total;
    for (const auto& [coulomb, lennardJones] : energies)
        total = {total.coulomb + coulomb, total.lennardJones + lennardJones};
    if (terms.coulomb != nullptr)
        terms.coulomb->energy = total.coulomb;
    if (terms.lennardJones != nullptr)
        terms.lennardJones->energy = total.lennardJones;
}

PairSweep PairSum::describeSweep(bool wantForces, bool wantEnergy) const {
    PairSweep sweep{};
    sweep.triplets = triplets.records.data();
    sweep.spheres = triplets.spheres.data();
    sweep.solvent = &triplets.solvent;
    sweep.kinds = triplets.kinds.coefficients.data();
    sweep.cutoff = static_cast<float>(std::min(rules.cutoff, LongestCutoff));
    sweep.wantForces = wantForces;
    sweep.wantEnergy = wantEnergy;
    if (const CoulombTerm* coulomb = terms.coulomb) {
        sweep.coulombConstant = static_cast<float>(coulomb->constant);
        sweep.coulombForm = std::get_if<physics::CoulombForm>(&coulomb->form);
        if (const auto* split = std::get_if<EwaldSplit>(&coulomb->form)) {
            sweep.smoothEnergy = split->energyPolynomial();
            sweep.smoothForce = split->forcePolynomial();
            sweep.smoothForceTable = split->forceTable();
        }
    }
    if (terms.lennardJones != nullptr)
        sweep.lennardJonesForm = &terms.lennardJones->form;
    sweep.meshCoefficients = triplets.kinds.meshCoefficients.data();
    if (const EwaldSplit* split = terms.lennardJones != nullptr ? terms.lennardJones->split : nullptr) {
        sweep.dispersionEnergy = split->energyPolynomial();
        sweep.dispersionForce = split->forcePolynomial();
        sweep.dispersionForceTable = split->forceTable();
        sweep.dispersionAtCutoff = static_cast<float>(split->smoothEnergy(split->cutoffSquared));
    }
    return sweep;
}

BlockScratch PairSum::Scratch::withRoomFor(std::size_t numSlots) {
    if (numSlots + BlockScratch::SpareSlots > triplets.size()) {
        // A multiple of the widest vector, and an odd one, so that the lists do not compete for lines of the cache.
        const std::size_t capacity =
            (((numSlots + numSlots / 8 + BlockScratch::SpareSlots) / MaxLanes + 1) | 1U) * MaxLanes;
        floats.resize(capacity * BlockScratch::FloatsPerSlot);
        ints.resize(capacity * BlockScratch::IntsPerSlot);
        forces.resize(capacity);
        triplets.resize(capacity);
    }
    return {static_cast<long>(triplets.size()), triplets.data(), forces.data(), floats.data(), ints.data()};
}

PairEnergies PairSum::computeShare(const PairSweep& sweep, int index, Scratch& scratch) {
    const NeighbourList::Share& share = list.shares[index];
    if (sweep.wantForces)
        shareForces[index].assign(share.clusters.size() * list.width, {});
    PairEnergies energies;
    for (int block = share.firstBlock; block < share.endBlock; block++) {
        const NeighbourList::Halo& halo = list.halos[block];
        const double side = std::max(halo.widestBlock, LeastBlockSide);
        kernels.pairs(sweep,
                      {halo.images.data(), static_cast<int>(halo.images.size()),
                       list.tree.blocks[block].end - list.tree.blocks[block].begin, halo.exclusionStarts.data(),
                       halo.exclusions.data(), static_cast<float>(OverlapPerBlockSide * side),
                       static_cast<float>(2e-6 * (side + sweep.cutoff)), shareForces[index].data(),
                       scratch.withRoomFor(halo.images.size() * list.width), computeExactly, this},
                      energies);
    }
    return energies;
}

/** Always in the order of the shares, so the sums do not depend on which thread took which. */
void PairSum::addForces(int index) {
    const BlockTree::Block& block = list.tree.blocks[index];
    std::vector<Vec3>& total = *host.data.forces;
    for (std::size_t share = 0; share < list.shares.size(); share++) {
        const std::vector<int>& clusters = list.shares[share].clusters;
        for (auto cluster = std::lower_bound(clusters.begin(), clusters.end(), block.firstCluster);
             cluster != clusters.end() && *cluster < block.endCluster; cluster++)
            for (long lane = 0; lane < list.width; lane++) {
                const Triplet& atoms = triplets.sources[static_cast<long>(*cluster) * list.width + lane].atoms;
                const float* force = shareForces[share][(cluster - clusters.begin()) * list.width + lane].values;
                for (int k = 0; k < 3 && atoms[k] >= 0; k++, force += 3)
                    total[atoms[k]] += Vec3(force[0], force[1], force[2]);
            }
    }
}

void PairSum::computeExactly(const BlockWork& work, int first, int second, PairEnergies& energies) {
    const auto& self = *static_cast<const PairSum*>(work.owner);
    const int width = self.list.width;
    const ClusterImage& image = work.images[second / width];
    const auto& own =
        self.triplets.sources[static_cast<long>(work.images[first / width].cluster) * width + first % width];
    const auto& other = self.triplets.sources[static_cast<long>(image.cluster) * width + second % width];
    const std::vector<Vec3>& positions = *self.host.data.positions;
    const auto [coulombTerm, lennardJonesTerm] = self.terms;
    for (int pair = 0; pair < 9; pair++) {
        const int i = pair % 3, j = pair / 3, atomI = own.atoms[i], atomJ = other.atoms[j];
        if (atomI < 0 || atomJ < 0 || (work.scratch.triplets[second].excludedPairs >> pair & 1) != 0)
            continue;
        // The shifts and the offset come to whole box vectors, but for rounding.
        const Vec3 shift = other.shifts[j] - own.shifts[i] + Vec3(image.offset[0], image.offset[1], image.offset[2]);
        const Vec3 d = positions[atomJ] - positions[atomI] + self.presentCell.nearestLatticeVector(shift);
        const double rSquared = d.dot(d);
        if (rSquared >= self.rules.cutoff * self.rules.cutoff)
            continue;
        const PairValue coulomb = coulombTerm ? coulombTerm->exactly(atomI, atomJ, rSquared) : PairValue{};
        const PairValue lennardJones =
            lennardJonesTerm ? lennardJonesTerm->exactly(atomI, atomJ, rSquared) : PairValue{};
        energies.coulomb += coulomb.energy;
        energies.lennardJones += lennardJones.energy;
        const Vec3 onOwn = d * ((coulomb.slope + lennardJones.slope) / std::max(rSquared, 1e-24));
        for (int axis = 0; axis < 3; axis++) {
            work.scratch.forces[first].values[3 * i + axis] += static_cast<float>(onOwn[axis]);
            work.scratch.forces[second].values[3 * j + axis] -= static_cast<float>(onOwn[axis]);
        }
    }
}

} // namespace CharmmPlugin
