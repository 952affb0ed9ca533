#pragma once

#include "HostContext.h"
#include "openmmcharmm/internal/CharmmKernel.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/NonbondedTables.h"
#include "openmmcharmm/internal/physics/SoftCore.h"

namespace CharmmPlugin {

class ReferenceLennardJones : public Calculation {
public:
    using Force = CharmmLennardJonesForce;

    ReferenceLennardJones(OpenMM::ContextImpl& context, const Force& force)
        : context(context), force(force), host(context, force.usesPeriodicBoundaryConditions()),
          excluded(getExcludedParticles(force)), isAlchemical(getAlchemicalFlags(force)),
          potential(physics::formOf(force)), coefficients(force) {}

    void updateParameters() override { coefficients = LennardJonesCoefficients(force); }

    double execute(bool, bool) override {
        const double lambda = getLambda(context, force);
        double energy = 0;
        host.pairsOf(force).forEach(excluded, [&](int i, int j, const Vector& d) {
            energy += addPair(i, j, d, force.scalesPairOf(isAlchemical[i] + isAlchemical[j]) ? lambda : 1);
        });
        return energy;
    }

private:
    double addPair(int i, int j, const Vector& d, double lambda) const {
        const auto& types = force.getParticleTypes();
        const auto [a, b] = coefficients(types[i], types[j]);
        if (b == 0)
            return 0;
        const auto pair = potential(lambda, dot(d, d), a, b);
        host.addForcePair(i, j, d * -pair.slope);
        return pair.energy;
    }

    OpenMM::ContextImpl& context;
    const Force& force;
    const HostContext host;
    const std::vector<std::set<int>> excluded;
    const std::vector<char> isAlchemical;
    const physics::SoftCore<double> potential;
    LennardJonesCoefficients coefficients;
};

} // namespace CharmmPlugin
