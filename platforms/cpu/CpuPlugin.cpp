#include "PluginEntry.h"
#include "bonded/CpuBondedCalculation.h"
#include "dynamics/LangevinKernel.h"
#include "engine/CpuCoulomb.h"
#include "engine/CpuLennardJones.h"
#include "engine/NonbondedKernel.h"

using namespace CharmmPlugin;

CHARMM_PLUGIN_ENTRY void registerKernelFactories() {
    if (OpenMM::Platform* platform = findCompatiblePlatform("CPU")) {
        registerCalculation<CpuAngles>(*platform);
        registerCalculation<CpuCoulomb>(*platform);
        registerCalculation<CpuDihedrals>(*platform);
        registerCalculation<CpuLennardJones>(*platform);
        registerTakeover<NonbondedKernel>(*platform);
        registerTakeover<LangevinKernel>(*platform);
    }
}

/** For Python: the name and width of a supported instruction set, widest first, or null past the last. */
CHARMM_PLUGIN_ENTRY const char* charmmInstructionSet(int index, int* width) {
    const auto supported = getSupportedKernels();
    if (index >= static_cast<int>(supported.size()))
        return nullptr;
    *width = supported[index]->width;
    return supported[index]->name;
}

/** For Python: how many NonbondedForces of living Contexts the plugin computes. */
CHARMM_PLUGIN_ENTRY int charmmCountPmeKernels() {
    return PmeKernel::count();
}
