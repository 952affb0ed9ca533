#pragma once

#include "openmm/internal/ContextImpl.h"
#include "openmm/reference/ReferencePlatform.h"
#include "openmmcharmm/CharmmNonbondedForce.h"
#include "openmmcharmm/internal/NearbyPairs.h"

namespace CharmmPlugin {

using Vector = physics::Vector3<double>;

/** The state of a Context on the Reference platform, or on the CPU platform, which derives from it. */
class HostContext {
public:
    HostContext(OpenMM::ContextImpl& context, bool periodic)
        : data(*static_cast<OpenMM::ReferencePlatform::PlatformData*>(context.getPlatformData())), periodic(periodic) {}

    /** The vector from one particle to another, or to its nearest image if the force is periodic. */
    Vector between(int from, int to) const {
        OpenMM::Vec3 d = (*data.positions)[to] - (*data.positions)[from];
        if (periodic)
            d = nearestImage(d, data.periodicBoxVectors);
        return {d[0], d[1], d[2]};
    }

    NearbyPairs pairsOf(const CharmmNonbondedForce& force) const {
        return {*data.positions, periodic ? data.periodicBoxVectors : nullptr, force.getEffectiveCutoff(),
                force.getClassName()};
    }

    void addForce(int particle, const Vector& force) const {
        (*data.forces)[particle] += OpenMM::Vec3(force.x, force.y, force.z);
    }

    /** Add a force to one particle and its reaction to another. */
    void addForcePair(int from, int to, const Vector& forceOnTo) const {
        addForce(to, forceOnTo);
        addForce(from, -forceOnTo);
    }

    OpenMM::ReferencePlatform::PlatformData& data;
    const bool periodic;
};

} // namespace CharmmPlugin
