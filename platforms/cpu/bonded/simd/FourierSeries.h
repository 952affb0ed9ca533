#pragma once

// The sum of a dihedral's harmonics, whose rows Batches.h describes.

#include "bonded/Batches.h"
#include "openmmcharmm/internal/physics/TorsionGeometry.h"
#include "simd/Floats.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** Any series. Each multiple of phi comes from adding two angles, whose rounding error grows as n. */
inline physics::Potential<Floats> fullSeries(const physics::Turn<Floats>& turn, int order, const float*& parameters) {
    physics::Potential<Floats> sum{Floats(0), Floats(0)};
    physics::Turn<Floats> multiple = turn;
    Floats n(1);
    for (int i = 0; i < order; i++) {
        const Floats ofCosine = takeRow(parameters), ofSine = takeRow(parameters);
        sum.energy += ofCosine * multiple.cosine + ofSine * multiple.sine;
        sum.slope += n * (ofSine * multiple.cosine - ofCosine * multiple.sine);
        multiple = multiple + turn;
        n += Floats(1);
    }
    return sum;
}

/** A short series of cosines, by Chebyshev's recurrence. That is cheaper, but its rounding error grows as n^2. */
inline physics::Potential<Floats> shortSeries(const physics::Turn<Floats>& turn, int order, const float*& parameters) {
    physics::Potential<Floats> sum{Floats(0), Floats(0)};
    const Floats twiceCosine = turn.cosine + turn.cosine;
    // Like every other multiple, cos(0 phi) counts as zero for collinear atoms.
    const Floats ofZero = select(turn.cosine * turn.cosine + turn.sine * turn.sine > Floats(0.5), Floats(1), Floats(0));
    physics::Turn<Floats> previous(ofZero, Floats(0)), multiple = turn;
    CHARMM_UNROLLED_FOR (i, MaxShortOrder) {
        if (i == order)
            break;
        const Floats ofCosine = takeRow(parameters);
        sum.energy += ofCosine * multiple.cosine;
        sum.slope -= Floats(static_cast<double>(i + 1)) * ofCosine * multiple.sine;
        const physics::Turn<Floats> next(twiceCosine * multiple.cosine - previous.cosine,
                                         twiceCosine * multiple.sine - previous.sine);
        previous = multiple;
        multiple = next;
    }
    return sum;
}

} // namespace CharmmPlugin::CHARMM_SIMD
