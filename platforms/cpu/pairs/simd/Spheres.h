#pragma once

// The search for a triplet's neighbours, which goes by bounding spheres. Each stage keeps those of a longer list that
// are near something smaller: the block, one of its clusters, and one triplet.

#include "pairs/BlockWork.h"
#include "simd/Groups.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** In nm. Further away than any cutoff, and near enough for its square to be a float. */
constexpr double Nowhere = 1e17;

inline Floats loadRow(const void* values) {
    Native row;
    __builtin_memcpy(&row, values, sizeof(row));
    return row;
}

inline void storeRow(void* values, Floats row) {
    __builtin_memcpy(values, &row.lanes, sizeof(row));
}

/** The three atoms of a triplet in each lane. */
struct TripletColumns {
    Vectors atoms[3];
    Floats charges[3];
    /** The bits of ints: three kinds, and then the excluded pairs. */
    Columns integers;

    /** What is not used is not loaded, once this is inlined. */
    template <class RecordOf>
    explicit TripletColumns(const RecordOf& recordOf) {
        Columns parts[4];
        loadColumns([&](int lane) { return reinterpret_cast<const float*>(recordOf(lane)); }, parts);
        const auto& [a, b, c, d] = parts;
        integers = d;
        atoms[0] = {a.of[0], a.of[1], a.of[2]};
        atoms[1] = {a.of[3], b.of[0], b.of[1]};
        atoms[2] = {b.of[2], b.of[3], c.of[0]};
        CHARMM_UNROLLED_FOR (k, 3)
            charges[k] = c.of[1 + k];
    }
};

/**
 * The smallest sphere round an obtuse triangle has its longest side for a diameter. For an acute one, the centre moves
 * towards the third corner, by what would be right if it were isosceles.
 */
__attribute__((flatten)) inline void findSpheres(const TripletRecord* triplets, ClusterSpheres* spheres, int count) {
    for (ClusterSpheres* cluster = spheres; cluster != spheres + count; cluster++, triplets += Width) {
        const TripletColumns columns([&](int lane) { return triplets + lane; });
        const auto& atoms = columns.atoms;
        const Vectors half = (atoms[2] - atoms[1]) * Floats(0.5), middle = atoms[1] + half, apex = atoms[0] - middle;
        const Floats height = dot(apex, apex) + Floats(1e-12);
        const Vectors centre = middle + apex * (atLeast(height - dot(half, half), Floats(0)) / (height + height));
        Floats squared(1e-12);
        for (const Vectors& atom : atoms)
            squared = atLeast(dot(atom - centre, atom - centre), squared);
        const Floats radius = squared * rsqrt(squared), rows[] = {centre.x, centre.y, centre.z};
        storeRow(cluster->radii, radius);
        for (int axis = 0; axis < 3; axis++) {
            storeRow(cluster->centres[axis], rows[axis]);
            cluster->box.low[axis] = -largestLane(radius - rows[axis]);
            cluster->box.high[axis] = largestLane(radius + rows[axis]);
        }
    }
}

/** A sphere in each lane. */
struct Spheres {
    Vectors centres;
    /** How far from its centre an atom can be and still interact with one of its own: its radius plus the cutoff. */
    Floats ranges;
    /** The bits of an int: where the triplet's record is in the halo, in bytes. */
    Floats offsets;

    unsigned lanesInRangeOf(const BoundingBox& box) const {
        const auto gap = [&](Floats x, int axis) {
            return x - atMost(atLeast(x, Floats(box.low[axis])), Floats(box.high[axis]));
        };
        const Vectors d{gap(centres.x, 0), gap(centres.y, 1), gap(centres.z, 2)};
        return lanesAbove((ranges * ranges).lanes, dot(d, d).lanes);
    }

    unsigned lanesInRangeOf(const Vectors& centre, Floats radius) const {
        const Vectors d = centres - centre;
        return lanesAbove(((ranges + radius) * (ranges + radius)).lanes, dot(d, d).lanes);
    }
};

class SphereList {
public:
    SphereList() = default;
    /** A scratch has room for several. */
    SphereList(const BlockScratch& scratch, int index)
        : floats(scratch.floats + 4 * scratch.capacity * index), offsets(scratch.ints + scratch.capacity * index),
          stride(scratch.capacity) {}

    Spheres at(long first) const {
        const float* row = floats + first;
        return {{loadRow(row), loadRow(row + stride), loadRow(row + 2 * stride)},
                loadRow(row + 3 * stride),
                loadRow(offsets + first)};
    }

    void append(const Spheres& spheres, unsigned lanes) {
        const Floats rows[] = {spheres.centres.x, spheres.centres.y, spheres.centres.z, spheres.ranges};
        CHARMM_UNROLLED_FOR (row, 4)
            storeRow(floats + row * stride + count, compress(lanes, rows[row].lanes));
        storeRow(offsets + count, compress(lanes, spheres.offsets.lanes));
        count += __builtin_popcount(lanes);
    }

    /** Fill up the last vector with spheres that are in range of nothing. */
    void close() const {
        for (int row = 0; row < 4; row++)
            storeRow(floats + row * stride + count, Floats(row == 0 ? Nowhere : 0));
    }

    /** Take those of another list, from `first` on, that are in range of the box. */
    void select(const SphereList from, long first, const BoundingBox box) {
        SphereList to = *this;
        to.count = 0;
        unsigned wanted = AllLanes << first % Width;
        for (long index = first - first % Width; index < from.count; index += Width, wanted = AllLanes) {
            const Spheres spheres = from.at(index);
            to.append(spheres, spheres.lanesInRangeOf(box) & wanted);
        }
        to.close();
        count = to.count;
    }

    /** Write the offsets of those in range of a sphere, but for the first few. Returns the end of what is written. */
    int* findNeighbours(const Vectors centre, Floats radius, int numSkipped, int* found) const {
        const SphereList list = *this;
        unsigned wanted = AllLanes << numSkipped;
        for (long index = 0; index < list.count; index += Width, wanted = AllLanes) {
            const Spheres spheres = list.at(index);
            const unsigned lanes = spheres.lanesInRangeOf(centre, radius) & wanted;
            storeRow(found, compress(lanes, spheres.offsets.lanes));
            found += __builtin_popcount(lanes);
        }
        return found;
    }

    long count = 0;

private:
    float* floats = nullptr;
    int* offsets = nullptr;
    long stride = 0;
};

} // namespace CharmmPlugin::CHARMM_SIMD
