#pragma once

// Each atom of a block against the block's later atoms and its halo. A lane that must not count has its reach taken
// away for as long as that holds, so that the inner loop knows nothing of exclusions.

#include "AtomKernel.h"

namespace CharmmPlugin::CHARMM_SIMD {

template <bool WantForces, bool WantEnergy, class Coulomb>
class BlockKernel {
public:
    BlockKernel(const PairSweep& sweep, const BlockWork& block, const Coulomb& coulomb)
        : sweep(sweep), block(block), halo(sweep, block),
          pruning(halo, sweep.cutoffSquared, block.scratchInts, block.numImages + SpareImages),
          kernel(coulomb, halo.images), potential(sweep.switchingDistance, sweep.cutoffDistance) {}

    double run() {
        for (int first = 0; first < block.numAtoms; first += Width) {
            pruning.startCluster(first / Width);
            for (int atom = first; atom < first + Width && atom < block.numAtoms; atom++)
                computeAtom(atom);
            halo.removeBox(first / Width);
        }
        if (WantForces)
            halo.storeForces();
        return overlapEnergy + kernel.getEnergy();
    }

private:
    using Force = CharmmLennardJonesForce;

    void computeAtom(int atom) {
        const Image& own = halo.images[atom / Width];
        const int lane = atom % Width;
        const Vectors position = halo.positionOf(atom);
        if (atom % AtomsMeasuredTogether == 0)
            pruning.measure(atom);
        const int *firstExcluded = block.excludedLanes + block.exclusionStarts[atom],
                  *endExcluded = block.excludedLanes + block.exclusionStarts[atom + 1];
        halo.setReach(atom, -1);
        setReach(firstExcluded, endExcluded, -1);
        const int* endHidden = takeOverlaps(atom, position);
        const NearRows rows = pruning.rowsOf(atom);

        const auto runWith = [&](const auto& lennardJones) {
            const float charge = sweep.coulombConstant != 0 ? sweep.coulombConstant * own.charge.lanes[lane] : 0;
            const Vectors force = kernel.run(position, charge, lennardJones, rows);
            halo.addForce(atom, floatSum(force.x), floatSum(force.y), floatSum(force.z));
        };
        if (!sweep.hasLennardJones)
            runWith(NoLennardJones{}); // NOLINT(bugprone-branch-clone): a sweep without it has no parameters to test.
        else if (const float kind = own.commonKind.lanes[lane]; kind >= 0)
            chooseMethod(Common{static_cast<long>(kind)}, runWith);
        else if (const float* table = sweep.coefficientsOfType ? sweep.coefficientsOfType[own.types[lane]] : nullptr)
            chooseMethod(Tabulated{table}, runWith);
        else if (own.epsilonFactor.lanes[lane] != 0)
            chooseMethod(Mixed{Floats(own.halfRmin.lanes[lane]), Floats(own.epsilonFactor.lanes[lane])}, runWith);
        else
            runWith(NoLennardJones{});

        setReach(firstExcluded, endExcluded, sweep.cutoffSquared);
        setReach(block.hiddenLanes, endHidden, sweep.cutoffSquared);
    }

    void setReach(const int* lane, const int* end, float reachSquared) const {
        for (; lane != end; lane++)
            halo.setReach(*lane, reachSquared);
    }

    /** Have the atom's overlaps computed in double precision, and hide them. Returns the end of `hiddenLanes`. */
    const int* takeOverlaps(int atom, const Vectors& position) {
        int* hidden = block.hiddenLanes;
        for (const int index : pruning.touching) {
            const Image& image = halo.images[index];
            const Vectors d = image.position - position;
            const Floats limit = atMost(image.reachSquared, Floats(OverlapDistance * OverlapDistance));
            if (const unsigned lanes = lanesAbove(limit.lanes, dot(d, d).lanes))
                hidden += listLanes(lanes, index * Width, hidden);
        }
        for (const int* other = block.hiddenLanes; other != hidden; other++) {
            float force[3];
            overlapEnergy += sweep.computeExactly(sweep.owner, halo.slotOf(atom), halo.slotOf(*other), force);
            halo.addForce(atom, force[0], force[1], force[2]);
            halo.addForce(*other, -force[0], -force[1], -force[2]);
            halo.setReach(*other, -1);
        }
        return hidden;
    }

    /** Each form of the force gets a loop of its own. Energies are asked for too seldom to be worth that. */
    template <class Source, class Run>
    void chooseMethod(const Source& source, const Run& runWith) const {
        const auto use = [&](auto method) {
            runWith(LennardJones<decltype(method), Source>{potential, method, source});
        };
        if constexpr (WantEnergy)
            use(sweep.method);
        else if (sweep.method == Force::ForceSwitch)
            use(Known<Force::ForceSwitch>{});
        else if (sweep.method == Force::PotentialSwitch)
            use(Known<Force::PotentialSwitch>{});
        else if (sweep.method == Force::OpenMMSwitch)
            use(Known<Force::OpenMMSwitch>{});
        else
            use(Known<Force::Truncated>{});
    }

    template <Force::LJMethod Method>
    struct Known {
        operator Force::LJMethod() const { return Method; }
    };

    const PairSweep& sweep;
    const BlockWork& block;
    const Halo halo;
    Pruning pruning;
    AtomKernel<WantForces, WantEnergy, Coulomb> kernel;
    const physics::SwitchedLennardJones<Floats> potential;
    double overlapEnergy = 0;
};

inline double computeBlock(const PairSweep& sweep, const BlockWork& block) {
    const auto runWith = [&](const auto& coulomb) {
        using Coulomb = std::decay_t<decltype(coulomb)>;
        if (!sweep.wantEnergy)
            return BlockKernel<true, false, Coulomb>(sweep, block, coulomb).run();
        return sweep.wantForces ? BlockKernel<true, true, Coulomb>(sweep, block, coulomb).run()
                                : BlockKernel<false, true, Coulomb>(sweep, block, coulomb).run();
    };
    if (sweep.coulombForm != nullptr)
        return runWith(CharmmCoulomb{physics::CutoffCoulomb<Floats>(*sweep.coulombForm)});
    return runWith(EwaldCoulomb(sweep));
}

} // namespace CharmmPlugin::CHARMM_SIMD
