#pragma once

#include "bonded/simd/Atoms.h"
#include "exceptions/ExceptionWork.h"
#include "openmmcharmm/internal/physics/Pair14.h"
#include "pairs/simd/Polynomial.h"

namespace CharmmPlugin::CHARMM_SIMD {

inline void computeExceptions(const Sweep& sweep, const ExceptionWork& work) {
    const Polynomial smoothForce(work.smoothForce);
    const Floats cutoffSquared(work.cutoffSquared), twoOverCutoffSquared(2 / work.cutoffSquared);
    for (long batch = work.firstBatch; batch < work.endBatch; batch++) {
        const int *first = sweep.atoms + batch * 2 * Width, *second = first + Width;
        const float* values = sweep.parameters + batch * NumExceptionRows * Width;
        const Floats excluded = takeRow(values), chargeProduct = takeRow(values);
        const Floats sigmaSquared = takeRow(values), fourEpsilon = takeRow(values);
        const physics::Span<Floats> r(between(sweep, Points(sweep, first), Points(sweep, second)));
        const Floats inverseSquared = r.inverseLength * r.inverseLength;
        const Floats slope =
            physics::lennardJones(inverseSquared, sigmaSquared, fourEpsilon).slope - chargeProduct * r.inverseLength;
        const Floats smooth = smoothForce(Floats(1) - r.squaredLength * twoOverCutoffSquared);
        work.farLanes[batch] = lanesAbove(r.squaredLength.lanes, cutoffSquared.lanes);
        const Vectors force =
            r.vector * (slope * inverseSquared + select(r.squaredLength > cutoffSquared, Floats(0), excluded * smooth));
        addForces(sweep.forces, first, force);
        addForces(sweep.forces, second, -force);
    }
}

} // namespace CharmmPlugin::CHARMM_SIMD
