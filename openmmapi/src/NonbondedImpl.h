#pragma once

#include "CharmmForceImpl.h"
#include "Check.h"
#include "openmm/System.h"
#include "openmmcharmm/internal/NonbondedTables.h"
#include <algorithm>

namespace CharmmPlugin {

/** The checks that every CharmmNonbondedForce needs. */
template <class ForceType>
class NonbondedImpl : public CharmmForceImpl<ForceType> {
public:
    using CharmmForceImpl<ForceType>::CharmmForceImpl;

    std::map<std::string, double> getDefaultParameters() override {
        if (owner.getNumGlobalParameters() == 0)
            return {};
        return {{owner.getAlchemicalParameter(), owner.getGlobalParameterDefaultValue(0)}};
    }

protected:
    using CharmmForceImpl<ForceType>::applied;
    using CharmmForceImpl<ForceType>::owner;

    Check check(const char* term = nullptr, int index = 0) const { return Check(owner.getClassName(), term, index); }

    double compute(OpenMM::ContextImpl& context, bool includeForces, bool includeEnergy) override {
        if (applied.usesPeriodicBoundaryConditions()) {
            OpenMM::Vec3 a, b, c;
            context.getPeriodicBoxVectors(a, b, c);
            const double width = std::min({a[0], b[1], c[2]});
            if (width < 1.999999 * applied.getCutoffDistance())
                check().fail("the cutoff, ", applied.getCutoffDistance(),
                             " nm, is more than half the width of the periodic box, ", width, " nm");
        }
        check().between(applied.getAlchemicalParameter().c_str(), getLambda(context, applied), 0.0,
                        applied.getLargestLambda());
        return CharmmForceImpl<ForceType>::compute(context, includeForces, includeEnergy);
    }

    void validateParticles(const OpenMM::System& system) const {
        if (owner.getNumParticles() != system.getNumParticles())
            check().fail("it has ", owner.getNumParticles(), " particles, but the System has ",
                         system.getNumParticles());
        for (int i = 0; i < owner.getNumExclusions(); i++)
            for (const int particle : owner.getExclusions()[i])
                check("exclusion", i).refersTo("particle", particle, owner.getNumParticles());
        if (owner.getNumAlchemicalParticles() > 0 && owner.getAlchemicalParameter().empty())
            check().fail("it has alchemical particles, but no alchemical parameter");
        std::set<int> seen;
        for (int i = 0; i < owner.getNumAlchemicalParticles(); i++) {
            const int particle = owner.getAlchemicalParticle(i);
            check("alchemical particle", i).refersTo("particle", particle, owner.getNumParticles());
            if (!seen.insert(particle).second)
                check("alchemical particle", i).fail("particle ", particle, " is repeated");
        }
    }

    void validateCutoff(bool isTruncated, bool isSwitched) const {
        const double inner = owner.getSwitchingDistance(), outer = owner.getCutoffDistance();
        const bool hasCutoff = owner.getNonbondedMethod() != ForceType::NoCutoff;
        if (hasCutoff && outer == 0)
            check().fail("the cutoff must be above 0");
        if (!isTruncated && !hasCutoff)
            check().fail("a switch or shift needs a cutoff, but the nonbonded method is NoCutoff");
        if (isSwitched && !(inner > 0 && inner < outer))
            check().fail("a switch needs 0 < switching distance < cutoff, but they are ", inner, " and ", outer, " nm");
    }

    void requireSameAlchemy() const {
        if (owner.getAlchemicalParticles() != applied.getAlchemicalParticles() ||
            owner.getAlchemicalParameter() != applied.getAlchemicalParameter())
            check().cannotUpdate("the alchemical particles or their parameter");
    }
};

} // namespace CharmmPlugin
