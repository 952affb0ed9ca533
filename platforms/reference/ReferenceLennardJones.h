#pragma once

#include "HostContext.h"
#include "openmmcharmm/internal/CharmmKernel.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/NonbondedTables.h"
#include "openmmcharmm/internal/physics/Dispersion.h"
#include "openmmcharmm/internal/physics/SoftCore.h"

namespace CharmmPlugin {

class ReferenceLennardJones : public Calculation {
public:
    using Force = CharmmLennardJonesForce;

    ReferenceLennardJones(OpenMM::ContextImpl& context, const Force& force)
        : context(context), force(force), host(context, force.usesPeriodicBoundaryConditions()),
          excluded(getExcludedParticles(force)), isAlchemical(getAlchemicalFlags(force)),
          potential(physics::formOf(force)),
          beta(force.getLJMethod() == Force::PME ? force.chooseMesh(context.getSystem()).alpha : 0) {}

    void updateParameters() override {}

    double execute(bool, bool) override {
        const double lambda = getLambda(context, force);
        const LennardJonesCoefficients coefficients(force, force.hasSoftCore() ? 1 : lambda, lambda);
        const std::vector<int> types = getScaledTypes(force);
        const std::vector<double> onMesh = coefficients.getMeshCoefficients(types);
        const double shift =
            beta > 0 ? physics::meshDispersion(beta, force.getEffectiveCutoff() * force.getEffectiveCutoff()).energy
                     : 0;
        double energy = 0;
        host.pairsOf(force).forEach(excluded, [&](int i, int j, const Vector& d) {
            const double share = force.softensPairOf(isAlchemical[i] + isAlchemical[j]) ? lambda : 1;
            energy += addPair(i, j, d, coefficients(types[i], types[j]), share);
            energy += takeBackFromMesh(i, j, d, onMesh[i] * onMesh[j], shift);
        });
        for (int i = 0; i < force.getNumParticles() && beta > 0; i++)
            for (const int j : excluded[i])
                energy += j > i ? takeBackFromMesh(i, j, host.between(i, j), onMesh[i] * onMesh[j], 0) : 0;
        return energy;
    }

private:
    double addPair(int i, int j, const Vector& d, const LennardJonesCoefficients::Pair& values, double lambda) const {
        if (values[1] == 0)
            return 0;
        const auto pair = potential(lambda, dot(d, d), values[0], values[1]);
        host.addForcePair(i, j, d * -pair.slope);
        return pair.energy;
    }

    double takeBackFromMesh(int i, int j, const Vector& d, double product, double shift) const {
        if (product == 0)
            return 0;
        const auto pair = physics::meshDispersion(beta, dot(d, d));
        host.addForcePair(i, j, d * (-product * pair.slope));
        return product * (pair.energy - shift);
    }

    OpenMM::ContextImpl& context;
    const Force& force;
    const HostContext host;
    const std::vector<std::set<int>> excluded;
    const std::vector<char> isAlchemical;
    const physics::SoftCore<double> potential;
    /** Zero without PME. */
    const double beta;
};

} // namespace CharmmPlugin
