#pragma once

#include "openmmcharmm/internal/physics/SoftCore.h"

namespace CharmmPlugin {

/** Pairs for the SIMD soft-core kernel, which fills in the last two rows. It works on whole vectors. */
struct alignas(64) SoftCoreWork {
    static constexpr int Capacity = 256;
    float lambda[Capacity], rSquared[Capacity], a[Capacity], b[Capacity];
    float energy[Capacity], slope[Capacity];
};

} // namespace CharmmPlugin
