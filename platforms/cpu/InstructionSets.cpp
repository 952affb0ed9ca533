#include "InstructionSets.h"
#include "openmm/OpenMMException.h"
#include <cstdlib>

namespace CharmmPlugin {

namespace avx512 {
extern const SimdKernels kernels;
}
namespace avx2 {
extern const SimdKernels kernels;
}
namespace baseline {
extern const SimdKernels kernels;
}

std::vector<const SimdKernels*> getSupportedKernels() {
    std::vector<const SimdKernels*> supported;
#ifdef CHARMM_X86_KERNELS
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        supported.push_back(&avx512::kernels);
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        supported.push_back(&avx2::kernels);
#endif
    supported.push_back(&baseline::kernels);
    return supported;
}

const SimdKernels& chooseKernels() {
    const char* variable = std::getenv("OPENMM_CHARMM_SIMD");
    const std::string wanted = variable == nullptr ? "" : variable;
    std::string names;
    for (const SimdKernels* kernels : getSupportedKernels()) {
        if (wanted.empty() || wanted == kernels->name)
            return *kernels;
        names += std::string(names.empty() ? "" : ", ") + kernels->name;
    }
    throw OpenMM::OpenMMException("OPENMM_CHARMM_SIMD is '" + wanted + "', but this processor runs only: " + names);
}

} // namespace CharmmPlugin
