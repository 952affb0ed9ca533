#pragma once

// When the plugin computes what OpenMM's CPU platform has a kernel of its own for.

#include "openmm/KernelFactory.h"
#include "openmm/OpenMMException.h"
#include "openmm/cpu/CpuKernelFactory.h"
#include "openmm/internal/ContextImpl.h"
#include "openmmcharmm/CharmmForce.h"
#include "openmmcharmm/internal/ContextRecord.h"
#include <cstdlib>
#include <memory>

namespace CharmmPlugin {

/**
 * CustomCVForce runs each variable in a System of its own making, where no plugin force can be added without adding a
 * variable. So there, convertSystem() ends the name of a NonbondedForce with this.
 */
constexpr std::string_view InvitingSuffix = " (openmm-charmm kernels)";

inline bool takesOver(const OpenMM::System& system) {
    bool isInvited = false;
    for (int i = 0; i < system.getNumForces(); i++) {
        const auto* ours = dynamic_cast<const CharmmForce*>(&system.getForce(i));
        if (ours != nullptr && ours->getUseOpenMMKernels())
            return false;
        isInvited |= ours != nullptr || system.getForce(i).getName().find(InvitingSuffix) != std::string::npos;
    }
    const char* variable = isInvited ? std::getenv("OPENMM_CHARMM_KERNELS") : nullptr;
    const std::string choice = variable == nullptr ? "" : variable;
    if (!choice.empty() && choice != "plugin" && choice != "openmm")
        throw OpenMM::OpenMMException("OPENMM_CHARMM_KERNELS is '" + choice + "', but must be 'plugin' or 'openmm'");
    return isInvited && choice != "openmm";
}

inline void recordTakeover(OpenMM::ContextImpl& context, const OpenMM::Force& force) {
    if (ContextRecord* record = PluginForceImpl::findRecord(context))
        record->forcesTakenOver.insert(&force);
}

template <class Kernel, class TheirFactory = OpenMM::CpuKernelFactory>
std::unique_ptr<Kernel> createOpenMMsKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context) {
    return std::unique_ptr<Kernel>(
        static_cast<Kernel*>(TheirFactory().createKernelImpl(Kernel::Name(), platform, context)));
}

/** Replace the platform's factory by one that makes Ours(platform, context) if takesOver() says so. */
template <class Ours, class TheirFactory = OpenMM::CpuKernelFactory>
void registerTakeover(OpenMM::Platform& cpuPlatform) {
    struct Factory : OpenMM::KernelFactory {
        OpenMM::KernelImpl* createKernelImpl(std::string name, const OpenMM::Platform& platform,
                                             OpenMM::ContextImpl& context) const override {
            if (takesOver(context.getSystem()))
                return new Ours(platform, context);
            return TheirFactory().createKernelImpl(name, platform, context);
        }
    };
    cpuPlatform.registerKernelFactory(Ours::Name(), new Factory());
}

} // namespace CharmmPlugin
