#pragma once

// Reciprocal space holds erf(alpha r)/r of each pair. That is smooth in r^2, so within the cutoff one polynomial gives
// it, with no division. So do a few cubics, which are cheaper where a table of them fits in registers. The
// same holds for LJ-PME's M(r).

#include "BlockWork.h"
#include "openmmcharmm/internal/physics/Dispersion.h"
#include <vector>

namespace CharmmPlugin {

class EwaldSplit {
public:
    EwaldSplit(double alpha, double cutoff, physics::LongRange sum = physics::LongRange::Coulomb);

    /** Above this, the polynomials lose digits. An ewaldErrorTolerance of 1e-10 stays below. */
    static constexpr double MaxAlphaTimesCutoff = 5;

    /** erf(alpha r)/r, or M(r). */
    double smoothEnergy(double rSquared) const;
    /** Minus its derivative, over r. */
    double smoothForce(double rSquared) const;

    RadialPolynomial energyPolynomial() const { return view(energyCoefficients); }
    RadialPolynomial forcePolynomial() const { return view(forceCoefficients); }

    /** Null if it would be less exact than the polynomial, relative to the force of a pair. */
    const EwaldTable* forceTable() const { return isTableExact ? &table : nullptr; }

    const double alpha, cutoffSquared;

private:
    static RadialPolynomial view(const std::vector<float>& values) {
        return {values.data(), static_cast<int>(values.size())};
    }

    void fitTable();

    const bool isDispersion;
    std::vector<float> energyCoefficients, forceCoefficients;
    EwaldTable table{};
    bool isTableExact = true;
};

} // namespace CharmmPlugin
