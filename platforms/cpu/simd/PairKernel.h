#pragma once

// The lanes hold neighbours, and a loop runs over the few atoms of the block. So each neighbour is loaded and stored
// once for the whole block, and no force has to be summed across lanes until the block ends.

#include "Atoms.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** The atoms of a block, relative to their centre. */
class BlockKernel {
public:
    BlockKernel(const PairSweep& sweep, const PairBlock& block)
        : sweep(sweep), block(block), potential(sweep.switchingDistance, sweep.cutoff) {
        if (sweep.box != nullptr)
            for (long axis = 0; axis < 3; axis++) {
                const double* edge = sweep.box + 3 * axis;
                edges[axis] = {Floats(edge[0]), Floats(edge[1]), Floats(edge[2])};
                inverseWidths[axis] = Floats(1 / edge[axis]);
            }
        placeAtoms();
        // Row t holds A and B between type t and each atom of the block, so that one load serves two atoms.
        for (long i = 0; i < block.size; i++) {
            const float* row = sweep.coefficients + 2L * sweep.numTypes * sweep.types[block.atoms[i]];
            for (long type = 0; type < sweep.numTypes; type++)
                __builtin_memcpy(sweep.scratch + 2 * (type * MaxBlockSize + i), row + 2 * type, 2 * sizeof(float));
        }
    }

    template <CharmmLennardJonesForce::LJMethod Method, bool WantEnergy>
    __attribute__((flatten)) void run() {
        int first = 0;
        for (; first + Width <= block.numNeighbors; first += Width)
            interact<Method, WantEnergy>(block.neighbors + first, block.exclusions + first);
        int neighbors[Width];
        std::int16_t exclusions[Width];
        for (int lane = 0; lane < Width; lane++) {
            const bool used = first + lane < block.numNeighbors;
            neighbors[lane] = used ? block.neighbors[first + lane] : block.atoms[0];
            exclusions[lane] = used ? block.exclusions[first + lane] : std::int16_t{-1};
        }
        interact<Method, WantEnergy>(neighbors, exclusions);

        for (int i = 0; i < block.size; i++) {
            float* force = sweep.forces + 4L * block.atoms[i];
            force[0] += static_cast<float>(sumOfLanes(forces[i].x));
            force[1] += static_cast<float>(sumOfLanes(forces[i].y));
            force[2] += static_cast<float>(sumOfLanes(forces[i].z));
        }
        if (WantEnergy)
            *sweep.energy += sumOfLanes(energy);
    }

private:
    void placeAtoms() {
        const auto positionOf = [this](int i) {
            const float* p = sweep.positions + 4L * block.atoms[i];
            return Vectors{Floats(p[0]), Floats(p[1]), Floats(p[2])};
        };
        Vectors mean = zeroVectors();
        for (int i = 0; i < block.size; i++)
            mean += nearestImage(positionOf(i) - positionOf(0)) * Floats(1.0 / block.size);
        centre = positionOf(0) + mean;
        for (int i = 0; i < block.size; i++) {
            offsets[i] = nearestImage(positionOf(i) - centre);
            forces[i] = zeroVectors();
            const float extents[] = {offsets[i].x.lanes[0], offsets[i].y.lanes[0], offsets[i].z.lanes[0]};
            for (long axis = 0; axis < 3 && sweep.box != nullptr; axis++)
                wrapEachPair |= __builtin_fabsf(extents[axis]) + sweep.cutoff > 0.499 * sweep.box[4 * axis];
        }
    }

    Vectors nearestImage(Vectors d) const {
        if (sweep.box != nullptr) {
            d -= edges[2] * nearestInteger(d.z * inverseWidths[2]);
            d -= edges[1] * nearestInteger(d.y * inverseWidths[1]);
            d.x -= edges[0].x * nearestInteger(d.x * inverseWidths[0]);
        }
        return d;
    }

    template <CharmmLennardJonesForce::LJMethod Method, bool WantEnergy>
    void interact(const int* neighbors, const std::int16_t* exclusions) {
        using Shorts = std::int16_t __attribute__((vector_size(2 * Width)));
        Shorts packed;
        __builtin_memcpy(&packed, exclusions, sizeof(packed));
        const Mask excluded = __builtin_convertvector(packed, Mask);
        const auto position = loadColumns([&](int lane) { return sweep.positions + 4L * neighbors[lane]; });
        const Vectors there = nearestImage(Vectors{position.of[0], position.of[1], position.of[2]} - centre);
        const float* rows[Width];
        for (int lane = 0; lane < Width; lane++)
            rows[lane] = sweep.scratch + 2L * MaxBlockSize * sweep.types[neighbors[lane]];

        Vectors onNeighbors = zeroVectors();
        const auto addPairs = [&](int i, Floats a, Floats b) {
            const Vectors d = wrapEachPair ? nearestImage(there - offsets[i]) : there - offsets[i];
            const Floats rSquared = dot(d, d);
            const Mask counts = (potential.outerSquared > rSquared) & ((excluded & (1 << i)) == 0);
            // Particles without a well, such as lone pairs, may coincide.
            const Floats inverseR = select(counts, rsqrt(atLeast(rSquared, Floats(1e-6))), Floats(0));
            const auto pair = potential(Method, rSquared, inverseR, a, b);
            const Vectors force = d * select(counts, pair.slope * inverseR * inverseR, Floats(0));
            forces[i] += force;
            onNeighbors -= force;
            if (WantEnergy)
                energy += select(counts, pair.energy, Floats(0));
        };
        for (int i = 0; i < block.size; i += 2) {
            const auto values = loadColumns([&](int lane) { return rows[lane] + 2L * i; });
            addPairs(i, values.of[0], values.of[1]);
            addPairs(i + 1, values.of[2], values.of[3]);
        }
        addForces(sweep.forces, neighbors, onNeighbors);
    }

    const PairSweep sweep;
    const PairBlock block;
    const physics::SwitchedLennardJones<Floats> potential;
    Vectors edges[3], centre, offsets[MaxBlockSize], forces[MaxBlockSize];
    Floats inverseWidths[3], energy{0.0};
    /** In a small box, the image that is nearest to the centre need not be nearest to each atom. */
    bool wrapEachPair = false;
};

template <bool WantEnergy>
void computeBlock(const PairSweep& sweep, const PairBlock& block) {
    using Force = CharmmLennardJonesForce;
    BlockKernel kernel(sweep, block);
    switch (sweep.method) {
    case Force::ForceSwitch:
        return kernel.run<Force::ForceSwitch, WantEnergy>();
    case Force::PotentialSwitch:
        return kernel.run<Force::PotentialSwitch, WantEnergy>();
    case Force::OpenMMSwitch:
        return kernel.run<Force::OpenMMSwitch, WantEnergy>();
    case Force::PotentialShift:
        return kernel.run<Force::PotentialShift, WantEnergy>();
    default:
        return kernel.run<Force::Truncated, WantEnergy>();
    }
}

} // namespace CharmmPlugin::CHARMM_SIMD
