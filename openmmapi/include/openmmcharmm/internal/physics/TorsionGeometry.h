#pragma once

// A dihedral i-j-k-l is two levers, j->i and k->l, on the axis j->k. phi is the right-handed turn about the axis from
// the first to the second (IUPAC's sign; trans is pi).

#include "Vector3.h"

namespace CharmmPlugin::physics {

/** A lever whose angle with the axis has a smaller squared sine is collinear with it. */
constexpr double CollinearSineSquared = 1e-12;

template <class Real>
struct Lever {
    /** The direction in which the tip moves when the lever turns about the axis. Zero if it lies on the axis. */
    Vector3<Real> tangent;
    Real inverseRadius;
    /** How far the tip is beyond the lever's base along the axis, as a fraction of the axis. */
    Real projection;

    Lever() = default;
    Lever(const Vector3<Real>& arm, const Span<Real>& axis) {
        const Vector3<Real> direction = axis.direction(), normal = cross(direction, arm);
        const Real radiusSquared = dot(normal, normal), along = dot(direction, arm);
        const auto offAxis = radiusSquared > along * along * Real(CollinearSineSquared);
        inverseRadius = select(offAxis, finiteRsqrt(radiusSquared), Real(0));
        tangent = normal * inverseRadius;
        projection = along * axis.inverseLength;
    }
    /**
     * The force on the tip that gives this torque about the axis. Its reaction is shared by the axis's particles:
     * projection times it goes from k to j, and the whole of it comes off the lever's base.
     */
    Vector3<Real> force(const Real& torque) const { return tangent * (torque * inverseRadius); }
};

/** cos(phi) and sin(phi). Both are zero if a lever is collinear with the axis. */
template <class Real>
struct Turn {
    Real cosine, sine;

    Turn(const Real& cosine, const Real& sine) : cosine(cosine), sine(sine) {}
    Turn(const Lever<Real>& first, const Lever<Real>& second, const Span<Real>& axis)
        : Turn(dot(first.tangent, second.tangent), dot(cross(axis.direction(), first.tangent), second.tangent)) {}
    /** The sum of two angles. */
    Turn operator+(const Turn& b) const {
        return {cosine * b.cosine - sine * b.sine, sine * b.cosine + cosine * b.sine};
    }
};

} // namespace CharmmPlugin::physics
