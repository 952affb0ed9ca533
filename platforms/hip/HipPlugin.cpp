#include "DevicePlugin.h"
#include "PluginEntry.h"
#include "openmm/hip/HipPlatform.h"

CHARMM_PLUGIN_ENTRY void registerKernelFactories() {
    CharmmPlugin::registerDeviceCalculations<OpenMM::HipPlatform>("HIP");
}
