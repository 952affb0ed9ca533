#pragma once

// What every platform derives from a CharmmNonbondedForce.

#include "openmm/internal/ContextImpl.h"
#include "openmmcharmm/CharmmNonbondedForce.h"
#include <set>

namespace CharmmPlugin {

/** The particles that are excluded from each particle. */
inline std::vector<std::set<int>> getExcludedParticles(size_t numParticles,
                                                       const std::vector<std::array<int, 2>>& exclusions) {
    std::vector<std::set<int>> excluded(numParticles);
    for (const auto [first, second] : exclusions) {
        excluded.at(first).insert(second);
        excluded.at(second).insert(first);
    }
    return excluded;
}

template <class Force>
std::vector<std::set<int>> getExcludedParticles(const Force& force) {
    return getExcludedParticles(force.getNumParticles(), force.getExclusions());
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
