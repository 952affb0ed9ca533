#pragma once

#include "alchemy/SoftCoreWork.h"
#include "simd/Floats.h"

namespace CharmmPlugin::CHARMM_SIMD {

inline void computeSoftCore(const physics::LennardJonesForm& form, SoftCoreWork& work, int count) {
    const physics::SoftCore<Floats> potential(form);
    for (int first = 0; first < count; first += Width) {
        const auto at = [first](float* row) -> Floats& { return *reinterpret_cast<Floats*>(row + first); };
        const auto pair = potential(at(work.lambda), at(work.rSquared), at(work.a), at(work.b));
        at(work.energy) = pair.energy;
        at(work.slope) = pair.slope;
    }
}

} // namespace CharmmPlugin::CHARMM_SIMD
