#pragma once

// E = k (x - x0)^2, with no factor 1/2: the angle term and the Urey-Bradley spring.

#include "Vector3.h"

namespace CharmmPlugin::physics {

template <class Real>
Potential<Real> harmonic(const Real& x, const Real& k, const Real& x0) {
    const Real displacement = x - x0, halfSlope = k * displacement;
    return {halfSlope * displacement, halfSlope + halfSlope};
}

} // namespace CharmmPlugin::physics
