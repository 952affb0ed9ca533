#include "ForceProxy.h"
#include "openmmcharmm/internal/CharmmKernel.h"

namespace CharmmPlugin {

namespace {

template <class ForceType>
void registerProxy(const char* name) {
    OpenMM::SerializationProxy::registerProxy(typeid(ForceType), new ForceProxy<ForceType>(name));
}

/** Runs when the library loads, so that `import openmm` is enough to read a saved System. */
__attribute__((constructor)) void registerProxies() {
    if (!isOpenMMCompatible())
        return;
    registerProxy<CharmmAngleForce>("CharmmAngleForce");
    registerProxy<CharmmCoulombForce>("CharmmCoulombForce");
    registerProxy<CharmmDihedralForce>("CharmmDihedralForce");
    registerProxy<CharmmLennardJonesForce>("CharmmLennardJonesForce");
}

} // namespace

} // namespace CharmmPlugin
