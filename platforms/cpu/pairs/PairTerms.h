#pragma once

// The two kinds of term that a PairSum computes.

#include "EwaldSplit.h"
#include "openmm/reference/SimTKOpenMMRealType.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"
#include <array>
#include <variant>

namespace CharmmPlugin {

/** Slopes are r dE/dr. */
using PairValue = physics::Potential<double>;

struct CoulombTerm {
    double constant;
    /** The direct part of the Ewald sum, or one of CHARMM's forms. */
    std::variant<EwaldSplit, physics::CoulombForm> form;
    std::vector<double> charges;
    /** Raised at each change of the parameters. */
    long version = 0;

    PairValue exactly(int i, int j, double rSquared) const {
        const double product = constant * charges[i] * charges[j], inverseR = physics::finiteRsqrt(rSquared);
        const auto* split = std::get_if<EwaldSplit>(&form);
        const PairValue unit =
            split == nullptr ? physics::CutoffCoulomb<double>(std::get<physics::CoulombForm>(form))(rSquared, inverseR)
                             : PairValue{inverseR - split->smoothEnergy(rSquared),
                                         rSquared * split->smoothForce(rSquared) - inverseR};
        return {product * unit.energy, product * unit.slope};
    }
};

struct LennardJonesTerm {
    struct Atom {
        double halfSigma, epsilonFactor;
        int type;

        Atom(double sigma, double epsilon, int type = 0)
            : halfSigma(sigma / 2), epsilonFactor(2 * std::sqrt(epsilon)), type(type) {}
    };

    CharmmLennardJonesForce::LJMethod method = CharmmLennardJonesForce::Truncated;
    double switchingDistance = 0, cutoffDistance = 0;
    std::vector<Atom> atoms;
    /** Empty without NBFIX. Otherwise as in PairSweep, with the rows that it points to. */
    std::vector<const float*> coefficientsOfType;
    std::vector<std::vector<float>> tables;
    long version = 0;

    /** A and B. */
    std::array<double, 2> coefficientsOf(const Atom& first, const Atom& second) const {
        if (const float* row = tables.empty() ? nullptr : coefficientsOfType[first.type])
            return {row[2L * second.type] / 12.0, row[2L * second.type + 1] / 6.0};
        const double sigma = first.halfSigma + second.halfSigma, sigma3 = sigma * sigma * sigma;
        const double b = first.epsilonFactor * second.epsilonFactor * sigma3 * sigma3;
        return {b * sigma3 * sigma3, b};
    }

    PairValue exactly(int i, int j, double rSquared) const {
        const auto [a, b] = coefficientsOf(atoms[i], atoms[j]);
        const physics::SwitchedLennardJones<double> potential(switchingDistance, cutoffDistance);
        return potential(method, rSquared, physics::finiteRsqrt(rSquared), a, b);
    }
};

/** Either may be null. */
struct PairTerms {
    const CoulombTerm* coulomb;
    const LennardJonesTerm* lennardJones;
};

} // namespace CharmmPlugin
