#pragma once

// What the SIMD kernel for exceptions reads, besides a Sweep. A batch has one exception in each lane.

#include "pairs/BlockWork.h"

namespace CharmmPlugin {

/** Both products of charges include the Coulomb constant. The first is what reciprocal space gave the pair. */
enum ExceptionRow { ExcludedProduct, ChargeProduct, SigmaSquared, FourEpsilon, NumExceptionRows };

struct ExceptionWork {
    long firstBatch, endBatch;
    RadialPolynomial smoothForce;
    float cutoffSquared;
    /** Gets, for each batch, the lanes that are beyond the polynomial and so still have their excluded force. */
    unsigned* farLanes;
};

} // namespace CharmmPlugin
