#pragma once

// What the bonded SIMD kernels read.
//
// Loading and storing atoms costs more than the arithmetic, so each lane holds a cluster of terms that share their
// atoms: the angles round one vertex, or the dihedrals round one bond. A batch is one cluster for each lane. Its data
// are rows with one value for each lane; a lane with less to do than the others has zero parameters.
// The processor cannot foresee which atoms are next, so each batch names an `upcomingAtom` to prefetch from.

#include "openmmcharmm/CharmmDihedralForce.h"
#include <cstddef>
#include <cstdint>

namespace CharmmPlugin {

constexpr int MaxAngleArms = 4;
constexpr int MaxAnglesPerCluster = MaxAngleArms * (MaxAngleArms - 1) / 2;
constexpr int MaxLevers = 3;
constexpr int MaxDihedralsPerCluster = MaxLevers * MaxLevers;
constexpr int MaxShortOrder = 6;

/** Where the rows of a batch start, counted in values. */
struct BatchRows {
    std::size_t atoms, parameters;
};

/**
 * Atom rows: the vertex, then the arms. There is an entry for each pair of arms a < b, in the order 01, 02, 12, 03, ...
 * Parameter rows of an entry: k and pi - theta0, then kUB and rUB if its bit is set in `springs`.
 */
struct AngleBatch {
    BatchRows rows;
    int upcomingAtom;
    std::uint8_t numArms, springs;
};

/**
 * Atom rows: the two of the axis, the left levers, then no more right levers than those. Entry left * MaxLevers + right
 * is one dihedral. Parameter rows of an entry: for n from 1 to its order, the coefficient of cos(n phi), and that of
 * sin(n phi) in a full series; then sigma^2, 4 epsilon and Q if its bit is set in `pairs`. A series is full if it has
 * sines or goes past MaxShortOrder.
 */
struct DihedralBatch {
    BatchRows rows;
    int upcomingAtom;
    std::uint8_t numLeft, numRight, orders[MaxDihedralsPerCluster];
    bool hasFullSeries;
    std::uint16_t pairs;
};

/** One thread's pass over some batches. */
struct Sweep {
    /** Three doubles for each atom, and one readable double after the last. */
    const double* positions;
    /** Four floats for each atom. */
    float* forces;
    /** The three box vectors, or null if the force is not periodic. */
    const double* box;
    /** A vector with a smaller squared length is its own nearest image. */
    float unwrappedRangeSquared;
    const int* atoms;
    const float* parameters;
    float scales[3];
    CharmmDihedralForce::CoulombMethod coulombMethod;
    float inverseCoulombCutoff;
    /** Where to add the unscaled energy of each part, or null. */
    double* energies;
};

template <class Batch>
using SweepFunction = void (*)(const Sweep& sweep, const Batch* begin, const Batch* end);

} // namespace CharmmPlugin
