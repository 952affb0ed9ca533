#pragma once

// A block's copy of the triplets that are near it at this step, in coordinates from its own centre. Floats so keep
// their digits in any box, and the inner loop never meets a periodic boundary.

#include "Spheres.h"

namespace CharmmPlugin::CHARMM_SIMD {

class Halo {
public:
    Halo(const PairSweep& sweep, const BlockWork& work)
        : sweep(sweep), work(work),
          copiedLanes(work.scratch.ints + (BlockScratch::IntsPerSlot - 1) * work.scratch.capacity) {
        for (int one = 0; one < NumClasses; one++)
            spheres[one] = SphereList(work.scratch, one);
        const BoundingBox box = findOwnBox();
        for (int image = 0; image < work.numImages; image++)
            copy(image, box);
        for (const SphereList& list : spheres)
            list.close();
        TripletRecord& blank = work.scratch.triplets[blankSlot()] = {};
        for (float* position : blank.positions)
            position[0] = static_cast<float>(Nowhere);
        work.scratch.forces[blankSlot()] = {};
    }

    /** It interacts with nothing, and fills up a last vector. */
    int blankSlot() const { return work.numImages * Width; }

    void addForcesToShare() const {
        for (long image = 0; image < work.numImages; image++) {
            TripletForces* const sums = work.sums + static_cast<long>(work.images[image].placeInShare) * Width;
            for (unsigned lanes = copiedLanes[image]; lanes != 0; lanes &= lanes - 1) {
                float* const sum = sums[__builtin_ctz(lanes)].values;
                const float* const part = work.scratch.forces[image * Width + __builtin_ctz(lanes)].values;
                CHARMM_UNROLLED_FOR (row, VectorsPerPosition)
                    storeRow(sum + row * Width, loadRow(sum + row * Width) + loadRow(part + row * Width));
            }
        }
    }

    /** By class, in the order of their slots. */
    SphereList spheres[NumClasses];

private:
    /** So many vectors cover the nine coordinates at the start of a record. */
    static constexpr int VectorsPerPosition = (9 + Width - 1) / Width;

    BoundingBox findOwnBox() const {
        BoundingBox box = sweep.spheres[work.images[0].cluster].box;
        for (int image = 1; image * Width < work.numTriplets; image++)
            for (int axis = 0; axis < 3; axis++) {
                const auto& [low, high] = sweep.spheres[work.images[image].cluster].box;
                box.low[axis] = low[axis] < box.low[axis] ? low[axis] : box.low[axis];
                box.high[axis] = high[axis] > box.high[axis] ? high[axis] : box.high[axis];
            }
        return box;
    }

    void copy(int index, const BoundingBox& box) {
        const ClusterImage& image = work.images[index];
        const ClusterSpheres& cluster = sweep.spheres[image.cluster];
        const float x = static_cast<float>(image.offset[0]), y = static_cast<float>(image.offset[1]),
                    z = static_cast<float>(image.offset[2]);
        Mask offsets, axes[VectorsPerPosition];
        for (int lane = 0; lane < Width; lane++) {
            offsets[lane] = lane * static_cast<int>(sizeof(TripletRecord));
            for (int row = 0; row < VectorsPerPosition; row++)
                axes[row][lane] = row * Width + lane < 9 ? (row * Width + lane) % 3 : -1;
        }
        const Spheres moved{
            {loadRow(cluster.centres[0]) + Floats(x), loadRow(cluster.centres[1]) + Floats(y),
             loadRow(cluster.centres[2]) + Floats(z)},
            loadRow(cluster.radii) + Floats(sweep.cutoff + work.rounding),
            reinterpret_cast<Native>(offsets + index * Width * static_cast<int>(sizeof(TripletRecord)))};
        const unsigned near = moved.lanesInRangeOf(box);
        unsigned copied = 0;
        for (int one = 0; one < NumClasses; one++)
            if (const unsigned lanes = near & cluster.lanesOfClass[one]; lanes != 0) {
                spheres[one].append(moved, lanes);
                copied |= lanes;
            }
        copiedLanes[index] = static_cast<int>(copied);

        const TripletRecord* const from = sweep.triplets + static_cast<long>(image.cluster) * Width;
        TripletRecord* const to = work.scratch.triplets + static_cast<long>(index) * Width;
        TripletForces* const forces = work.scratch.forces + static_cast<long>(index) * Width;
        for (; copied != 0; copied &= copied - 1) {
            const int lane = __builtin_ctz(copied);
            CHARMM_UNROLLED_FOR (row, 16 / Width) {
                Floats values = loadRow(reinterpret_cast<const Native*>(from + lane) + row);
                if (row < VectorsPerPosition) {
                    const Floats shift =
                        select(axes[row] == 0, Floats(x), select(axes[row] == 1, Floats(y), Floats(z)));
                    // Only coordinates are added to. The other lanes hold charges and integers.
                    values = select(axes[row] >= 0, select(axes[row] >= 0, values, Floats(0)) + shift, values);
                    storeRow(forces[lane].values + row * Width, Floats(0));
                }
                storeRow(reinterpret_cast<Native*>(to + lane) + row, values);
            }
        }
    }

    const PairSweep& sweep;
    const BlockWork& work;
    /** For each image, as bits. */
    int* const copiedLanes;
};

} // namespace CharmmPlugin::CHARMM_SIMD
