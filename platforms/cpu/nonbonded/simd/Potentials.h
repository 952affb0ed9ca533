#pragma once

// The terms of one atom with the atoms of an image.

#include "Halo.h"
#include "Round.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"
#include "simd/Groups.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** A RadialPolynomial with each coefficient in every lane. */
class Polynomial {
public:
    explicit Polynomial(const RadialPolynomial& source) : count(source.count > LeastTerms ? source.count : LeastTerms) {
        for (int power = 0; power < count; power++)
            coefficients[power] = Floats(power < source.count ? source.coefficients[source.count - 1 - power] : 0);
    }

    Round operator()(const Round& x) const {
        Round value(coefficients[count - 1]);
        for (int power = count - 2; power >= LeastTerms - 1; power--)
            value = value * x + Round(coefficients[power]);
        CHARMM_UNROLLED_FOR (done, LeastTerms - 1)
            value = value * x + Round(coefficients[LeastTerms - 2 - done]);
        return value;
    }

private:
    /** What the force needs at OpenMM's default tolerance. These steps are unrolled. */
    static constexpr int LeastTerms = 10;
    const int count;
    Floats coefficients[MaxPolynomialTerms];
};

/** For unit charges: the force over r, and the energy. */
struct CoulombRows {
    Round scale, energy;
};

class EwaldCoulomb {
public:
    explicit EwaldCoulomb(const PairSweep& sweep)
        : smoothForce(sweep.smoothForce), smoothEnergy(sweep.smoothEnergy), depthPerRSquared(2 / sweep.cutoffSquared) {}

    template <bool WantEnergy>
    CoulombRows compute(const Round& rSquared, const Round& inverseR) const {
        const Round depth = Round(1.0) - rSquared * Round(depthPerRSquared);
        return {inverseR * inverseR * inverseR - smoothForce(depth),
                WantEnergy ? inverseR - smoothEnergy(depth) : Round(0.0)};
    }

private:
    const Polynomial smoothForce, smoothEnergy;
    const Floats depthPerRSquared;
};

struct CharmmCoulomb {
    physics::CutoffCoulomb<Floats> potential;

    template <bool WantEnergy>
    CoulombRows compute(const Round& rSquared, const Round& inverseR) const {
        CoulombRows rows;
        CHARMM_UNROLLED_FOR (n, RowsPerRound) {
            const auto pair = potential(rSquared[n], inverseR[n]);
            rows.scale.rows[n] = -pair.slope * (inverseR[n] * inverseR[n]);
            rows.energy.rows[n] = pair.energy;
        }
        return rows;
    }
};

/** A and B of A/r^12 - B/r^6. */
struct Coefficients {
    Floats a, b;
};

/** The mixing rule in registers costs less than a look-up. */
struct Mixed {
    Floats halfSigma, epsilonFactor;

    Coefficients with(const Image& image) const {
        const Floats sigma = halfSigma + image.halfSigma, sigma3 = sigma * sigma * sigma, sigma6 = sigma3 * sigma3;
        const Floats b = epsilonFactor * image.epsilonFactor * sigma6;
        return {b * sigma6, b};
    }
};

/** For an atom whose type has an NBFIX. */
struct Tabulated {
    const float* coefficients;

    Coefficients with(const Image& image) const {
        const Columns values = loadColumns([&](int lane) { return coefficients + 2L * image.types[lane]; });
        return {values.of[0], values.of[1]};
    }
};

/** Method is an LJMethod, or a type that converts to one which the compiler knows. */
template <class Method, class Source>
struct LennardJones {
    const physics::SwitchedLennardJones<Floats>& potential;
    Method method;
    Source source;

    physics::Potential<Floats> operator()(const Image& image, Floats rSquared, Floats inverseR) const {
        const auto [a, b] = source.with(image);
        return potential(method, rSquared, inverseR, a, b);
    }
};

struct NoLennardJones {};

} // namespace CharmmPlugin::CHARMM_SIMD
