#pragma once

#include "AngleKernel.h"
#include "DihedralKernel.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** Energies are summed as floats over only so many batches. */
constexpr long BatchesPerSum = 16;

template <bool WantEnergies, class Batch>
__attribute__((flatten)) void sweepBatches(const Sweep sweep, const Batch* batch, const Batch* end) {
    while (batch != end) {
        const Batch* stop = end - batch > BatchesPerSum ? batch + BatchesPerSum : end;
        Floats energies[3] = {Floats(0), Floats(0), Floats(0)};
        for (; batch != stop; batch++) {
            prefetchAtoms(sweep, batch->upcomingAtom);
            computeBatch<WantEnergies>(sweep, *batch, energies);
        }
        if (WantEnergies)
            for (int part = 0; part < 3; part++)
                sweep.energies[part] += sumOfLanes(energies[part]);
    }
}

template <class Batch>
void sweepEitherWay(const Sweep& sweep, const Batch* begin, const Batch* end) {
    if (sweep.energies != nullptr)
        sweepBatches<true>(sweep, begin, end);
    else
        sweepBatches<false>(sweep, begin, end);
}

} // namespace CharmmPlugin::CHARMM_SIMD
