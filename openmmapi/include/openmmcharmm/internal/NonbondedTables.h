#pragma once

// What every platform derives from a CharmmNonbondedForce.

#include "openmm/internal/ContextImpl.h"
#include "openmmcharmm/CharmmNonbondedForce.h"
#include <set>

namespace CharmmPlugin {

/** The particles that are excluded from each particle. */
template <class Force>
std::vector<std::set<int>> getExcludedParticles(const Force& force) {
    std::vector<std::set<int>> excluded(force.getNumParticles());
    for (const auto [first, second] : force.getExclusions()) {
        excluded[first].insert(second);
        excluded[second].insert(first);
    }
    return excluded;
}

/** For each particle, 1 if it is alchemical. */
template <class Force>
std::vector<char> getAlchemicalFlags(const Force& force) {
    std::vector<char> flags(force.getNumParticles());
    for (const int particle : force.getAlchemicalParticles())
        flags[particle] = 1;
    return flags;
}

/** The value of the alchemical parameter, or 1 if there is none. */
inline double getLambda(OpenMM::ContextImpl& context, const CharmmNonbondedForce& force) {
    return force.getAlchemicalParameter().empty() ? 1 : context.getParameter(force.getAlchemicalParameter());
}

} // namespace CharmmPlugin
