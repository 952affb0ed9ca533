#pragma once

#include "HostContext.h"
#include "NearbyPairs.h"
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
          potential(physics::formOf(force)), coefficients(getCoefficients(force)) {}

    void updateParameters() override { coefficients = getCoefficients(force); }

    double execute(bool, bool) override {
        const double lambda = getLambda(context, force);
        double energy = 0;
        NearbyPairs(host, force).forEach([&](int i, int j) {
            if (excluded[i].count(j) == 0)
                energy += addPair(i, j, force.scalesPairOf(isAlchemical[i] + isAlchemical[j]) ? lambda : 1);
        });
        return energy;
    }

private:
    double addPair(int i, int j, double lambda) const {
        const auto& types = force.getParticleTypes();
        const auto [a, b] = coefficients[types[i] * force.getTypes().size() + types[j]];
        if (b == 0)
            return 0;
        const Vector d = host.between(i, j);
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
    std::vector<std::array<double, 2>> coefficients;
};

} // namespace CharmmPlugin
