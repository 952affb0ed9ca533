#pragma once

// A block's private copy of the clusters that it can reach, in its own coordinates.

#include "pairs/BlockWork.h"
#include "simd/Floats.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** 12 A and 6 B of A/r^12 - B/r^6. */
struct Coefficients {
    Floats a, b;
};

/** What most rows need comes first, so that they touch few cache lines. */
struct Image {
    Vectors position;
    Floats reachSquared, charge;
    Vectors force;
    Coefficients common[NumCommonKinds];
    Floats halfRmin, epsilonFactor;
    int types[Width];
    Floats commonKind;
};

/** The bounding boxes of a group of images, one in each lane. */
struct Boxes {
    Floats low[3], high[3];
};

class Halo {
public:
    Halo(const PairSweep& sweep, const BlockWork& block)
        : images(reinterpret_cast<Image*>(block.scratch)), count(block.numImages),
          squaredDistances(reinterpret_cast<Floats*>(images + count + 1)),
          boxes(reinterpret_cast<Boxes*>(squaredDistances + long{AtomsMeasuredTogether} * (count + Width))),
          sweep(sweep), block(block) {
        for (int index = 0; index < count; index++)
            copyImage(index);
        images[count] = images[0];
        images[count].position.x = Floats(Nowhere);
        images[count].reachSquared = Floats(-1);
        for (int index = count; index % Width != 0; index++)
            removeBox(index);
    }

    /** No search finds this image any more. */
    void removeBox(int index) const {
        constexpr float Far = __builtin_huge_valf(), NoOffset[3] = {};
        setBox(index, {{Far, Far, Far}, {Far, Far, Far}}, NoOffset);
    }

    void setReach(unsigned lane, float reachSquared) const {
        laneOf(images[lane / Width].reachSquared, lane % Width) = reachSquared;
    }

    Vectors positionOf(unsigned lane) const {
        const Vectors& position = images[lane / Width].position;
        return {Floats(position.x.lanes[lane % Width]), Floats(position.y.lanes[lane % Width]),
                Floats(position.z.lanes[lane % Width])};
    }

    int slotOf(int lane) const { return block.images[lane / Width].cluster * Width + lane % Width; }

    void addForce(unsigned lane, float x, float y, float z) const {
        Vectors& force = images[lane / Width].force;
        laneOf(force.x, lane % Width) += x;
        laneOf(force.y, lane % Width) += y;
        laneOf(force.z, lane % Width) += z;
    }

    void storeForces() const {
        // Row by row, as GCC copies a whole struct in small pieces.
        auto* rows = reinterpret_cast<Floats*>(block.forces);
        for (const Image* image = images; image != images + count; image++, rows += 3) {
            rows[0].lanes = image->force.x.lanes;
            rows[1].lanes = image->force.y.lanes;
            rows[2].lanes = image->force.z.lanes;
        }
    }

    /** The one after the last interacts with nothing. */
    Image* const images;
    const int count;
    Floats* const squaredDistances;
    Boxes* const boxes;

private:
    /** In nm. Its square is beyond any cutoff, but finite. */
    static constexpr float Nowhere = 1e19F;

    static float& laneOf(Floats& row, unsigned lane) { return reinterpret_cast<float*>(&row)[lane]; }

    void copyImage(int index) const {
        const ClusterImage& source = block.images[index];
        const auto* rows = reinterpret_cast<const Floats*>(sweep.clusters) + long{NumClusterRows} * source.cluster;
        Image& image = images[index];
        image.position = Vectors{rows[X], rows[Y], rows[Z]} +
                         Vectors{Floats(source.offset[0]), Floats(source.offset[1]), Floats(source.offset[2])};
        image.reachSquared = rows[ReachSquared];
        image.charge = rows[Charge];
        image.halfRmin = rows[HalfRmin];
        image.epsilonFactor = rows[EpsilonFactor];
        CHARMM_UNROLLED_FOR (kind, NumCommonKinds)
            image.common[kind] = {rows[CommonCoefficients + 2 * kind], rows[CommonCoefficients + 2 * kind + 1]};
        if (sweep.coefficientsOfType != nullptr)
            __builtin_memcpy(image.types, rows + Type, sizeof(image.types));
        if (index * Width < block.numAtoms)
            image.commonKind = rows[CommonKind];
        image.force = zeroVectors();
        setBox(index, sweep.boxes[source.cluster], source.offset);
    }

    void setBox(unsigned index, const BoundingBox& box, const float* offset) const {
        CHARMM_UNROLLED_FOR (axis, 3) {
            laneOf(boxes[index / Width].low[axis], index % Width) = box.low[axis] + offset[axis];
            laneOf(boxes[index / Width].high[axis], index % Width) = box.high[axis] + offset[axis];
        }
    }

    const PairSweep& sweep;
    const BlockWork& block;
};

} // namespace CharmmPlugin::CHARMM_SIMD
