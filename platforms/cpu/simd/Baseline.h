#pragma once

// 128-bit vectors with few intrinsics, which compilers turn into SSE2 on x86-64 and NEON on ARM. Avx512.h says what
// each function does.

#include "SetBits.h"
#ifdef __aarch64__
#include <arm_neon.h>
#endif

namespace CharmmPlugin::baseline {

constexpr int Width = 4;
using Native = float __attribute__((vector_size(16)));

#ifdef __aarch64__
// Compilers find none of these three by themselves.
inline Native approximateRsqrt(Native x) {
    return 1.0F / vsqrtq_f32(x);
}
inline Native maximum(Native a, Native b) {
    return vmaxnmq_f32(a, b);
}
inline Native minimum(Native a, Native b) {
    return vminnmq_f32(a, b);
}
#else
inline Native approximateRsqrt(Native x) {
    return 1.0F / Native{__builtin_sqrtf(x[0]), __builtin_sqrtf(x[1]), __builtin_sqrtf(x[2]), __builtin_sqrtf(x[3])};
}
inline Native maximum(Native a, Native b) {
    return a > b ? a : b;
}
inline Native minimum(Native a, Native b) {
    return a < b ? a : b;
}
#endif
inline unsigned lanesAbove(Native a, Native b) {
    const auto above = a > b;
#ifdef __SSE__
    return __builtin_ia32_movmskps(reinterpret_cast<Native>(above));
#elif defined(__aarch64__)
    return vaddvq_u32(reinterpret_cast<uint32x4_t>(above) & uint32x4_t{1, 2, 4, 8});
#else
    return (above[0] & 1) | (above[1] & 2) | (above[2] & 4) | (above[3] & 8);
#endif
}
inline Native compress(unsigned bits, Native values) {
    static constexpr SetBits<unsigned char, Width> Table;
    const unsigned char* places = Table.places[bits];
    return Native{values[places[0]], values[places[1]], values[places[2]], values[places[3]]};
}
constexpr int TableSize = 32;
inline Native lookUp(const float* table, Native indexBits) {
    const auto index = reinterpret_cast<decltype(Native{} > Native{})>(indexBits);
    return Native{table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}
inline Native permute(const float* table, Native indexBits) {
    return lookUp(table, reinterpret_cast<Native>(reinterpret_cast<decltype(Native{} > Native{})>(indexBits) & 3));
}
inline Native interleaveLow(Native a, Native b) {
    return Native{a[0], b[0], a[1], b[1]};
}
inline Native interleaveHigh(Native a, Native b) {
    return Native{a[2], b[2], a[3], b[3]};
}

template <class AddressOf>
Native loadGroup(const AddressOf& addressOf) {
    Native group;
    __builtin_memcpy(&group, addressOf(0), sizeof(group));
    return group;
}

template <class AddressOf>
void addNine(const AddressOf& addressOf, const Native (&first)[4], const Native (&second)[4], Native ninth) {
    using Stored = float __attribute__((vector_size(16), may_alias));
    for (int lane = 0; lane < Width; lane++) {
        float* const sum = addressOf(lane);
        reinterpret_cast<Stored*>(sum)[0] += first[lane];
        reinterpret_cast<Stored*>(sum)[1] += second[lane];
        sum[8] += ninth[lane];
    }
}

struct PointGroup {
    const double* point;
};

inline PointGroup loadPoints(const double* positions, const int* atoms) {
    return {positions + 3L * atoms[0]};
}

inline Native difference(const PointGroup& to, const PointGroup& from) {
    using Doubles = double __attribute__((vector_size(32)));
    Doubles a, b;
    __builtin_memcpy(&a, to.point, sizeof(a));
    __builtin_memcpy(&b, from.point, sizeof(b));
    return __builtin_convertvector(a - b, Native);
}

template <int Index>
Native quarter(Native group) {
    return group;
}

} // namespace CharmmPlugin::baseline
