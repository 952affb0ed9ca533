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

    /** Real is Floats or Round. */
    template <class Real>
    Real operator()(const Real& x) const {
        Real value(coefficients[count - 1]);
        for (int power = count - 2; power >= LeastTerms - 1; power--)
            value = value * x + Real(coefficients[power]);
        CHARMM_UNROLLED_FOR (done, LeastTerms - 1)
            value = value * x + Real(coefficients[LeastTerms - 2 - done]);
        return value;
    }

private:
    /** What the force needs at OpenMM's default tolerance. These steps are unrolled. */
    static constexpr int LeastTerms = 11;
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

/** For an atom of one of the common kinds. */
struct Common {
    long kind;

    Coefficients with(const Image& image) const { return {image.common[kind].a.lanes, image.common[kind].b.lanes}; }
};

/** The mixing rule in registers costs less than a look-up. */
struct Mixed {
    Floats halfRmin, epsilonFactor;

    Coefficients with(const Image& image) const {
        const Floats rmin = halfRmin + image.halfRmin, rmin3 = rmin * rmin * rmin, rmin6 = rmin3 * rmin3;
        const Floats b = epsilonFactor * image.epsilonFactor * rmin6;
        return {b * rmin6, b};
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

    Floats energy(const Image& image, Floats rSquared, Floats inverseR) const {
        const auto [a, b] = source.with(image);
        return potential(method, rSquared, inverseR, a * Floats(1.0 / 12), b * Floats(1.0 / 6)).energy;
    }

    /** The force times r^4. */
    Floats push(const Image& image, Floats rSquared, Floats inverseR) const {
        const auto [a, b] = source.with(image);
        return potential.forceTimesR4(method, rSquared, inverseR, a, b);
    }
};

struct NoLennardJones {};

} // namespace CharmmPlugin::CHARMM_SIMD
