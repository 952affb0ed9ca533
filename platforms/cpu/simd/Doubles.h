#pragma once

#include "Floats.h"

namespace CharmmPlugin::CHARMM_SIMD {

constexpr long DoubleWidth = Width / 2;
using Doubles = double __attribute__((vector_size(8 * DoubleWidth), may_alias));

/** As physics::Vector3, which cannot hold a vector with attributes. */
struct DoubleVectors {
    Doubles x, y, z;

    friend DoubleVectors operator+(const DoubleVectors& a, const DoubleVectors& b) {
        return {a.x + b.x, a.y + b.y, a.z + b.z};
    }
    friend DoubleVectors operator-(const DoubleVectors& a, const DoubleVectors& b) {
        return {a.x - b.x, a.y - b.y, a.z - b.z};
    }
    template <class Factor>
    friend DoubleVectors operator*(const DoubleVectors& a, const Factor& s) {
        return {a.x * s, a.y * s, a.z * s};
    }
    friend Doubles dot(const DoubleVectors& a, const DoubleVectors& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
};

/** From an array of x, y and z. */
inline DoubleVectors gather(const double* vectors, const int* atoms) {
    DoubleVectors found;
    CHARMM_UNROLLED_FOR (lane, DoubleWidth) {
        found.x[lane] = vectors[3L * atoms[lane]];
        found.y[lane] = vectors[3L * atoms[lane] + 1];
        found.z[lane] = vectors[3L * atoms[lane] + 2];
    }
    return found;
}

/** The last lane is written first, so of lanes that repeat an atom the first one counts. */
inline void scatter(const DoubleVectors& values, double* vectors, const int* atoms) {
    CHARMM_UNROLLED_FOR (done, DoubleWidth) {
        const long lane = DoubleWidth - 1 - done;
        vectors[3L * atoms[lane]] = values.x[lane];
        vectors[3L * atoms[lane] + 1] = values.y[lane];
        vectors[3L * atoms[lane] + 2] = values.z[lane];
    }
}

template <class Condition>
bool isTrueInAny(const Condition& condition) {
    return lanesAbove(reinterpret_cast<Native>(condition & 0x3F800000), Native{}) != 0;
}

} // namespace CharmmPlugin::CHARMM_SIMD
