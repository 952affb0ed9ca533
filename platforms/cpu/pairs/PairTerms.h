#pragma once

// The two kinds of term that a PairSum computes.

#include "EwaldSplit.h"
#include "openmm/reference/SimTKOpenMMRealType.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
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
    /** In the last evaluation that asked for it. */
    double energy = 0;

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
    physics::LennardJonesForm form{};
    LennardJonesCoefficients coefficients;
    /** Of each atom. */
    std::vector<int> types;
    /** Null without LJ-PME. */
    const EwaldSplit* split = nullptr;
    long version = 0;
    double energy = 0;

    PairValue exactly(int i, int j, double rSquared) const {
        const auto [a, b] = coefficients(types[i], types[j]);
        const physics::SwitchedLennardJones<double> potential(form.switchingDistance, form.cutoffDistance);
        const PairValue pair = potential(form.method, rSquared, physics::finiteRsqrt(rSquared), a, b);
        if (split == nullptr)
            return pair;
        const auto& kinds = coefficients.getTypes();
        const double product = kinds[types[i]].meshCoefficient * kinds[types[j]].meshCoefficient;
        return {pair.energy + product * (split->smoothEnergy(rSquared) - split->smoothEnergy(split->cutoffSquared)),
                pair.slope - product * rSquared * split->smoothForce(rSquared)};
    }
};

/** What one pass computes. Either may be null. */
struct PairTerms {
    CoulombTerm* coulomb;
    LennardJonesTerm* lennardJones;
};

} // namespace CharmmPlugin
