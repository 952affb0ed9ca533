#include "CpuBondedCalculation.h"
#include "CpuLennardJones.h"
#include "PluginEntry.h"

using namespace CharmmPlugin;

CHARMM_PLUGIN_ENTRY void registerKernelFactories() {
    if (OpenMM::Platform* platform = findCompatiblePlatform("CPU")) {
        registerCalculation<CpuAngles>(*platform);
        registerCalculation<CpuDihedrals>(*platform);
        registerCalculation<CpuLennardJones>(*platform);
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
