#include "PluginEntry.h"
#include "ReferenceAngles.h"
#include "ReferenceCoulomb.h"
#include "ReferenceDihedrals.h"
#include "ReferenceLennardJones.h"

using namespace CharmmPlugin;

namespace {

/** The CPU platform is a ReferencePlatform too, and keeps its own kernel whichever library loads last. */
template <class CalculationType>
void registerUnlessPresent(OpenMM::Platform& platform) {
    if (!platform.supportsKernels({CalculationType::Force::KernelName}))
        registerCalculation<CalculationType>(platform);
}

} // namespace

CHARMM_PLUGIN_ENTRY void registerKernelFactories() {
    for (const char* name : {"Reference", "CPU"})
        if (OpenMM::Platform* platform = findCompatiblePlatform(name)) {
            registerUnlessPresent<ReferenceAngles>(*platform);
            registerUnlessPresent<ReferenceCoulomb>(*platform);
            registerUnlessPresent<ReferenceDihedrals>(*platform);
            registerUnlessPresent<ReferenceLennardJones>(*platform);
        }
}
