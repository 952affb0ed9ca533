#pragma once

#include "NonbondedImpl.h"
#include "openmmcharmm/internal/LennardJonesTables.h"

namespace CharmmPlugin {

/** Validates the force, and adds its dispersion correction on every platform. */
class LennardJonesImpl : public NonbondedImpl<CharmmLennardJonesForce> {
public:
    using Force = CharmmLennardJonesForce;
    using NonbondedImpl::NonbondedImpl;

protected:
    void parametersApplied() override {
        dispersionOfAll = getDispersionCoefficient(applied, true);
        dispersionOfRest = getDispersionCoefficient(applied, false);
    }

    double compute(OpenMM::ContextImpl& context, bool includeForces, bool includeEnergy) override {
        OpenMM::Vec3 a, b, c;
        context.getPeriodicBoxVectors(a, b, c);
        const double lambda = getLambda(context, applied);
        const double correction = (lambda * dispersionOfAll + (1 - lambda) * dispersionOfRest) / (a[0] * b[1] * c[2]);
        return correction + NonbondedImpl::compute(context, includeForces, includeEnergy);
    }

    void validate(const OpenMM::System& system) const override {
        const bool isTruncated = owner.getLJMethod() == Force::Truncated;
        validateCutoff(isTruncated, !isTruncated && owner.getLJMethod() != Force::PotentialShift);
        validateParticles(system);
        for (int i = 0; i < owner.getNumParticles(); i++)
            check("particle", i).refersTo("atom type", owner.getParticleTypes()[i], owner.getNumAtomTypes());
        std::set<std::pair<int, int>> seen;
        for (int i = 0; i < owner.getNumTypePairs(); i++) {
            const auto [low, high] = std::minmax(owner.getTypePairs()[i].type1, owner.getTypePairs()[i].type2);
            check("type pair", i).refersTo("atom type", high, owner.getNumAtomTypes());
            if (!seen.emplace(low, high).second)
                check("type pair", i).fail("atom types ", low, " and ", high, " already have a type pair");
        }
    }

    void requireOnlyParametersChanged() const override {
        if (!owner.hasSameSettings(applied))
            check().cannotUpdate("methods, cutoffs or the dispersion correction");
        if (owner.getExclusions() != applied.getExclusions() || owner.getNumAtomTypes() != applied.getNumAtomTypes())
            check().cannotUpdate("the exclusions or the number of atom types");
        requireSameAlchemy();
    }

private:
    double dispersionOfAll = 0, dispersionOfRest = 0;
};

} // namespace CharmmPlugin
