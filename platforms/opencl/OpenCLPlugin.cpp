#include "DevicePlugin.h"
#include "PluginEntry.h"
#include "openmm/opencl/OpenCLPlatform.h"

CHARMM_PLUGIN_ENTRY void registerKernelFactories() {
    CharmmPlugin::registerDeviceCalculations<OpenMM::OpenCLPlatform>("OpenCL");
}
