#pragma once

namespace CharmmPlugin {

/** For each number of so many bits: the places of those that are set. */
template <class Place, int NumBits>
struct SetBits {
    Place places[1 << NumBits][NumBits] = {};

    constexpr SetBits() {
        for (int bits = 0; bits < 1 << NumBits; bits++)
            for (int place = 0, count = 0; place < NumBits; place++)
                if ((bits >> place & 1) != 0)
                    places[bits][count++] = place;
    }
};

} // namespace CharmmPlugin
