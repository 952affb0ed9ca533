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

/** The four floats at addressOf(lane), for every lane. */
template <class AddressOf>
Columns loadColumns(const AddressOf& addressOf) {
    const auto group = [&](int first) {
        return loadGroup([&](int quarter) { return addressOf(first + 4 * quarter); });
    };
    const Native groups[] = {group(0), group(1), group(2), group(3)};
    const Vectors xyz = fromGroups(groups);
    return {{xyz.x, xyz.y, xyz.z,
             interleaveHigh(interleaveHigh(groups[0], groups[2]), interleaveHigh(groups[1], groups[3]))}};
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

} // namespace CharmmPlugin::CHARMM_SIMD
