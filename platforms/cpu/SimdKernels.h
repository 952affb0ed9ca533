#pragma once

// Only plain data crosses into the SIMD kernels: an inline function that they shared with other code could be linked in
// its AVX-512 form and run on a machine that lacks it.

#include "bonded/Batches.h"
#include "nonbonded/BlockWork.h"

namespace CharmmPlugin {

/** The kernels as compiled for one instruction set. */
struct SimdKernels {
    const char* name;
    int width;
    SweepFunction<AngleBatch> angles;
    SweepFunction<DihedralBatch> dihedrals;
    /** Returns the energy, if it is wanted. */
    double (*pairs)(const PairSweep& sweep, const BlockWork& block);
};

} // namespace CharmmPlugin
