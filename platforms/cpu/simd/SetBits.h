#pragma once

namespace CharmmPlugin {

/** For each number of so many bits: the places of those that are set, and how many they are. */
template <class Place, int NumBits>
struct SetBits {
    Place places[1 << NumBits][NumBits] = {};
    int counts[1 << NumBits] = {};

    constexpr SetBits() {
        for (int bits = 0; bits < 1 << NumBits; bits++)
            for (int place = 0; place < NumBits; place++)
                if ((bits >> place & 1) != 0)
                    places[bits][counts[bits]++] = place;
    }
};

} // namespace CharmmPlugin
