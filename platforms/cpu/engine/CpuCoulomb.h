#pragma once

#include "Fusion.h"
#include "openmmcharmm/internal/CharmmKernel.h"
#include "openmmcharmm/internal/NonbondedTables.h"

namespace CharmmPlugin {

class CpuCoulomb : public Calculation {
public:
    using Force = CharmmCoulombForce;

    CpuCoulomb(OpenMM::ContextImpl& context, const Force& force)
        : context(context), force(force), term{force.getCoulombConstant(), physics::formOf(force), {}},
          pairs(context, force.usesPeriodicBoundaryConditions(), force.getReach(),
                Exclusions(force.getNumParticles(), force.getExclusions())),
          fusion(Fusion::of(context)) {
        fusion->offer({&pairs, force.getForceGroup(), [] { return true; }});
    }

    double execute(bool includeForces, bool includeEnergy) override {
        if (const double now = getLambda(context, force); now != lambda || term.charges.empty()) {
            lambda = now;
            term.charges = force.getCharges(lambda);
            term.version++;
        }
        return pairs.compute({&term, fusion->findPartnerOf(pairs)}, includeForces, includeEnergy, Workers(context));
    }

    void updateParameters() override { term.charges.clear(); }

private:
    OpenMM::ContextImpl& context;
    const Force& force;
    double lambda = 1;
    CoulombTerm term;
    PairSum pairs;
    const std::shared_ptr<Fusion> fusion;
};

} // namespace CharmmPlugin
