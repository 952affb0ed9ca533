#pragma once

// Beutler's soft core, for any form U of Lennard-Jones: E = lambda U(s), with s^6 = r^6 + (1 - lambda) sigma^6/2.
// The pair counts while s is within the cutoff.

#include "SwitchedLennardJones.h"

namespace CharmmPlugin::physics {

template <class Real>
class SoftCore {
public:
    explicit SoftCore(const LennardJonesForm& form)
        : method(form.method), potential(form.switchingDistance, form.cutoffDistance) {}

    /** b must be above 0. Here the slope is dE/dr over r, which stays finite at r = 0. */
    Potential<Real> operator()(const Real& lambda, const Real& rSquared, const Real& a, const Real& b) const {
        const Real r4 = rSquared * rSquared;
        const Real s6 = atLeast(r4 * rSquared + Real(0.5) * (Real(1) - lambda) * (a / b), Real(1e-36));
        const Real inverseS = inverseSixthRoot(s6), inverse2 = inverseS * inverseS, sSquared = s6 * inverse2 * inverse2;
        const Potential<Real> pair = potential(method, sSquared, inverseS, a, b);
        const Real share = select(potential.charmmSwitch.outerSquared > sSquared, lambda, Real(0));
        return {share * pair.energy, share * pair.slope * (r4 / s6)};
    }

    /** dE/dlambda, where s changes too. */
    Real lambdaSlope(const Real& lambda, const Real& rSquared, const Real& a, const Real& b) const {
        const Real s6 = atLeast(rSquared * rSquared * rSquared + Real(0.5) * (Real(1) - lambda) * (a / b), Real(1e-36));
        const Real inverseS = inverseSixthRoot(s6), sSquared = Real(1) / (inverseS * inverseS);
        const Potential<Real> pair = potential(method, sSquared, inverseS, a, b);
        return select(potential.charmmSwitch.outerSquared > sSquared,
                      pair.energy - lambda * pair.slope * (a / b) / (Real(12) * s6), Real(0));
    }

private:
    const CharmmLennardJonesForce::LJMethod method;
    const SwitchedLennardJones<Real> potential;
};

} // namespace CharmmPlugin::physics
