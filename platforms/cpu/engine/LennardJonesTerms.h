#pragma once

#include "DispersionSum.h"
#include "alchemy/AlchemicalPairs.h"
#include "openmmcharmm/internal/NonbondedTables.h"
#include <optional>

namespace CharmmPlugin {

class LennardJonesTerms : public ForceTerms {
public:
    using Force = CharmmLennardJonesForce;

    LennardJonesTerms(Engine& engine, const Force& force)
        : context(engine.context), force(force),
          pairs(engine.getPairSum(force.usesPeriodicBoundaryConditions(), force.getEffectiveCutoff(),
                                  force.getExclusions())) {
        term.form = physics::formOf(force);
        if (force.getLJMethod() == Force::PME) {
            const auto [beta, sizes] = force.chooseMesh(context.getSystem());
            dispersion.emplace(context, term, beta, sizes, force.getExclusions(), true);
        }
        updateParameters();
        if (force.hasSoftCore())
            alchemicalPairs.emplace(context, force, term.coefficients, pairs.getRules().exclusions);
    }

    void updateParameters() {
        // The pair kernel gives a particle with a soft core no well, as AlchemicalPairs has its pairs.
        term.coefficients = LennardJonesCoefficients(force, force.hasSoftCore() ? 0 : lambda, lambda);
        term.types = getScaledTypes(force);
        term.version++;
        if (dispersion)
            dispersion->update();
    }

    unsigned getGroups() const override { return 1U << force.getForceGroup(); }
    int countUsefulThreads() const override { return ThreadTeam::sizeForPairs(context); }
    double getEnergy() const override { return term.energy + otherEnergy; }

    void compute(const Evaluation& evaluation) override {
        const double now = getLambda(context, force);
        if (std::exchange(lambda, now) != now && (dispersion || !alchemicalPairs))
            updateParameters();
        pairs.request(term);
        otherEnergy = alchemicalPairs ? alchemicalPairs->compute(lambda, evaluation.team) : 0;
        if (dispersion)
            otherEnergy += dispersion->computeExclusions(evaluation) + dispersion->computeMesh(evaluation);
    }

private:
    OpenMM::ContextImpl& context;
    const Force& force;
    PairSum& pairs;
    LennardJonesTerm term;
    std::optional<DispersionSum> dispersion;
    std::optional<AlchemicalPairs> alchemicalPairs;
    double lambda = 1, otherEnergy = 0;
};

} // namespace CharmmPlugin
