#pragma once

// What the SIMD kernels for constraints and the Langevin step read. A constraint cluster is a set of atoms that
// constraints join, such as a water, or else one free atom. A batch has clusters of one shape, one in each lane of a
// vector of doubles.

namespace CharmmPlugin {

/** Two constraints that share an atom. The sign is positive if that is the first atom of both, or the second. */
struct Coupling {
    int first, second, atom, entry;
    double sign;
};

/**
 * The constraints of a cluster, in the order in which Gaussian elimination takes them, with the pattern of their
 * matrix. The diagonal comes first. Then, for each pivot, each of its later rows has two entries: below and above.
 */
struct ClusterShape {
    int numAtoms, numConstraints, numCouplings, numEntries;
    /** Two for each constraint. */
    const int* atoms;
    const Coupling* couplings;
    /** The later rows of each pivot are those from its start to the next one's. */
    const int *rowStarts, *rows;
    /** For each pivot and each pair of its later rows, the entry that they change. */
    const int* targets;
    /** A water, which OpenMM keeps exact whatever the tolerance. */
    bool isTriangle;
};

struct ClusterBatch {
    const ClusterShape* shape;
    /** A row for each atom. Spare lanes repeat the last cluster. */
    const int* atoms;
    /** Rows of 1/m and then of its root, for each atom, and then a row of squared lengths for each constraint. */
    const double* values;
};

/** The kernels work in so many vectors for each atom and each constraint of a shape, and one for each entry. */
constexpr long ScratchPerAtom = 12, ScratchPerConstraint = 8;

struct ClusterTask {
    const ClusterBatch *begin, *end;
    double tolerance;
    double* scratch;
};

struct LangevinStep {
    double size;
    /** The share of a velocity that friction leaves, and the noise that is added to that of a unit mass. */
    double velocityScale, noise;
    double *positions, *velocities;
    const double* forces;
};

} // namespace CharmmPlugin
