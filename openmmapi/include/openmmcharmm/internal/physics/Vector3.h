#pragma once

// The headers in this folder are templates over Real, which is double on the Reference platform and a SIMD vector of
// floats on the CPU platform. These are the operations that they need beyond arithmetic.

#include <cmath>

namespace CharmmPlugin::physics {

inline double rsqrt(double x) {
    return 1 / std::sqrt(x);
}
inline double inverseSixthRoot(double x) {
    return rsqrt(std::cbrt(x));
}
inline double select(bool condition, double ifTrue, double ifFalse) {
    return condition ? ifTrue : ifFalse;
}
inline double atLeast(double x, double lowest) {
    return x < lowest ? lowest : x;
}
inline double atMost(double x, double highest) {
    return highest < x ? highest : x;
}
/** The angle from 0 to pi that has this sine and cosine. */
inline double angleOf(double sine, double cosine) {
    return std::atan2(sine, cosine);
}

template <class Real>
struct Vector3 {
    Real x, y, z;

    friend Vector3 operator+(const Vector3& a, const Vector3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
    friend Vector3 operator-(const Vector3& a, const Vector3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
    friend Vector3 operator-(const Vector3& a) { return {-a.x, -a.y, -a.z}; }
    friend Vector3 operator*(const Vector3& a, const Real& s) { return {a.x * s, a.y * s, a.z * s}; }
    Vector3& operator+=(const Vector3& b) { return *this = *this + b; }
    Vector3& operator-=(const Vector3& b) { return *this = *this - b; }
    friend Real dot(const Vector3& a, const Vector3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
    friend Vector3 cross(const Vector3& a, const Vector3& b) {
        return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    }
};

/** 1/sqrt(x), kept finite so that a vector of zero length gets a direction of zero. */
template <class Real>
Real finiteRsqrt(const Real& x) {
    return rsqrt(atLeast(x, Real(1e-24)));
}

/** A vector between two particles. */
template <class Real>
struct Span {
    Vector3<Real> vector;
    Real squaredLength, inverseLength;

    Span() = default;
    explicit Span(const Vector3<Real>& v)
        : vector(v), squaredLength(dot(v, v)), inverseLength(finiteRsqrt(squaredLength)) {}
    Real length() const { return squaredLength * inverseLength; }
    Vector3<Real> direction() const { return vector * inverseLength; }
};

/** The value of a potential and its derivative with respect to its coordinate. */
template <class Real>
struct Potential {
    Real energy, slope;
};

} // namespace CharmmPlugin::physics
