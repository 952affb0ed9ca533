#pragma once

// Between vectors and groups of four floats.

#include "Floats.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** Four groups as x, y and z. */
inline Vectors fromGroups(const Native (&groups)[4]) {
    const Native xy02 = interleaveLow(groups[0], groups[2]), xy13 = interleaveLow(groups[1], groups[3]);
    return {interleaveLow(xy02, xy13), interleaveHigh(xy02, xy13),
            interleaveLow(interleaveHigh(groups[0], groups[2]), interleaveHigh(groups[1], groups[3]))};
}

struct Columns {
    Floats of[4];
};

/** Between four groups and four columns, either way. */
inline void transpose(const Native (&from)[4], Native (&to)[4]) {
    const Native low02 = interleaveLow(from[0], from[2]), low13 = interleaveLow(from[1], from[3]);
    const Native high02 = interleaveHigh(from[0], from[2]), high13 = interleaveHigh(from[1], from[3]);
    to[0] = interleaveLow(low02, low13);
    to[1] = interleaveHigh(low02, low13);
    to[2] = interleaveLow(high02, high13);
    to[3] = interleaveHigh(high02, high13);
}

/** The four floats at addressOf(lane), for every lane. */
template <class AddressOf>
Columns loadColumns(const AddressOf& addressOf) {
    const auto group = [&](int first) {
        return loadGroup([&](int quarter) { return addressOf(first + 4 * quarter); });
    };
    Native columns[4];
    transpose({group(0), group(1), group(2), group(3)}, columns);
    return {{columns[0], columns[1], columns[2], columns[3]}};
}

using Quarter = float __attribute__((vector_size(16)));

/** The sum of the lanes, in single precision. */
template <int Index = 0>
float floatSum(Floats x, Quarter sum = Quarter{0, 0, 0, 0}) {
    if constexpr (Index < Width / 4)
        return floatSum<Index + 1>(x, sum + quarter<Index>(x.lanes));
    else
        return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

template <int Index = 1>
float largestLane(Floats x, Quarter largest) {
    if constexpr (Index < Width / 4)
        return largestLane<Index + 1>(x, quarter<Index>(x.lanes) > largest ? quarter<Index>(x.lanes) : largest);
    const float low = largest[0] > largest[1] ? largest[0] : largest[1],
                high = largest[2] > largest[3] ? largest[2] : largest[3];
    return low > high ? low : high;
}

inline float largestLane(Floats x) {
    return largestLane(x, quarter<0>(x.lanes));
}

} // namespace CharmmPlugin::CHARMM_SIMD
