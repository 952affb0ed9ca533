#pragma once

// Beutler's soft core, for any form U of Lennard-Jones: E = lambda U(s), with s^6 = r^6 + (1 - lambda) sigma^6/2.
// The pair counts while s is within the cutoff.

#include "SwitchedLennardJones.h"

namespace CharmmPlugin::physics {

class SoftCore {
public:
    explicit SoftCore(const CharmmLennardJonesForce& force)
        : method(force.getLJMethod()), potential(force.getSwitchingDistance(), force.getCutoffDistance()),
          reachSquared(force.getReach() * force.getReach()) {}

    /** Here the slope is dE/dr over r, which stays finite at r = 0. */
    Potential<double> operator()(double lambda, double rSquared, double a, double b) const {
        if (lambda == 0 || b == 0)
            return {0, 0};
        const double r4 = rSquared * rSquared, s6 = atLeast(r4 * rSquared + 0.5 * (1 - lambda) * a / b, 1e-72);
        const double sSquared = lambda == 1 ? rSquared : std::cbrt(s6);
        if (!(sSquared < reachSquared))
            return {0, 0};
        const Potential<double> pair = potential(method, sSquared, finiteRsqrt(sSquared), a, b);
        return {lambda * pair.energy, lambda * pair.slope * r4 / s6};
    }

private:
    const CharmmLennardJonesForce::LJMethod method;
    const SwitchedLennardJones<double> potential;
    const double reachSquared;
};

} // namespace CharmmPlugin::physics
