#pragma once

#include "SimdKernels.h"
#include <vector>

namespace CharmmPlugin {

/** The kernels that this processor can run, widest first. */
std::vector<const SimdKernels*> getSupportedKernels();

/** The widest kernels, or those named by the environment variable OPENMM_CHARMM_SIMD. */
const SimdKernels& chooseKernels();

} // namespace CharmmPlugin
