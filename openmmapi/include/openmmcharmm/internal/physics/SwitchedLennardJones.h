#pragma once

// E = A/r^12 - B/r^6 inside the cutoff b, and from the switching distance a:
//
//   PotentialSwitch   E S, with CHARMM's switch S
//   OpenMMSwitch      E (1 - 10 t^3 + 15 t^4 - 6 t^5), with t = (r - a)/(b - a)
//   ForceSwitch       A b^6 (r^-6 - b^-6)^2/(b^6 - a^6) - B b^3 (r^-3 - b^-3)^2/(b^3 - a^3),
//                     and below a, E - A/(ab)^6 + B/(ab)^3
//
// PotentialShift is E(r) - E(b) everywhere, and is also the form under PME. Slopes are r dE/dr.

#include "CharmmSwitch.h"
#include "openmmcharmm/CharmmLennardJonesForce.h"

namespace CharmmPlugin::physics {

struct LennardJonesForm {
    CharmmLennardJonesForce::LJMethod method;
    /** The cutoff may be infinite. */
    double switchingDistance, cutoffDistance;
};

inline LennardJonesForm formOf(const CharmmLennardJonesForce& force) {
    const bool hasMesh = force.getLJMethod() == CharmmLennardJonesForce::PME;
    return {hasMesh ? CharmmLennardJonesForce::PotentialShift : force.getLJMethod(), force.getSwitchingDistance(),
            force.getEffectiveCutoff()};
}

template <class Real>
struct SwitchedLennardJones {
    using Force = CharmmLennardJonesForce;

    /** The constants of a form that is not in use can be infinite. */
    SwitchedLennardJones(double a, double b)
        : charmmSwitch(a, b), inner(a), inverseWidth(1 / (b - a)), inverseOuterCubed(std::pow(b, -3.0)),
          inverseProductCubed(std::pow(a * b, -3.0)), repulsionGain(1 / (1 - std::pow(a / b, 6.0))),
          attractionGain(1 / (1 - std::pow(a / b, 3.0))), repulsionOffset(1 / (std::pow(b, 6.0) - std::pow(a, 6.0))),
          attractionOffset(1 / (b * b * b - a * a * a)) {}

    Potential<Real> operator()(Force::LJMethod method, const Real& rSquared, const Real& inverseR, const Real& a,
                               const Real& b) const {
        const Real inverse3 = inverseR * inverseR * inverseR, inverse6 = inverse3 * inverse3;
        if (method == Force::ForceSwitch) {
            const auto switched = rSquared > charmmSwitch.innerSquared;
            const Real gap3 = inverse3 - inverseOuterCubed, gap6 = inverse6 - inverseOuterCubed * inverseOuterCubed;
            // The two forms of the force cross at the switching distance.
            const Real repulsion = a * atMost(inverse6, repulsionGain * gap6);
            const Real attraction = b * atMost(inverse3, attractionGain * gap3);
            const Real offset = inverseProductCubed * (b - a * inverseProductCubed);
            return {select(switched, repulsion * gap6 - attraction * gap3,
                           repulsion * inverse6 - attraction * inverse3 + offset),
                    (attraction - (repulsion + repulsion) * inverse3) * inverse3 * Real(6)};
        }
        const Real repulsion = a * inverse6;
        const Potential<Real> plain{(repulsion - b) * inverse6, (Real(6) * b - Real(12) * repulsion) * inverse6};
        if (method == Force::Truncated)
            return plain;
        if (method == Force::PotentialShift) {
            const Real atCutoff = inverseOuterCubed * inverseOuterCubed;
            return {plain.energy - (a * atCutoff - b) * atCutoff, plain.slope};
        }
        return productOf(plain, switchOf(method, rSquared, inverseR));
    }

    /** The force alone, in the fewest operations, from 12 A and 6 B. */
    Real forceTimesR4(Force::LJMethod method, const Real& rSquared, const Real& inverseR, const Real& a12,
                      const Real& b6) const {
        const Real inverse3 = inverseR * inverseR * inverseR, inverse6 = inverse3 * inverse3;
        if (method == Force::ForceSwitch)
            return a12 * inverse3 * atMost(inverse6, repulsionGain * inverse6 - repulsionOffset) -
                   b6 * atMost(inverse3, attractionGain * inverse3 - attractionOffset);
        const Real repulsion = a12 * inverse6;
        if (method == Force::Truncated || method == Force::PotentialShift)
            return (repulsion - b6) * inverse3;
        const auto factor = switchOf(method, rSquared, inverseR);
        return ((repulsion - b6) * factor.energy - (repulsion * Real(1.0 / 12) - b6 * Real(1.0 / 6)) * factor.slope) *
               inverse3;
    }

    CharmmSwitch<Real> charmmSwitch;
    Real inner, inverseWidth;
    Real inverseOuterCubed, inverseProductCubed, repulsionGain, attractionGain, repulsionOffset, attractionOffset;

private:
    Potential<Real> switchOf(Force::LJMethod method, const Real& rSquared, const Real& inverseR) const {
        return method == Force::PotentialSwitch ? charmmSwitch(rSquared) : openmmSwitch(rSquared * inverseR);
    }

    Potential<Real> openmmSwitch(const Real& r) const {
        const Real t = atLeast(r - inner, Real(0)) * inverseWidth, bump = t - t * t;
        return {Real(1) + t * t * t * (Real(-10) + t * (Real(15) - Real(6) * t)),
                Real(-30) * inverseWidth * r * bump * bump};
    }
};

} // namespace CharmmPlugin::physics
