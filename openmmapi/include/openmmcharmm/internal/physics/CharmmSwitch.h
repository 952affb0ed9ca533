#pragma once

// CHARMM's switch from a to b: S = (b^2 - r^2)^2 (b^2 + 2 r^2 - 3 a^2)/(b^2 - a^2)^3. Its slope is r dS/dr.

#include "Vector3.h"

namespace CharmmPlugin::physics {

template <class Real>
struct CharmmSwitch {
    CharmmSwitch(double a, double b)
        : innerSquared(a * a), outerSquared(b * b), inverseSpanCubed(std::pow(b * b - a * a, -3.0)) {}

    Potential<Real> operator()(const Real& rSquared) const {
        const Real x = atLeast(rSquared, innerSquared), left = outerSquared - x, gone = x - innerSquared;
        return {left * left * (left + Real(3) * gone) * inverseSpanCubed,
                Real(-12) * inverseSpanCubed * x * left * gone};
    }

    Real innerSquared, outerSquared, inverseSpanCubed;
};

template <class Real>
Potential<Real> productOf(const Potential<Real>& first, const Potential<Real>& second) {
    return {first.energy * second.energy, first.slope * second.energy + first.energy * second.slope};
}

} // namespace CharmmPlugin::physics
