#pragma once

#include "openmm/NonbondedForce.h"
#include "openmm/internal/ContextImpl.h"
#include <array>

namespace CharmmPlugin {

/** The parameters of a NonbondedForce as a Context last read them, and its parameter offsets. */
class NonbondedParameters {
public:
    /** For an exception, `charge` is the product of two. */
    struct Values {
        double charge, sigma, epsilon;
    };

    explicit NonbondedParameters(const OpenMM::NonbondedForce& force);

    /** Accepts all that OpenMM's CPU kernel does, and follows it in what it makes of a change of atoms. */
    void update(const OpenMM::NonbondedForce& force);

    /** Read the Context's parameters, and return whether any value may have changed. */
    bool follow(OpenMM::ContextImpl& context);

    std::vector<Values> getParticles() const { return withOffsets(particles, particleOffsets); }
    std::vector<Values> getExceptions() const { return withOffsets(exceptions, exceptionOffsets); }
    /** The atoms between which each exception acts. */
    const std::vector<std::array<int, 2>>& getExceptionPairs() const { return exceptionPairs; }
    /** The atoms that each exception had when the Context was made. Those pairs stay excluded. */
    const std::vector<std::array<int, 2>>& getExcludedPairs() const { return excludedPairs; }

private:
    struct Offset {
        std::string parameter;
        int index;
        Values scales;
    };

    std::vector<Values> withOffsets(std::vector<Values> values, const std::vector<Offset>& offsets) const;

    std::vector<Values> particles, exceptions;
    std::vector<std::array<int, 2>> exceptionPairs, excludedPairs;
    std::vector<Offset> particleOffsets, exceptionOffsets;
    std::map<std::string, double> contextValues;
    /** Which exceptions were more than exclusions when the Context was made. */
    std::vector<bool> mayInteract;
    bool isFollowing = false;
};

} // namespace CharmmPlugin
