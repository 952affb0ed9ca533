#pragma once

#include <immintrin.h>

namespace CharmmPlugin::avx512 {

constexpr int Width = 16;
using Native = __m512;

inline Native approximateRsqrt(Native x) {
    return _mm512_rsqrt14_ps(x);
}
inline Native maximum(Native a, Native b) {
    return _mm512_max_ps(a, b);
}
inline Native minimum(Native a, Native b) {
    return _mm512_min_ps(a, b);
}
inline unsigned lanesAbove(Native a, Native b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_GT_OQ);
}
/** The lanes whose bits are set, moved to the front. */
inline Native compress(unsigned bits, Native values) {
    return _mm512_maskz_compress_ps(bits, values);
}
/** lookUp() takes tables of so many floats. */
constexpr int TableSize = 32;
inline Native lookUp(const float* table, Native indexBits) {
    return _mm512_permutex2var_ps(_mm512_load_ps(table), _mm512_castps_si512(indexBits), _mm512_load_ps(table + Width));
}
/** From one vector, by the lowest four bits of each index. */
inline Native permute(const float* table, Native indexBits) {
    return _mm512_permutexvar_ps(_mm512_castps_si512(indexBits), _mm512_load_ps(table));
}
inline Native interleaveLow(Native a, Native b) {
    return _mm512_unpacklo_ps(a, b);
}
inline Native interleaveHigh(Native a, Native b) {
    return _mm512_unpackhi_ps(a, b);
}

template <class AddressOf>
Native loadGroup(const AddressOf& addressOf) {
    Native group = _mm512_broadcast_f32x4(_mm_loadu_ps(addressOf(0)));
    group = _mm512_mask_broadcast_f32x4(group, 0x00F0, _mm_loadu_ps(addressOf(1)));
    group = _mm512_mask_broadcast_f32x4(group, 0x0F00, _mm_loadu_ps(addressOf(2)));
    return _mm512_mask_broadcast_f32x4(group, 0xF000, _mm_loadu_ps(addressOf(3)));
}

/** Lane n is in quarter n / 4 of the groups n % 4. Add those eight floats, and its ninth, to the 16 at addressOf(n). */
template <class AddressOf>
void addNine(const AddressOf& addressOf, const Native (&first)[4], const Native (&second)[4], Native ninth) {
    _Pragma("GCC unroll 16") for (int lane = 0; lane < Width; lane++) {
        const int k = lane % 4, start = 4 * (lane / 4 % 2), n = Width + lane;
        const Native two = lane < 8 ? _mm512_shuffle_f32x4(first[k], second[k], 0x44)
                                    : _mm512_shuffle_f32x4(first[k], second[k], 0xEE);
        const __m512i order = _mm512_setr_epi32(start, start + 1, start + 2, start + 3, start + 8, start + 9,
                                                start + 10, start + 11, n, n, n, n, n, n, n, n);
        float* const sum = addressOf(lane);
        _mm512_store_ps(sum, _mm512_load_ps(sum) + _mm512_permutex2var_ps(two, order, ninth));
    }
}

struct PointGroup {
    __m512d low, high;
};

inline PointGroup loadPoints(const double* positions, const int* atoms) {
    const auto two = [=](int first, int second) {
        return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(positions + 3L * atoms[first])),
                                  _mm256_loadu_pd(positions + 3L * atoms[second]), 1);
    };
    return {two(0, 4), two(8, 12)};
}

inline Native difference(const PointGroup& to, const PointGroup& from) {
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(to.low - from.low)),
                              _mm512_cvtpd_ps(to.high - from.high), 1);
}

template <int Index>
__m128 quarter(Native group) {
    return _mm512_extractf32x4_ps(group, Index);
}

} // namespace CharmmPlugin::avx512
