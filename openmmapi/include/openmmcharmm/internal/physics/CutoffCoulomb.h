#pragma once

// E = 1/r for two unit charges, or (0.1 nm)/r^2 with a distance-dependent dielectric, inside the cutoff b:
//
//   ForceShift        E (1 - r/b)^2
//   Shift             E (1 - r^2/b^2)^2
//   PotentialSwitch   E S, with CHARMM's switch S from a to b
//   ForceSwitch       the integral of S/r^2 from r to b
//
// Slopes are r dE/dr.

#include "CharmmSwitch.h"
#include "openmmcharmm/CharmmCoulombForce.h"

namespace CharmmPlugin::physics {

struct CoulombForm {
    CharmmCoulombForce::CoulombMethod method;
    bool hasDistanceDielectric;
    double switchingDistance, cutoffDistance;
};

inline CoulombForm formOf(const CharmmCoulombForce& force) {
    return {force.getCoulombMethod(), force.getUseDistanceDielectric(), force.getSwitchingDistance(),
            force.getCutoffDistance()};
}

template <class Real>
struct CutoffCoulomb {
    using Force = CharmmCoulombForce;

    /** The constants of a form that is not in use can be infinite. */
    explicit CutoffCoulomb(const CoulombForm& form)
        : CutoffCoulomb(form, form.switchingDistance, form.cutoffDistance) {}

    Potential<Real> operator()(const Real& rSquared, const Real& inverseR) const {
        if (method == Force::ForceShift) {
            const Real linear = rSquared * inverseR * inverseOuterSquared;
            return {inverseR + linear - twoOverOuter, linear - inverseR};
        }
        if (method == Force::ForceSwitch)
            return {select(rSquared > charmmSwitch.innerSquared, switchedEnergy(rSquared * inverseR, inverseR),
                           inverseR + innerOffset),
                    -inverseR * charmmSwitch(rSquared).energy};
        const Real energy = hasDistanceDielectric ? Real(0.1) * inverseR * inverseR : inverseR;
        const Potential<Real> plain{energy, hasDistanceDielectric ? Real(-2) * energy : -energy};
        if (method == Force::Truncated)
            return plain;
        if (method == Force::PotentialSwitch)
            return productOf(plain, charmmSwitch(rSquared));
        const Real gone = rSquared * inverseOuterSquared, left = Real(1) - gone;
        return productOf(plain, {left * left, Real(-4) * gone * left});
    }

    Force::CoulombMethod method;
    bool hasDistanceDielectric;
    CharmmSwitch<Real> charmmSwitch;
    Real outer, twoOverOuter, inverseOuterSquared, innerOffset;
    /** See switchedEnergy(). */
    Real series[4];

private:
    CutoffCoulomb(const CoulombForm& form, double a, double b)
        : method(form.method), hasDistanceDielectric(form.hasDistanceDielectric), charmmSwitch(a, b), outer(b),
          twoOverOuter(2 / b), inverseOuterSquared(1 / (b * b)) {
        const double width = b * b - a * a, scale = std::pow(width, -3.0);
        const double terms[] = {4 * b * width, -width - 4 * b * b, 2.4 * b, -0.4};
        double atInner = 0;
        for (int n = 0; n < 4; n++) {
            series[n] = Real(scale * terms[n]);
            atInner += scale * terms[n] * std::pow(b - a, n + 3);
        }
        innerOffset = Real((atInner - 1) / a);
    }

    /** r E is a polynomial. In powers of b - r its terms do not cancel, which floats need. */
    Real switchedEnergy(const Real& r, const Real& inverseR) const {
        const Real t = outer - r;
        return inverseR * t * t * t * (series[0] + t * (series[1] + t * (series[2] + t * series[3])));
    }
};

} // namespace CharmmPlugin::physics
