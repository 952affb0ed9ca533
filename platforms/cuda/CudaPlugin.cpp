#include "DevicePlugin.h"
#include "PluginEntry.h"
#include "openmm/cuda/CudaPlatform.h"

CHARMM_PLUGIN_ENTRY void registerKernelFactories() {
    CharmmPlugin::registerDeviceCalculations<OpenMM::CudaPlatform>("CUDA");
}
