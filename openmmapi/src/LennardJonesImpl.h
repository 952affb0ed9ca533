#pragma once

#include "CharmmForceImpl.h"
#include "Check.h"
#include "openmm/System.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include <algorithm>

namespace CharmmPlugin {

/** Validates the force, and adds its dispersion correction on every platform. */
class LennardJonesImpl : public CharmmForceImpl<CharmmLennardJonesForce> {
public:
    using Force = CharmmLennardJonesForce;
    using CharmmForceImpl::CharmmForceImpl;
    static constexpr const char* ClassName = "CharmmLennardJonesForce";

    std::map<std::string, double> getDefaultParameters() override { return {}; }

protected:
    void parametersApplied() override { dispersionCoefficient = getDispersionCoefficient(applied); }

    double compute(OpenMM::ContextImpl& context, bool includeForces, bool includeEnergy) override {
        double correction = 0;
        if (applied.usesPeriodicBoundaryConditions()) {
            OpenMM::Vec3 a, b, c;
            context.getPeriodicBoxVectors(a, b, c);
            const double width = std::min({a[0], b[1], c[2]});
            if (width < 1.999999 * applied.getCutoffDistance())
                Check(ClassName).fail("the cutoff, ", applied.getCutoffDistance(),
                                      " nm, is more than half the width of the periodic box, ", width, " nm");
            correction = dispersionCoefficient / (a[0] * b[1] * c[2]);
        }
        return correction + CharmmForceImpl::compute(context, includeForces, includeEnergy);
    }

    void validate(const OpenMM::System& system) const override {
        validateSettings();
        if (owner.getNumParticles() != system.getNumParticles())
            Check(ClassName).fail("it has ", owner.getNumParticles(), " particles, but the System has ",
                                  system.getNumParticles());
        for (int i = 0; i < owner.getNumParticles(); i++)
            Check(ClassName, "particle", i).refersTo("atom type", owner.getParticleTypes()[i], owner.getNumAtomTypes());
        for (int i = 0; i < owner.getNumExclusions(); i++)
            for (const int particle : owner.getExclusions()[i])
                Check(ClassName, "exclusion", i).refersTo("particle", particle, owner.getNumParticles());
        std::set<std::pair<int, int>> seen;
        for (int i = 0; i < owner.getNumTypePairs(); i++) {
            const Check check(ClassName, "type pair", i);
            const auto [low, high] = std::minmax(owner.getTypePairs()[i].type1, owner.getTypePairs()[i].type2);
            check.refersTo("atom type", high, owner.getNumAtomTypes());
            if (!seen.emplace(low, high).second)
                check.fail("atom types ", low, " and ", high, " already have a type pair");
        }
    }

    void requireOnlyParametersChanged() const override {
        if (!owner.hasSameSettings(applied))
            Check(ClassName).cannotUpdate("methods, cutoffs or the dispersion correction");
        if (owner.getExclusions() != applied.getExclusions() || owner.getNumAtomTypes() != applied.getNumAtomTypes())
            Check(ClassName).cannotUpdate("the exclusions or the number of atom types");
    }

private:
    void validateSettings() const {
        const Check check(ClassName);
        const double inner = owner.getSwitchingDistance(), outer = owner.getCutoffDistance();
        const bool hasCutoff = owner.getNonbondedMethod() != Force::NoCutoff;
        if (hasCutoff && outer == 0)
            check.fail("the cutoff must be above 0");
        if (owner.getLJMethod() == Force::Truncated)
            return;
        if (!hasCutoff)
            check.fail("a switch or shift needs a cutoff, but the nonbonded method is NoCutoff");
        if (owner.getLJMethod() != Force::PotentialShift && !(inner > 0 && inner < outer))
            check.fail("a switch needs 0 < switching distance < cutoff, but they are ", inner, " and ", outer, " nm");
    }

    double dispersionCoefficient = 0;
};

} // namespace CharmmPlugin
