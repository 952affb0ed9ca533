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

/** The first 4 Count floats at addressOf(lane), for every lane. Each address is finished with before the next. */
template <int Count, class AddressOf>
void loadColumns(const AddressOf& addressOf, Columns (&columns)[Count]) {
    Native groups[Count][4];
    CHARMM_UNROLLED_FOR (first, 4)
        CHARMM_UNROLLED_FOR (part, Count)
            groups[part][first] =
                loadGroup([&](int quarter) { return addressOf(static_cast<int>(first) + 4 * quarter) + 4 * part; });
    CHARMM_UNROLLED_FOR (part, Count) {
        Native found[4];
        transpose(groups[part], found);
        columns[part] = {{found[0], found[1], found[2], found[3]}};
    }
}

template <class AddressOf>
Columns loadColumns(const AddressOf& addressOf) {
    Columns columns[1];
    loadColumns(addressOf, columns);
    return columns[0];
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
