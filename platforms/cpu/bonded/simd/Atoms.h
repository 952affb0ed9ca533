#pragma once

// Moves between the Context's arrays of atoms and vectors with one atom in each lane.

#include "bonded/Batches.h"
#include "simd/Groups.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** The positions of a row of atoms. They stay in double precision until one is subtracted from another. */
struct Points {
    const int* atoms;
    PointGroup groups[4];

    Points(const Sweep& sweep, const int* atoms)
        : atoms(atoms), groups{loadPoints(sweep.positions, atoms), loadPoints(sweep.positions, atoms + 1),
                               loadPoints(sweep.positions, atoms + 2), loadPoints(sweep.positions, atoms + 3)} {}
};

/** Start to bring a batch's worth of atoms into the cache, at about three to a cluster. */
inline void prefetchAtoms(const Sweep& sweep, long first) {
    constexpr long Count = 3L * Width, LineSize = 64;
    for (long i = 0; i < 3 * Count; i += LineSize / sizeof(double))
        __builtin_prefetch(sweep.positions + 3 * first + i, 0, 2);
    for (long i = 0; i < 4 * Count; i += LineSize / sizeof(float))
        __builtin_prefetch(sweep.forces + 4 * first + i, 1, 2);
}

/** Few bonds cross the edge of the box, so those are redone one at a time. */
inline void redoWithNearestImages(const Sweep& sweep, const int* from, const int* to, unsigned lanes, Vectors& d) {
    Mask laneIndex;
    for (int lane = 0; lane < Width; lane++)
        laneIndex[lane] = lane;
    for (; lanes != 0; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        double exact[3];
        for (int i = 0; i < 3; i++)
            exact[i] = sweep.positions[3L * to[lane] + i] - sweep.positions[3L * from[lane] + i];
        for (int axis = 2; axis >= 0; axis--) {
            const double* edge = sweep.box + 3L * axis;
            if (__builtin_fabs(exact[axis]) * 2 < edge[axis])
                continue;
            const double cells = __builtin_floor(exact[axis] / edge[axis] + 0.5);
            for (int i = 0; i <= axis; i++)
                exact[i] -= cells * edge[i];
        }
        const Mask here = laneIndex == lane;
        d = {select(here, Floats(exact[0]), d.x), select(here, Floats(exact[1]), d.y),
             select(here, Floats(exact[2]), d.z)};
    }
}

inline Vectors between(const Sweep& sweep, const Points& from, const Points& to) {
    Vectors d = fromGroups({difference(to.groups[0], from.groups[0]), difference(to.groups[1], from.groups[1]),
                            difference(to.groups[2], from.groups[2]), difference(to.groups[3], from.groups[3])});
    if (sweep.box != nullptr) {
        const unsigned farLanes = lanesAbove(dot(d, d).lanes, Floats(sweep.unwrappedRangeSquared).lanes);
        if (farLanes != 0)
            redoWithNearestImages(sweep, from.atoms, to.atoms, farLanes, d);
    }
    return d;
}

/** One atom after another, so lanes can share atoms. */
template <int Index = 0>
void addGroup(float* forces, const int* atoms, Native group) {
    if constexpr (Index < Width / 4) {
        using Stored = float __attribute__((vector_size(16), may_alias));
        *reinterpret_cast<Stored*>(forces + 4L * atoms[4L * Index]) += quarter<Index>(group);
        addGroup<Index + 1>(forces, atoms, group);
    }
}

inline void addForces(float* forces, const int* atoms, const Vectors& f) {
    const Native xz01 = interleaveLow(f.x.lanes, f.z.lanes), y01 = interleaveLow(f.y.lanes, Native{});
    const Native xz23 = interleaveHigh(f.x.lanes, f.z.lanes), y23 = interleaveHigh(f.y.lanes, Native{});
    addGroup(forces, atoms, interleaveLow(xz01, y01));
    addGroup(forces, atoms + 1, interleaveHigh(xz01, y01));
    addGroup(forces, atoms + 2, interleaveLow(xz23, y23));
    addGroup(forces, atoms + 3, interleaveHigh(xz23, y23));
}

} // namespace CharmmPlugin::CHARMM_SIMD
