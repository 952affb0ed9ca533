#pragma once

// Finds, at each step, which images of a halo are near: first for a cluster, and among those for each of its atoms.

#include "Halo.h"

namespace CharmmPlugin::CHARMM_SIMD {

struct IndexList {
    int* values;
    int count;

    const int* begin() const { return values; }
    const int* end() const { return values + count; }
};

/** The rows of one atom that hold a pair. Blanks follow them, to fill the last round. */
struct NearRows {
    /** Indices into the two arrays. */
    const int *begin, *end;
    /** Where each image is in the halo, in bytes. */
    const int* offsets;
    const Floats* squaredDistances;
};

class Pruning {
public:
    /** The boxes are rounded as the positions are, but distances to them are not, hence the allowance. */
    Pruning(const Halo& halo, float cutoffSquared, int* scratch, long capacity)
        : touching{scratch, 0}, candidates{scratch + 2 * capacity, 0}, masks(scratch + 3 * capacity),
          near(scratch + capacity), halo(halo), cutoffSquared(cutoffSquared), limit(1.00001F * cutoffSquared) {}

    void startCluster(int own) {
        findCandidates(own);
        for (int k = 0; k < candidates.count; k++)
            candidates.values[k] *= static_cast<int>(sizeof(Image));
        for (int blank = 0; blank <= Width; blank++)
            candidates.values[candidates.count + blank] = halo.count * static_cast<int>(sizeof(Image));
    }

    /** For this atom and those that follow it in its cluster, which share the loads. */
    void measure(int firstAtom) const {
        Vectors positions[AtomsMeasuredTogether];
        CHARMM_UNROLLED_FOR (n, AtomsMeasuredTogether)
            positions[n] = halo.positionOf(firstAtom + n);
        const char* const base = reinterpret_cast<const char*>(halo.images);
        const int* offsets = candidates.values;
        Floats* squares = halo.squaredDistances;
        int* const groups = masks;
        const Floats reach = cutoffSquared;
        const long numGroups = (candidates.count + Width - 1) / Width;
        for (long group = 0; group < numGroups;
             group++, offsets += Width, squares += Width * long{AtomsMeasuredTogether}) {
            unsigned bits[AtomsMeasuredTogether] = {};
            CHARMM_UNROLLED_FOR (done, Width) {
                const long k = Width - 1 - done;
                const Vectors& source = reinterpret_cast<const Image*>(base + offsets[k])->position;
                const Vectors others{source.x.lanes, source.y.lanes, source.z.lanes};
                CHARMM_UNROLLED_FOR (n, AtomsMeasuredTogether) {
                    const Vectors d = positions[n] - others;
                    const Native squared = squares[k * AtomsMeasuredTogether + n].lanes = dot(d, d).lanes;
                    bits[n] = 2 * bits[n] + (lanesAbove(reach.lanes, squared) != 0);
                }
            }
            CHARMM_UNROLLED_FOR (n, AtomsMeasuredTogether)
                groups[group * AtomsMeasuredTogether + n] = static_cast<int>(bits[n]);
        }
    }

    NearRows rowsOf(int atom) const {
        const int n = atom % AtomsMeasuredTogether, count = candidates.count;
        const int* const groups = masks + n;
        int *const begin = near, *end = near;
        for (long group = 0; group * Width < count; group++)
            end += listLanes(groups[group * AtomsMeasuredTogether], group * Width, end);
        halo.squaredDistances[count * AtomsMeasuredTogether + n] = Floats(1);
        CHARMM_UNROLLED_FOR (blank, RowsPerRound)
            end[blank] = count;
        return {begin, end, candidates.values, halo.squaredDistances + n};
    }

    /** The images that may overlap with an atom of the cluster. */
    IndexList touching;

private:
    void findCandidates(int own) {
        const Floats overlapSquared(OverlapDistance * OverlapDistance), reach = limit;
        Boxes box;
        CHARMM_UNROLLED_FOR (axis, 3) {
            box.low[axis] = Floats(halo.boxes[own / Width].low[axis].lanes[own % Width]);
            box.high[axis] = Floats(halo.boxes[own / Width].high[axis].lanes[own % Width]);
        }
        const int numGroups = (halo.count + Width - 1) / Width;
        const Boxes* const groups = halo.boxes;
        int* const lanes = masks;
        for (int group = 0; group < numGroups; group++) {
            const Boxes& others = groups[group];
            const auto gap = [&](int axis) {
                return atLeast(atLeast(box.low[axis] - others.high[axis], others.low[axis] - box.high[axis]),
                               Floats(0));
            };
            const Vectors gaps{gap(0), gap(1), gap(2)};
            const Native squared = dot(gaps, gaps).lanes;
            lanes[group] =
                static_cast<int>(lanesAbove(overlapSquared.lanes, squared) << Width | lanesAbove(reach.lanes, squared));
        }
        int *endNear = candidates.values, *endTouching = touching.values;
        for (int group = 0; group < numGroups; group++) {
            const auto bits = static_cast<unsigned>(lanes[group]);
            endNear += listLanes(bits & AllLanes, group * Width, endNear);
            if (bits > AllLanes)
                endTouching += listLanes(bits >> Width, group * Width, endTouching);
        }
        candidates.count = static_cast<int>(endNear - candidates.values);
        touching.count = static_cast<int>(endTouching - touching.values);
    }

    IndexList candidates;
    int *const masks, *const near;
    const Halo& halo;
    const Floats cutoffSquared, limit;
};

} // namespace CharmmPlugin::CHARMM_SIMD
