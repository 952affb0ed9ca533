#pragma once

#include "HostContext.h"
#include "openmmcharmm/internal/CharmmKernel.h"
#include "openmmcharmm/internal/NonbondedTables.h"
#include "openmmcharmm/internal/physics/CutoffCoulomb.h"

namespace CharmmPlugin {

class ReferenceCoulomb : public Calculation {
public:
    using Force = CharmmCoulombForce;

    ReferenceCoulomb(OpenMM::ContextImpl& context, const Force& force)
        : context(context), force(force), host(context, force.usesPeriodicBoundaryConditions()),
          excluded(getExcludedParticles(force)), potential(physics::formOf(force)) {}

    void updateParameters() override {}

    double execute(bool, bool) override {
        const std::vector<double> charges = force.getCharges(getLambda(context, force));
        double energy = 0;
        host.pairsOf(force).forEach(excluded, [&](int i, int j, const Vector& d) {
            const physics::Span<double> r(d);
            const auto pair = potential(r.squaredLength, r.inverseLength);
            const double product = force.getCoulombConstant() * charges[i] * charges[j];
            host.addForcePair(i, j, r.vector * (-product * pair.slope * r.inverseLength * r.inverseLength));
            energy += product * pair.energy;
        });
        return energy;
    }

private:
    OpenMM::ContextImpl& context;
    const Force& force;
    const HostContext host;
    const std::vector<std::set<int>> excluded;
    const physics::CutoffCoulomb<double> potential;
};

} // namespace CharmmPlugin
