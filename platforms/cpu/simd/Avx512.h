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
/** Write first + lane for each bit that is set, and return how many. It may write a whole vector. */
inline int listLanes(unsigned bits, int first, int* list) {
    using Ints = int __attribute__((vector_size(64)));
    const Ints values = Ints{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} + first;
    _mm512_storeu_si512(list, _mm512_maskz_compress_epi32(bits, reinterpret_cast<__m512i>(values)));
    return __builtin_popcount(bits);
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
