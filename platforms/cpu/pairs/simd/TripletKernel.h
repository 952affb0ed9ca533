#pragma once

// The inner loop: one triplet against a list of its neighbours, a vector of them at a time. One transposing load and
// one store serve nine rows of pairs.

#include "Potentials.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** Forms is one of those of Potentials.h. */
template <class Forms>
class TripletKernel {
public:
    TripletKernel(const PairSweep& sweep, const BlockWork& work, PairEnergies& energies)
        : potentials(sweep), work(work), overlapSquared(work.overlapDistance * work.overlapDistance),
          energies(energies) {}

    /** The offsets fill whole vectors. Adds to the neighbours' forces, and keeps the triplet's own for finish(). */
    template <TripletClass Class>
    __attribute__((noinline, flatten)) void run(const OwnTriplet& own, const int* offsets, const int* end) {
        const char* const records = reinterpret_cast<const char*>(work.scratch.triplets);
        for (; offsets < end; offsets += Width) {
            const Neighbours<Class> others(potentials.sweep, [&](int lane) {
                return reinterpret_cast<const TripletRecord*>(records + offsets[lane]);
            });
            PairRows rows;
            Floats nearest(Nowhere);
            CHARMM_UNROLLED_FOR (n, NumRows) {
                const Vectors d = others.atoms[n / 3] - own.position(n % 3);
                rows[n] = others.unlessExcluded(n % 3, n / 3, dot(d, d));
                nearest = n == 0 ? rows[n] : atMost(nearest, rows[n]);
            }
            if (const unsigned lanes = lanesAbove(overlapSquared.lanes, nearest.lanes);
                __builtin_expect(lanes != 0, 0)) {
                overlaps[numOverlaps++] = {offsets, lanes};
                CHARMM_UNROLLED_FOR (n, NumRows)
                    rows[n] = select(overlapSquared > nearest, Floats(Nowhere * Nowhere), rows[n]);
            }
            Forms::compute(potentials, own, others, rows, sums);
            if (Forms::wantsForces(potentials.sweep))
                addForces(*afresh(&own), others, rows, afresh(offsets));
            if (__builtin_expect(numOverlaps == MaxOverlaps, 0))
                computeOverlaps(own);
        }
    }

    /** After the last run() of a triplet, while its exclusions are still marked. */
    void finish(const OwnTriplet& own) {
        computeOverlaps(own);
        if (!Forms::wantsForces(potentials.sweep))
            return;
        float* const force = work.scratch.forces[own.slot].values;
        CHARMM_UNROLLED_FOR (i, 3) {
            force[3 * i] += floatSum(ownForces[i].x);
            force[3 * i + 1] += floatSum(ownForces[i].y);
            force[3 * i + 2] += floatSum(ownForces[i].z);
            ownForces[i] = zeroVectors();
        }
    }

    void finishBlock() {
        energies.coulomb += sums.coulomb.total();
        energies.lennardJones += sums.lennardJones.total();
    }

private:
    /** Makes the compiler read through a pointer again. Keeping what it read before would cost more, in registers. */
    template <class Value>
    static const Value* afresh(const Value* pointer) {
        asm("" : "+r"(pointer));
        return pointer;
    }

    void addForces(const OwnTriplet& own, const TripletColumns& others, const PairRows& scales, const int* offsets) {
        char* const forces = reinterpret_cast<char*>(work.scratch.forces);
        Vectors f[3];
        CHARMM_UNROLLED_FOR (n, NumRows) {
            const Vectors force = (others.atoms[n / 3] - own.position(n % 3)) * scales[n];
            f[n / 3] = n % 3 == 0 ? force : f[n / 3] + force;
            ownForces[n % 3] -= force;
        }
        Native first[4], second[4];
        transpose({f[0].x.lanes, f[0].y.lanes, f[0].z.lanes, f[1].x.lanes}, first);
        transpose({f[1].y.lanes, f[1].z.lanes, f[2].x.lanes, f[2].y.lanes}, second);
        addNine([&](int lane) { return reinterpret_cast<float*>(forces + offsets[lane]); }, first, second,
                f[2].z.lanes);
    }

    __attribute__((noinline)) void computeOverlaps(const OwnTriplet& own) {
        for (int index = 0; index < numOverlaps; index++)
            for (unsigned lanes = overlaps[index].lanes; lanes != 0; lanes &= lanes - 1) {
                const auto slot = overlaps[index].offsets[__builtin_ctz(lanes)] / sizeof(TripletRecord);
                work.computeExactly(work, own.slot, static_cast<int>(slot), energies);
            }
        numOverlaps = 0;
    }

    static constexpr int MaxOverlaps = 16;
    const Potentials potentials;
    const BlockWork& work;
    const Floats overlapSquared;
    PairEnergies& energies;
    Vectors ownForces[3] = {zeroVectors(), zeroVectors(), zeroVectors()};
    EnergySums sums;
    /** Lanes that wait for double precision. A call from the middle of the loop would cost it its registers. */
    struct {
        const int* offsets;
        unsigned lanes;
    } overlaps[MaxOverlaps] = {};
    int numOverlaps = 0;
};

} // namespace CharmmPlugin::CHARMM_SIMD
