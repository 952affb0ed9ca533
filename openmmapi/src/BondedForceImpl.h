#pragma once

#include "CharmmForceImpl.h"
#include "Check.h"
#include "openmm/System.h"
#include "openmmcharmm/CharmmAngleForce.h"

namespace CharmmPlugin {

/** The scale parameters of a force with their default values. Throws if they are inconsistent. */
std::map<std::string, double> getScaleDefaults(const CharmmBondedForce& force);

/** The Impl of a force whose terms are chains of particles, each with a type. */
template <class ForceType>
class BondedForceImpl : public CharmmForceImpl<ForceType> {
public:
    using CharmmForceImpl<ForceType>::CharmmForceImpl;

    std::map<std::string, double> getDefaultParameters() override { return getScaleDefaults(applied); }

    std::vector<std::pair<int, int>> getBondedParticles() const override {
        std::vector<std::pair<int, int>> bonds;
        for (const auto& term : applied.getTerms()) {
            if (!applied.getReplacesStandardForces()) {
                for (std::size_t i = 1; i < term.particles.size(); i++)
                    bonds.emplace_back(term.particles[i - 1], term.particles[i]);
            } else if constexpr (std::is_same_v<ForceType, CharmmAngleForce>) {
                if (applied.getTypes()[term.type].kUB != 0)
                    bonds.emplace_back(term.particles[0], term.particles[2]);
            }
        }
        return bonds;
    }

protected:
    using CharmmForceImpl<ForceType>::owner;
    using CharmmForceImpl<ForceType>::applied;

    void validate(const OpenMM::System& system) const override {
        getScaleDefaults(owner);
        const auto& terms = owner.getTerms();
        for (std::size_t i = 0; i < terms.size(); i++) {
            checkTerm(i).refersTo("type", terms[i].type, owner.getTypes().size());
            for (const int particle : terms[i].particles)
                checkTerm(i).refersTo("particle", particle, system.getNumParticles());
        }
    }

    void requireOnlyParametersChanged() const override {
        const Check check(owner.getClassName());
        if (!owner.hasSameSettings(applied))
            check.cannotUpdate("methods, cutoffs, constants, scale parameters or periodicity");
        if (owner.getTerms().size() != applied.getTerms().size())
            check.cannotUpdate("the number of terms");
        for (std::size_t i = 0; i < owner.getTerms().size(); i++)
            if (owner.getTerms()[i].particles != applied.getTerms()[i].particles)
                checkTerm(i).cannotUpdate("the particles of a term");
    }

private:
    Check checkTerm(std::size_t index) const {
        return Check(owner.getClassName(), ForceType::TermName, static_cast<long long>(index));
    }
};

} // namespace CharmmPlugin
