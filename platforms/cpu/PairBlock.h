#pragma once

// What the SIMD Lennard-Jones kernel reads: one block of the CPU platform's neighbour list. Plain data, as in
// Batches.h.

#include "openmmcharmm/CharmmLennardJonesForce.h"
#include <cstdint>

namespace CharmmPlugin {

constexpr int MaxBlockSize = 16;

struct PairSweep {
    /** Four floats for each atom: its position, within the box if there is one, and one that is not used. */
    const float* positions;
    /** Four floats for each atom. */
    float* forces;
    const int* types;
    int numTypes;
    /** A and B for each pair of types. */
    const float* coefficients;
    /** Room for 2 * MaxBlockSize floats for each type. */
    float* scratch;
    /** The three box vectors, or null. */
    const double* box;
    CharmmLennardJonesForce::LJMethod method;
    double switchingDistance, cutoff;
    /** Where to add the energy, or null. */
    double* energy;
};

struct PairBlock {
    const int* atoms;
    /** An even number. */
    int size;
    const int* neighbors;
    /** For each neighbour, a bit for each atom of the block that it does not interact with. */
    const std::int16_t* exclusions;
    int numNeighbors;
};

} // namespace CharmmPlugin
