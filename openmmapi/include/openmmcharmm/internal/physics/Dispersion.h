#pragma once

// LJ-PME (Essmann et al., 1995; Wennberg et al., 2015). The mesh gives every pair and image -c1 c2 M(r), with
//
//   M(r) = [1 - exp(-x) (1 + x + x^2/2)]/r^6,   x = (beta r)^2.
//
// An excluded pair gets that back. A pair within the cutoff gets it back too, less its value there.

#include "AngleGeometry.h"

namespace CharmmPlugin::physics {

/** Which sum a mesh is for: that of 1/r, or that of -1/r^6. */
enum class LongRange { Coulomb, Dispersion };

/** M, and dM/dr over r. */
inline Potential<double> meshDispersion(double beta, double rSquared) {
    const double x = beta * beta * rSquared, decay = std::exp(-x), beta6 = std::pow(beta, 6);
    // The rest of the series of exp(x) from x^4 on, over x^4 exp(x).
    double rest = 0;
    if (x > 1)
        rest = (1 - decay * (1 + x * (1 + x * (0.5 + x / 6)))) / (x * x * x * x);
    else
        for (int n = 20; n >= 4; n--)
            rest = (rest * x + decay / 6) / n;
    return {beta6 * (decay / 6 + x * rest), -6 * beta6 * beta * beta * rest};
}

/** Twice the energy of a wave of unit amplitude, times the volume. The wave of length zero counts too. */
inline double dispersionInfluence(double beta, double waveNumberSquared) {
    const double x = Pi * std::sqrt(waveNumberSquared) / beta, rootPi = std::sqrt(Pi);
    return -Pi * rootPi * beta * beta * beta / 3 *
           ((1 - 2 * x * x) * std::exp(-x * x) + 2 * rootPi * x * x * x * std::erfc(x));
}

} // namespace CharmmPlugin::physics
