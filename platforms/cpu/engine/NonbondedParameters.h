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

    /** Refuses what OpenMM's own kernels refuse, so that a program behaves the same on every platform. */
    void update(const OpenMM::NonbondedForce& force);

    /** Read the Context's parameters, and return whether any value may have changed. */
    bool follow(OpenMM::ContextImpl& context);

    std::vector<Values> getParticles() const { return withOffsets(particles, particleOffsets); }
    std::vector<Values> getExceptions() const { return withOffsets(exceptions, exceptionOffsets); }
    const std::vector<std::array<int, 2>>& getExceptionPairs() const { return exceptionPairs; }

private:
    struct Offset {
        std::string parameter;
        int index;
        Values scales;
    };

    std::vector<Values> withOffsets(std::vector<Values> values, const std::vector<Offset>& offsets) const;

    std::vector<Values> particles, exceptions;
    std::vector<std::array<int, 2>> exceptionPairs;
    std::vector<Offset> particleOffsets, exceptionOffsets;
    std::map<std::string, double> contextValues;
    /** Which exceptions were more than exclusions when the Context was made. */
    std::vector<bool> mayInteract;
    bool isFollowing = false;
};

} // namespace CharmmPlugin
