#include "openmmcharmm/internal/CharmmKernel.h"

namespace CharmmPlugin {

bool isOpenMMCompatible() {
    return (OpenMM::Platform::getOpenMMVersion() + ".").rfind(CHARMM_OPENMM_MINOR_VERSION ".", 0) == 0;
}

OpenMM::Platform* findCompatiblePlatform(const std::string& name) {
    if (isOpenMMCompatible())
        for (int i = 0; i < OpenMM::Platform::getNumPlatforms(); i++)
            if (OpenMM::Platform::getPlatform(i).getName() == name)
                return &OpenMM::Platform::getPlatform(i);
    return nullptr;
}

} // namespace CharmmPlugin
