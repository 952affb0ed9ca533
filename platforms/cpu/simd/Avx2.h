#pragma once

#include "SetBits.h"
#include <immintrin.h>

namespace CharmmPlugin::avx2 {

constexpr int Width = 8;
using Native = __m256;

inline Native approximateRsqrt(Native x) {
    return _mm256_rsqrt_ps(x);
}
inline Native maximum(Native a, Native b) {
    return _mm256_max_ps(a, b);
}
inline Native minimum(Native a, Native b) {
    return _mm256_min_ps(a, b);
}
inline unsigned lanesAbove(Native a, Native b) {
    return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_GT_OQ));
}
inline __m256i placesOf(unsigned bits) {
    static constexpr SetBits<unsigned char, Width> Table;
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(Table.places[bits])));
}
/** Write first + lane for each bit that is set, and return how many. It may write a whole vector. */
inline int listLanes(unsigned bits, int first, int* list) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(list), _mm256_add_epi32(placesOf(bits), _mm256_set1_epi32(first)));
    return __builtin_popcount(bits);
}
inline Native interleaveLow(Native a, Native b) {
    return _mm256_unpacklo_ps(a, b);
}
inline Native interleaveHigh(Native a, Native b) {
    return _mm256_unpackhi_ps(a, b);
}

template <class AddressOf>
Native loadGroup(const AddressOf& addressOf) {
    return _mm256_loadu2_m128(addressOf(1), addressOf(0));
}

struct PointGroup {
    __m256d low, high;
};

inline PointGroup loadPoints(const double* positions, const int* atoms) {
    return {_mm256_loadu_pd(positions + 3L * atoms[0]), _mm256_loadu_pd(positions + 3L * atoms[4])};
}

inline Native difference(const PointGroup& to, const PointGroup& from) {
    return _mm256_set_m128(_mm256_cvtpd_ps(to.high - from.high), _mm256_cvtpd_ps(to.low - from.low));
}

template <int Index>
__m128 quarter(Native group) {
    return _mm256_extractf128_ps(group, Index);
}

} // namespace CharmmPlugin::avx2
