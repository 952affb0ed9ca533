#pragma once

// 128-bit vectors without intrinsics, which compilers turn into SSE2 on x86-64 and NEON on ARM.

#include "SetBits.h"

namespace CharmmPlugin::baseline {

constexpr int Width = 4;
using Native = float __attribute__((vector_size(16)));

inline Native approximateRsqrt(Native x) {
    return 1.0F / Native{__builtin_sqrtf(x[0]), __builtin_sqrtf(x[1]), __builtin_sqrtf(x[2]), __builtin_sqrtf(x[3])};
}
inline Native maximum(Native a, Native b) {
    return a > b ? a : b;
}
inline Native minimum(Native a, Native b) {
    return a < b ? a : b;
}
inline unsigned lanesAbove(Native a, Native b) {
    const auto above = a > b;
#ifdef __SSE__
    return __builtin_ia32_movmskps(reinterpret_cast<Native>(above));
#else
    return (above[0] & 1) | (above[1] & 2) | (above[2] & 4) | (above[3] & 8);
#endif
}
/** Write first + lane for each bit that is set, and return how many. It may write a whole vector. */
inline int listLanes(unsigned bits, int first, int* list) {
    static constexpr SetBits<int, Width> Table;
    for (int lane = 0; lane < Width; lane++)
        list[lane] = first + Table.places[bits][lane];
    return Table.counts[bits];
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
