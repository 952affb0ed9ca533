#pragma once

#include "DeviceBonded.h"
#include "KernelSources.h"
#include "openmmcharmm/CharmmAngleForce.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"

namespace CharmmPlugin {

class DeviceAngles : DeviceBonded {
public:
    using Force = CharmmAngleForce;

    static std::array<double, 4> valuesOf(const Force& force, int angle) {
        const auto& type = force.getTypes()[force.getTerms()[angle].type];
        return {type.k, physics::Pi - type.theta0, type.kUB, type.rUB};
    }
    using Info = TermInfo<Force, valuesOf>;

    DeviceAngles(OpenMM::ComputeContext& device, const Force& force)
        : DeviceBonded(device, force, force.getNumAngles()), force(force) {
        if (first == last)
            return;
        std::vector<std::vector<int>> atoms;
        for (int angle = first; angle < last; angle++)
            atoms.emplace_back(force.getTerms()[angle].particles.begin(), force.getTerms()[angle].particles.end());
        addInteraction(atoms, kernelSources::angle,
                       {{"PARAMETERS", addArray(parameters, atoms.size(), "charmmAngleParameters")}});
    }

    void upload() {
        std::vector<std::array<double, 4>> values;
        for (int angle = first; angle < last; angle++)
            values.push_back(valuesOf(force, angle));
        if (!values.empty())
            parameters.upload(values, true);
    }

private:
    const Force& force;
    OpenMM::ComputeArray parameters;
};

} // namespace CharmmPlugin
