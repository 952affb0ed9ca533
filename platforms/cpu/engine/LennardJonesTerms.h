#pragma once

#include "Engine.h"
#include "alchemy/AlchemicalPairs.h"
#include "openmmcharmm/internal/NonbondedTables.h"
#include <optional>

namespace CharmmPlugin {

class LennardJonesTerms : public ForceTerms {
public:
    using Force = CharmmLennardJonesForce;

    LennardJonesTerms(Engine& engine, const Force& force)
        : context(engine.context), force(force),
          pairs(engine.getPairSum(force.usesPeriodicBoundaryConditions(), force.getReach(), force.getExclusions())) {
        term.form = physics::formOf(force);
        updateParameters();
        if (force.getNumAlchemicalParticles() > 0)
            alchemicalPairs.emplace(context, force, term.coefficients, pairs.getRules().exclusions);
    }

    void updateParameters() {
        term.coefficients = LennardJonesCoefficients(force);
        term.types = force.getParticleTypes();
        // The pair kernel sees alchemical particles as one more type, which interacts with nothing.
        const int inert = term.coefficients.addType(0, 0);
        for (const int particle : force.getAlchemicalParticles())
            term.types[particle] = inert;
        term.version++;
    }

    unsigned getGroups() const override { return 1U << force.getForceGroup(); }
    int countUsefulThreads() const override { return Team::sizeForPairs(context); }
    double getEnergy() const override { return term.energy + alchemicalEnergy; }

    void compute(const Evaluation& evaluation) override {
        pairs.request(term);
        if (alchemicalPairs)
            alchemicalEnergy = alchemicalPairs->compute(getLambda(context, force), evaluation.team);
    }

private:
    OpenMM::ContextImpl& context;
    const Force& force;
    PairSum& pairs;
    LennardJonesTerm term;
    std::optional<AlchemicalPairs> alchemicalPairs;
    double alchemicalEnergy = 0;
};

} // namespace CharmmPlugin
