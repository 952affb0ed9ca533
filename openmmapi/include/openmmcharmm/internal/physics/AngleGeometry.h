#pragma once

// The angle between two arms from a vertex, measured as the bend pi - theta. The bend of a linear group is near 0,
// where floats are dense, and it comes from both sine and cosine, so no angle is a singular point.

#include "Vector3.h"

namespace CharmmPlugin::physics {

constexpr double Pi = 3.14159265358979323846;

template <class Real>
struct Bend {
    Bend() = default;
    /** Takes the unit vectors from the vertex to the first and second outer particle. */
    Bend(const Vector3<Real>& first, const Vector3<Real>& second)
        : normal(cross(first, second)), cosine(-dot(first, second)) {}
    Real angle() const { return angleOf(normal.length(), cosine); }
    /** The torque on the second arm, given dE/dbend. The first gets its opposite. Zero if the arms are collinear. */
    Vector3<Real> torque(const Real& slope) const { return normal.vector * (slope * normal.inverseLength); }

private:
    Span<Real> normal;
    Real cosine;
};

/** The force on the tip of an arm that gives this torque about the vertex. */
template <class Real>
Vector3<Real> forceFromTorque(const Vector3<Real>& torque, const Span<Real>& arm) {
    return cross(torque, arm.vector) * (arm.inverseLength * arm.inverseLength);
}

} // namespace CharmmPlugin::physics
