#pragma once

#include "DeviceAngles.h"
#include "DeviceCoulomb.h"
#include "DeviceDihedrals.h"
#include "DeviceLennardJones.h"
#include "openmm/common/ContextSelector.h"
#include "openmmcharmm/internal/CharmmKernel.h"

namespace CharmmPlugin {

/** Sets up a Share of a force on each device of a Context. OpenMM's own kernels then run it. */
template <class GpuPlatform, class Share>
class OnEveryDevice : public Calculation {
public:
    using Force = typename Share::Force;

    OnEveryDevice(OpenMM::ContextImpl& context, const Force& force) : context(context) {
        for (auto* opaque : static_cast<typename GpuPlatform::PlatformData*>(context.getPlatformData())->contexts) {
            // ComputeContext is the only base of each platform's context, whose own header would need the SDK.
            auto* device = reinterpret_cast<OpenMM::ComputeContext*>(opaque);
            const OpenMM::ContextSelector selector(*device);
            auto* info = new typename Share::Info(force);
            device->addForce(info);
            if constexpr (IsLennardJones)
                devices.push_back({device, info, std::make_unique<Share>(*device, force, context.getSystem())});
            else
                devices.push_back({device, info, std::make_unique<Share>(*device, force)});
            devices.back().share->upload();
        }
    }

    double execute(bool, bool) override {
        if constexpr (IsLennardJones)
            for (const Device& device : devices)
                device.share->follow(context);
        return 0;
    }

    void updateParameters() override {
        for (const Device& device : devices) {
            const OpenMM::ContextSelector selector(*device.context);
            device.share->upload();
            device.context->invalidateMolecules(device.info);
        }
    }

private:
    /** That is the one force whose tables depend on the box and on a Context parameter. */
    static constexpr bool IsLennardJones = std::is_same_v<Share, DeviceLennardJones>;
    struct Device {
        OpenMM::ComputeContext* context;
        OpenMM::ComputeForceInfo* info;
        std::unique_ptr<Share> share;
    };
    OpenMM::ContextImpl& context;
    std::vector<Device> devices;
};

template <class GpuPlatform>
void registerDeviceCalculations(const std::string& platformName) {
    if (OpenMM::Platform* platform = findCompatiblePlatform(platformName)) {
        registerCalculation<OnEveryDevice<GpuPlatform, DeviceAngles>>(*platform);
        registerCalculation<OnEveryDevice<GpuPlatform, DeviceCoulomb>>(*platform);
        registerCalculation<OnEveryDevice<GpuPlatform, DeviceDihedrals>>(*platform);
        registerCalculation<OnEveryDevice<GpuPlatform, DeviceLennardJones>>(*platform);
    }
}

} // namespace CharmmPlugin
