#pragma once

// Avx512.h says what each function does.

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
inline Native compress(unsigned bits, Native values) {
    static constexpr SetBits<unsigned char, Width> Table;
    const __m128i places = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(Table.places[bits]));
    return _mm256_permutevar8x32_ps(values, _mm256_cvtepu8_epi32(places));
}
constexpr int TableSize = 16;
inline Native permute(const float* table, Native indexBits) {
    return _mm256_permutevar8x32_ps(_mm256_load_ps(table), _mm256_castps_si256(indexBits));
}
inline Native lookUp(const float* table, Native indexBits) {
    const Native isHigh = _mm256_castsi256_ps(_mm256_slli_epi32(_mm256_castps_si256(indexBits), 28));
    return _mm256_blendv_ps(permute(table, indexBits), permute(table + Width, indexBits), isHigh);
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

template <class AddressOf>
void addNine(const AddressOf& addressOf, const Native (&first)[4], const Native (&second)[4], Native ninth) {
    _Pragma("GCC unroll 8") for (int lane = 0; lane < Width; lane++) {
        const Native eight = lane < 4 ? _mm256_permute2f128_ps(first[lane % 4], second[lane % 4], 0x20)
                                      : _mm256_permute2f128_ps(first[lane % 4], second[lane % 4], 0x31);
        float* const sum = addressOf(lane);
        _mm256_store_ps(sum, _mm256_load_ps(sum) + eight);
        sum[8] += ninth[lane];
    }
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
