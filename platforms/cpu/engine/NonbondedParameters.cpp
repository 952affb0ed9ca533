#include "NonbondedParameters.h"
#include "openmm/OpenMMException.h"
#include <algorithm>

namespace CharmmPlugin {

NonbondedParameters::NonbondedParameters(const OpenMM::NonbondedForce& force)
    : particles(force.getNumParticles()), exceptions(force.getNumExceptions()), exceptionPairs(exceptions.size()),
      particleOffsets(force.getNumParticleParameterOffsets()),
      exceptionOffsets(force.getNumExceptionParameterOffsets()), mayInteract(exceptions.size()) {
    for (int i = 0; i < force.getNumParticles(); i++)
        force.getParticleParameters(i, particles[i].charge, particles[i].sigma, particles[i].epsilon);
    for (int i = 0; i < force.getNumExceptions(); i++) {
        auto& [charge, sigma, epsilon] = exceptions[i];
        force.getExceptionParameters(i, exceptionPairs[i][0], exceptionPairs[i][1], charge, sigma, epsilon);
        mayInteract[i] = charge != 0 || epsilon != 0;
    }
    for (int i = 0; i < force.getNumParticleParameterOffsets(); i++) {
        auto& [parameter, index, scales] = particleOffsets[i];
        force.getParticleParameterOffset(i, parameter, index, scales.charge, scales.sigma, scales.epsilon);
        contextValues[parameter] = 0;
    }
    for (int i = 0; i < force.getNumExceptionParameterOffsets(); i++) {
        auto& [parameter, index, scales] = exceptionOffsets[i];
        force.getExceptionParameterOffset(i, parameter, index, scales.charge, scales.sigma, scales.epsilon);
        contextValues[parameter] = 0;
        mayInteract.at(index) = true;
    }
}

void NonbondedParameters::update(const OpenMM::NonbondedForce& force) {
    const auto refuse = [](const std::string& change) {
        throw OpenMM::OpenMMException("updateParametersInContext: " + change + " has changed");
    };
    NonbondedParameters next(force);
    if (next.particles.size() != particles.size())
        refuse("The number of particles");
    const auto isSamePair = [](const auto& a, const auto& b) { return a == b || (a[0] == b[1] && a[1] == b[0]); };
    if (!std::equal(exceptionPairs.begin(), exceptionPairs.end(), next.exceptionPairs.begin(),
                    next.exceptionPairs.end(), isSamePair))
        refuse("The set of exceptions");
    for (std::size_t i = 0; i < exceptions.size(); i++)
        if (next.mayInteract[i] && !mayInteract[i])
            refuse("The set of non-excluded exceptions");
    const auto isSameOffset = [](const Offset& a, const Offset& b) {
        return a.parameter == b.parameter && a.index == b.index;
    };
    const auto areSame = [&](const std::vector<Offset>& a, const std::vector<Offset>& b) {
        return std::equal(a.begin(), a.end(), b.begin(), b.end(), isSameOffset);
    };
    if (!areSame(particleOffsets, next.particleOffsets) || !areSame(exceptionOffsets, next.exceptionOffsets))
        refuse("The set of parameter offsets");
    next.mayInteract = mayInteract;
    next.contextValues = contextValues;
    *this = std::move(next);
}

bool NonbondedParameters::follow(OpenMM::ContextImpl& context) {
    bool hasChanged = !isFollowing;
    for (auto& [name, value] : contextValues) {
        const double now = context.getParameter(name);
        hasChanged |= now != value;
        value = now;
    }
    isFollowing = true;
    return hasChanged;
}

std::vector<NonbondedParameters::Values> NonbondedParameters::withOffsets(std::vector<Values> values,
                                                                          const std::vector<Offset>& offsets) const {
    for (const auto& [parameter, index, scales] : offsets) {
        const double factor = contextValues.at(parameter);
        Values& one = values.at(index);
        one = {one.charge + factor * scales.charge, one.sigma + factor * scales.sigma,
               one.epsilon + factor * scales.epsilon};
    }
    return values;
}

} // namespace CharmmPlugin
