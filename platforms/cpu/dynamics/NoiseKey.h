#pragma once

namespace CharmmPlugin {

/** Random bits that are drawn anew for each step. */
using NoiseKey = unsigned[3];

/** The noise kernel writes whole vectors. */
constexpr int SpareNoise = 64;

} // namespace CharmmPlugin
