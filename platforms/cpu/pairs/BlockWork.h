#pragma once

// What the SIMD pair kernel reads. docs/architecture.md explains clusters, blocks and halos.

#include "openmmcharmm/CharmmLennardJonesForce.h"
#include "openmmcharmm/internal/physics/CutoffCoulomb.h"

namespace CharmmPlugin {

/** So many of the commonest kinds of atom have their coefficients with every atom worked out beforehand. */
constexpr int NumCommonKinds = 4;

/**
 * A cluster is these rows, with one value for each lane. Positions are from the origin of its block. A pair counts if
 * r^2 is below ReachSquared, which is negative in an empty lane. Rmin is the sum of two HalfRmins, and 12 epsilon the
 * product of two EpsilonFactors. Each common kind has a row of 12 A and one of 6 B. Type holds the bits of an int, and
 * CommonKind which of those kinds the atom is, or -1.
 */
enum ClusterRow {
    X,
    Y,
    Z,
    ReachSquared,
    Charge,
    HalfRmin,
    EpsilonFactor,
    CommonCoefficients,
    Type = CommonCoefficients + 2 * NumCommonKinds,
    CommonKind,
    NumClusterRows
};

/** Their distances to an image share its loads. */
constexpr int AtomsMeasuredTogether = 4;
/** Besides its cluster's rows, the kernel keeps a force, rows of distances and a box for each image, and lists of
 * images. */
constexpr int ScratchRowsPerImage = NumClusterRows + 3 + AtomsMeasuredTogether + 2;
constexpr int ScratchIntsPerImage = 4;
/** Images beyond those of the halo, which fill up the last vector or round of a loop. */
constexpr int SpareImages = 32;
/** So many images share each wait for a result in the inner loop. */
constexpr int RowsPerRound = 6;
constexpr int MaxPolynomialTerms = 32;

/** The forces between nearer atoms than this, in nm, need more digits than their float positions have. */
constexpr float OverlapDistance = 0.12F;

struct BoundingBox {
    float low[3], high[3];
};

/** A cluster, or a periodic copy of it, as one block sees it. */
struct ClusterImage {
    int cluster;
    /** What to add to the cluster's positions. */
    float offset[3];
};

/** A polynomial in 1 - 2 (r/cutoff)^2, which keeps its coefficients small, from its highest power down. */
struct RadialPolynomial {
    const float* coefficients;
    int count;
};

/** What is the same for every block. */
struct PairSweep {
    const float* clusters;
    const BoundingBox* boxes;
    float cutoffSquared;
    bool wantForces, wantEnergy;

    /** Zero if there are no charges. */
    float coulombConstant;
    /** Null for an Ewald sum. */
    const physics::CoulombForm* coulombForm;
    /** What to take from 1/r and 1/r^3, because reciprocal space has it. */
    RadialPolynomial smoothEnergy, smoothForce;

    bool hasLennardJones;
    CharmmLennardJonesForce::LJMethod method;
    double switchingDistance, cutoffDistance;
    /** For each type: null if it mixes with all, or else its 12 A and 6 B with each type, then two readable floats. */
    const float* const* coefficientsOfType;

    /** Gives the force on the first of two atoms, which are named by slot, and returns their energy. */
    double (*computeExactly)(const void* owner, int slot1, int slot2, float* force);
    const void* owner;
};

/** One block and its halo. A lane is named by image * width + its place in the cluster. */
struct BlockWork {
    /** The block's own clusters come first. */
    const ClusterImage* images;
    int numImages, numAtoms;
    /** The lanes that are excluded from each atom are those from its start to the next atom's. */
    const int *exclusionStarts, *excludedLanes;
    /** Gets rows x, y and z for each image. */
    float* forces;
    /** Sized for numImages + SpareImages, and `hiddenLanes` for as many rows. */
    float* scratch;
    int *scratchInts, *hiddenLanes;
};

} // namespace CharmmPlugin
