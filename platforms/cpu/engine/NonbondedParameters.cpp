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
        if (index < 0 || index >= force.getNumExceptions())
            throw OpenMM::OpenMMException("NonbondedForce: An offset has an illegal exception index");
        mayInteract[index] = true;
    }
    excludedPairs = exceptionPairs;
}

void NonbondedParameters::update(const OpenMM::NonbondedForce& force) {
    const auto refuse = [](const std::string& change) {
        throw OpenMM::OpenMMException("updateParametersInContext: " + change + " has changed");
    };
    NonbondedParameters next(force);
    if (next.particles.size() != particles.size())
        refuse("The number of particles");
    const auto countInteracting = [](const std::vector<bool>& flags, std::size_t first) {
        return std::count(flags.begin() + static_cast<long>(std::min(first, flags.size())), flags.end(), true);
    };
    if (countInteracting(mayInteract, next.exceptions.size()) > 0)
        refuse("The number of non-excluded exceptions");
    for (std::size_t i = 0; i < next.exceptions.size(); i++)
        if (next.mayInteract[i] && !(i < mayInteract.size() && mayInteract[i]))
            refuse("The set of non-excluded exceptions");
    for (const auto& [name, value] : next.contextValues)
        if (contextValues.count(name) == 0)
            refuse("The parameter of a parameter offset");
    const auto isAtom = [&](int atom) { return atom >= 0 && atom < force.getNumParticles(); };
    for (std::size_t i = 0; i < next.exceptions.size(); i++)
        if (const auto [first, second] = next.exceptionPairs[i];
            next.mayInteract[i] && !(isAtom(first) && isAtom(second)))
            throw OpenMM::OpenMMException("updateParametersInContext: An exception has an illegal particle index");
    for (const Offset& offset : next.particleOffsets)
        if (!isAtom(offset.index))
            throw OpenMM::OpenMMException("updateParametersInContext: An offset has an illegal particle index");
    next.excludedPairs = excludedPairs;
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
