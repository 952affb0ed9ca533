#pragma once

#include "Engine.h"
#include "openmmcharmm/internal/NonbondedTables.h"

namespace CharmmPlugin {

class CoulombTerms : public ForceTerms {
public:
    using Force = CharmmCoulombForce;

    CoulombTerms(Engine& engine, const Force& force)
        : context(engine.context), force(force),
          pairs(engine.getPairSum(force.usesPeriodicBoundaryConditions(), force.getEffectiveCutoff(),
                                  force.getExclusions())),
          term{force.getCoulombConstant(), physics::formOf(force), {}} {}

    void updateParameters() { term.charges.clear(); }
    unsigned getGroups() const override { return 1U << force.getForceGroup(); }
    int countUsefulThreads() const override { return ThreadTeam::sizeForPairs(context); }
    double getEnergy() const override { return term.energy; }

    void compute(const Evaluation&) override {
        if (const double now = getLambda(context, force); now != lambda || term.charges.empty()) {
            lambda = now;
            term.charges = force.getCharges(lambda);
            term.version++;
        }
        pairs.request(term);
    }

private:
    OpenMM::ContextImpl& context;
    const Force& force;
    PairSum& pairs;
    CoulombTerm term;
    double lambda = 1;
};

} // namespace CharmmPlugin
