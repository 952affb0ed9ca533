#pragma once

// A vector of floats with the operations that the physics templates need. The build names an instruction set as
// CHARMM_SIMD and its header as CHARMM_SIMD_HEADER. That header works on "groups": a Native seen as four floats
// (x, y, z, unused) for every fourth lane, which is the form in which atoms are loaded and stored.

#include CHARMM_SIMD_HEADER
#include "openmmcharmm/internal/physics/AngleGeometry.h"

/** Unrolling lets small arrays live in registers. */
// NOLINTNEXTLINE(bugprone-macro-parentheses): index is being declared.
#define CHARMM_UNROLLED_FOR(index, count) _Pragma("GCC unroll 16") for (long index = 0; (index) < (count); (index)++)

namespace CharmmPlugin::CHARMM_SIMD {

struct Floats {
    Native lanes;

    Floats() = default;
    Floats(Native lanes) : lanes(lanes) {}
    explicit Floats(double value) : lanes(static_cast<float>(value) - Native{}) {}

    friend Floats operator+(Floats a, Floats b) { return a.lanes + b.lanes; }
    friend Floats operator-(Floats a, Floats b) { return a.lanes - b.lanes; }
    friend Floats operator*(Floats a, Floats b) { return a.lanes * b.lanes; }
    friend Floats operator/(Floats a, Floats b) { return a.lanes / b.lanes; }
    friend Floats operator-(Floats a) { return -a.lanes; }
    friend auto operator>(Floats a, Floats b) { return a.lanes > b.lanes; }
    Floats& operator+=(Floats b) { return *this = *this + b; }
    Floats& operator-=(Floats b) { return *this = *this - b; }
};

constexpr unsigned AllLanes = (1U << Width) - 1;
using Mask = decltype(Native{} > Native{});
using Vectors = physics::Vector3<Floats>;

inline Vectors zeroVectors() {
    return {Floats(0), Floats(0), Floats(0)};
}

inline Floats select(Mask condition, Floats ifTrue, Floats ifFalse) {
    return condition ? ifTrue.lanes : ifFalse.lanes;
}

inline Floats atLeast(Floats x, Floats lowest) {
    return maximum(lowest.lanes, x.lanes);
}

inline Floats atMost(Floats x, Floats highest) {
    return minimum(highest.lanes, x.lanes);
}

/** One step of Newton's method. */
template <class Real>
Real refinedRsqrt(const Real& x, const Real& guess) {
    return guess + Real(0.5) * guess * (Real(1) - x * guess * guess);
}

inline Floats rsqrt(Floats x) {
    return refinedRsqrt(x, Floats(approximateRsqrt(x.lanes)));
}

/** The bits of a float are nearly its logarithm, which gives Newton's method a start that is good to 5%. */
inline Floats inverseSixthRoot(Floats x) {
    const Native bits = __builtin_convertvector(reinterpret_cast<Mask>(x.lanes), Native);
    Floats root = reinterpret_cast<Native>(__builtin_convertvector(1.2424e9F - bits * (1.0F / 6), Mask));
    CHARMM_UNROLLED_FOR (iteration, 4) {
        const Floats cube = root * root * root;
        root += root * Floats(1.0 / 6) * (Floats(1) - x * cube * cube);
    }
    return root;
}

/** Adding 1.5 * 2^23 leaves no bits for a fraction. */
inline Floats nearestInteger(Floats x) {
    return x + Floats(12582912.0) - Floats(12582912.0);
}

/** For a point on the unit circle: the arcsine of the smaller coordinate, by a least-squares fit good to 1e-8. */
inline Floats angleOf(Floats sine, Floats cosine) {
    const Mask nearAxis = Floats(0.70710678) > sine;
    const Floats t = select(nearAxis, sine, cosine), t2 = t * t, t4 = t2 * t2;
    // Pairs of terms do not wait for one another.
    const auto pair = [t2](double low, double high) { return Floats(low) + Floats(high) * t2; };
    const Floats series = pair(0.166672123, 0.0747913839) + t4 * pair(0.0475305995, 0.010946025) +
                          t4 * t4 * (pair(0.091957791, -0.113305271) + t4 * Floats(0.122634353));
    const Floats arcsine = t + t * t2 * series;
    return select(nearAxis, select(cosine > Floats(0), arcsine, Floats(physics::Pi) - arcsine),
                  Floats(physics::Pi / 2) - arcsine);
}

/** Read a row of values and move past it. */
inline Floats takeRow(const float*& values) {
    Native row;
    __builtin_memcpy(&row, values, sizeof(row));
    values += Width;
    return row;
}

inline double sumOfLanes(Floats x) {
    double sum = 0;
    for (int lane = 0; lane < Width; lane++)
        sum += x.lanes[lane];
    return sum;
}

} // namespace CharmmPlugin::CHARMM_SIMD
