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

class Pruning {
public:
    /** The boxes are rounded as the positions are, but distances to them are not, hence the allowance. */
    Pruning(const Halo& halo, float cutoffSquared, int* scratch, long capacity)
        : touching{scratch, 0}, near{scratch + capacity, 0}, groups{scratch + 2 * capacity, 0},
          masks(scratch + 3 * capacity), halo(halo), limit(1.00001F * cutoffSquared) {}

    void startCluster(int own) {
        const Floats overlapSquared(OverlapDistance * OverlapDistance);
        Boxes box;
        CHARMM_UNROLLED_FOR (axis, 3) {
            box.low[axis] = Floats(halo.boxes[own / Width].low[axis].lanes[own % Width]);
            box.high[axis] = Floats(halo.boxes[own / Width].high[axis].lanes[own % Width]);
        }
        const int numGroups = (halo.count + Width - 1) / Width;
        for (int group = 0; group < numGroups; group++) {
            const Boxes& others = halo.boxes[group];
            const auto gap = [&](int axis) {
                return atLeast(atLeast(box.low[axis] - others.high[axis], others.low[axis] - box.high[axis]),
                               Floats(0));
            };
            const Vectors gaps{gap(0), gap(1), gap(2)};
            const Native squared = dot(gaps, gaps).lanes;
            masks[group] = 2 * lanesAbove(overlapSquared.lanes, squared) + (lanesAbove(limit.lanes, squared) != 0);
        }
        int numNear = 0, numTouching = 0;
        for (int group = 0; group < numGroups; group++) {
            groups.values[numNear] = group;
            numNear += masks[group] & 1;
            if (masks[group] > 1)
                numTouching += listLanes<1>(masks[group] >> 1, group * Width, touching.values + numTouching);
        }
        groups.count = numNear;
        touching.count = numTouching;
    }

    void startAtom(const Vectors position) {
        const IndexList candidates = groups;
        for (int k = 0; k < candidates.count; k++) {
            const Boxes& box = halo.boxes[candidates.values[k]];
            const auto gap = [&](int axis, Floats x) { return x - atMost(atLeast(x, box.low[axis]), box.high[axis]); };
            const Vectors gaps{gap(0, position.x), gap(1, position.y), gap(2, position.z)};
            masks[k] = lanesAbove(limit.lanes, dot(gaps, gaps).lanes);
        }
        int* end = near.values;
        for (int k = 0; k < candidates.count; k++)
            end += listLanes<sizeof(Image)>(masks[k], candidates.values[k] * Width, end);
        near.count = static_cast<int>(end - near.values);
        CHARMM_UNROLLED_FOR (blank, RowsPerRound)
            end[blank] = halo.count * static_cast<int>(sizeof(Image));
    }

    /** The images that may overlap with an atom of the cluster. */
    IndexList touching;
    /** The offsets in bytes of the images that may be within the cutoff of the atom. Blanks follow, to fill the last
     * round. */
    IndexList near;

private:
    IndexList groups;
    int* const masks;
    const Halo& halo;
    const Floats limit;
};

} // namespace CharmmPlugin::CHARMM_SIMD
