#pragma once

// The 1-4 pair of a dihedral. These forms hold at every distance: nothing is switched or cut off.
//
//   Lennard-Jones        4 epsilon [(sigma/r)^12 - (sigma/r)^6]
//   ForceSwitch adds     -4 epsilon [sigma^12/(ab)^6 - sigma^6/(ab)^3]
//   PlainCoulomb         Q/r
//   ForceShift           (Q/r) (1 - r/c)^2
//   Shift                (Q/r) (1 - r^2/c^2)^2
//   DistanceDielectric   Q (0.1 nm)/r^2
//
// Slopes are r dE/dr, which needs no further root.

#include "Vector3.h"
#include "openmmcharmm/CharmmDihedralForce.h"

namespace CharmmPlugin::physics {

template <class Real>
Potential<Real> lennardJones(const Real& inverseRSquared, const Real& sigmaSquared, const Real& fourEpsilon) {
    const Real ratio2 = sigmaSquared * inverseRSquared, ratio6 = ratio2 * ratio2 * ratio2;
    const Real attraction = fourEpsilon * ratio6;
    return {attraction * (ratio6 - Real(1)), attraction * (Real(6) - Real(12) * ratio6)};
}

/** The constant that the force's method adds to the Lennard-Jones energy of a pair. */
inline double lennardJonesOffset(const CharmmDihedralForce& force, double sigmaSquared, double fourEpsilon) {
    if (force.getLJMethod() == CharmmDihedralForce::PlainLJ)
        return 0;
    const double ab = force.getLJSwitchingDistance() * force.getLJCutoffDistance();
    return -lennardJones(1 / ab, sigmaSquared, fourEpsilon).energy;
}

template <class Real>
Potential<Real> coulomb(CharmmDihedralForce::CoulombMethod method, const Span<Real>& r, const Real& q,
                        const Real& inverseCutoff) {
    const Real plain = q * r.inverseLength;
    switch (method) {
    case CharmmDihedralForce::ForceShift: {
        const Real x = r.length() * inverseCutoff, rest = Real(1) - x;
        return {plain * rest * rest, -plain * rest * (Real(1) + x)};
    }
    case CharmmDihedralForce::Shift: {
        const Real x2 = r.squaredLength * inverseCutoff * inverseCutoff, rest = Real(1) - x2;
        return {plain * rest * rest, -plain * rest * (Real(1) + Real(3) * x2)};
    }
    case CharmmDihedralForce::DistanceDielectric: {
        const Real energy = plain * r.inverseLength * Real(0.1);
        return {energy, Real(-2) * energy};
    }
    default:
        return {plain, -plain};
    }
}

/** 1/c, or 0 if the force has no Coulomb cutoff. */
inline double inverseCoulombCutoff(const CharmmDihedralForce& force) {
    return force.getCoulombCutoffDistance() > 0 ? 1 / force.getCoulombCutoffDistance() : 0;
}

} // namespace CharmmPlugin::physics
