#pragma once

#include "HostContext.h"
#include "NearbyPairs.h"
#include "openmmcharmm/internal/CharmmKernel.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"

namespace CharmmPlugin {

class ReferenceLennardJones : public Calculation {
public:
    using Force = CharmmLennardJonesForce;

    ReferenceLennardJones(OpenMM::ContextImpl& context, const Force& force)
        : force(force), host(context, force.usesPeriodicBoundaryConditions()), excluded(getExcludedParticles(force)),
          potential(force.getSwitchingDistance(), force.getCutoffDistance()), coefficients(getCoefficients(force)) {}

    void updateParameters() override { coefficients = getCoefficients(force); }

    double execute(bool, bool) override {
        double energy = 0;
        const bool hasCutoff = force.getNonbondedMethod() != Force::NoCutoff;
        NearbyPairs(host, hasCutoff ? force.getCutoffDistance() : HUGE_VAL).forEach([&](int i, int j) {
            energy += excluded[i].count(j) == 0 ? addPair(i, j) : 0;
        });
        return energy;
    }

private:
    double addPair(int i, int j) const {
        const auto& types = force.getParticleTypes();
        const auto [a, b] = coefficients[types[i] * force.getTypes().size() + types[j]];
        const physics::Span<double> r(host.between(i, j));
        const auto pair = potential(force.getLJMethod(), r.squaredLength, r.inverseLength, a, b);
        host.addForcePair(i, j, r.vector * (-pair.slope * r.inverseLength * r.inverseLength));
        return pair.energy;
    }

    const Force& force;
    const HostContext host;
    const std::vector<std::set<int>> excluded;
    const physics::SwitchedLennardJones<double> potential;
    std::vector<std::array<double, 2>> coefficients;
};

} // namespace CharmmPlugin
