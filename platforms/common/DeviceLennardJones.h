#pragma once

#include "DeviceNonbonded.h"
#include "KernelSources.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"

namespace CharmmPlugin {

class DeviceLennardJones : DeviceNonbonded {
public:
    using Force = CharmmLennardJonesForce;
    using Info = NonbondedInfo<Force>;

    DeviceLennardJones(OpenMM::ComputeContext& device, const Force& force)
        : DeviceNonbonded(device), force(force), entryLength(force.getNumAlchemicalParticles() > 0 ? 4 : 2),
          numTypes(static_cast<std::size_t>(force.getNumAtomTypes()) * entryLength / 2) {
        const bool doubles = device.getUseDoublePrecision();
        types.initialize<float>(device, device.getPaddedNumAtoms(), prefix + "Type");
        coefficients.initialize(device, numTypes * numTypes, entryLength * (doubles ? 8 : 4), prefix + "Coefficients");
        addInteraction(force, kernelSources::lennardJones, describe());
        device.getNonbondedUtilities().addParameter({types, types.getName(), "float", 1});
        device.getNonbondedUtilities().addArgument(
            {coefficients, coefficients.getName(), doubles ? "double" : "float", entryLength});
    }

    void upload() {
        std::vector<int> offsets = force.getParticleTypes();
        for (const int particle : force.getAlchemicalParticles())
            offsets[particle] += force.getNumAtomTypes();
        offsets.resize(types.getSize());
        for (int& offset : offsets)
            offset *= static_cast<int>(coefficients.getElementSize());
        types.upload(offsets.data());
        const std::vector<double> table = tabulate();
        if (device.getUseDoublePrecision())
            coefficients.upload(table.data());
        else
            coefficients.upload(std::vector<float>(table.begin(), table.end()).data());
    }

private:
    /** The entries are described in lennardJones.cc. */
    std::vector<double> tabulate() const {
        const LennardJonesCoefficients values(force);
        const int count = force.getNumAtomTypes();
        std::vector<double> table;
        for (int first = 0; first < static_cast<int>(numTypes); first++)
            for (int second = 0; second < static_cast<int>(numTypes); second++) {
                const auto [a, b] = values(first % count, second % count);
                const bool isScaled = b > 0 && force.scalesPairOf(first / count + second / count);
                const double entry[] = {12 * a, 6 * b, isScaled ? 1.0 : 0.0, isScaled ? a / (2 * b) : 0.0};
                table.insert(table.end(), entry, entry + entryLength);
            }
        return table;
    }

    Replacements describe() const {
        const physics::SwitchedLennardJones<double> p(force.getSwitchingDistance(), force.getReach());
        const Force::LJMethod method = force.getLJMethod();
        return {{"TYPE1", types.getName() + "1"},
                {"TYPE2", types.getName() + "2"},
                {"COEFFICIENTS", coefficients.getName()},
                {"NUM_TYPES", std::to_string(numTypes)},
                {"HAS_FORCE_SWITCH", flag(method == Force::ForceSwitch)},
                {"HAS_POTENTIAL_SWITCH", flag(method == Force::PotentialSwitch)},
                {"HAS_OPENMM_SWITCH", flag(method == Force::OpenMMSwitch)},
                {"HAS_POTENTIAL_SHIFT", flag(method == Force::PotentialShift)},
                {"INNER_DISTANCE", number(p.inner)},
                {"INNER_SQUARED", number(p.charmmSwitch.innerSquared)},
                {"OUTER_SQUARED", number(p.charmmSwitch.outerSquared)},
                {"INVERSE_WIDTH", number(p.inverseWidth)},
                {"INVERSE_SPAN_CUBED", number(p.charmmSwitch.inverseSpanCubed)},
                {"INVERSE_OUTER_CUBED", number(p.inverseOuterCubed)},
                {"INVERSE_PRODUCT_CUBED", number(p.inverseProductCubed)},
                {"INVERSE_INNER_CUBED", number(std::pow(p.inner, -3.0))},
                {"REPULSION_OFFSET", number(p.repulsionOffset)},
                {"ATTRACTION_OFFSET", number(p.attractionOffset)},
                {"REPULSION_GAIN", number(p.repulsionGain)},
                {"ATTRACTION_GAIN", number(p.attractionGain)}};
    }

    const Force& force;
    const int entryLength;
    /** With alchemical particles, each type comes a second time for those. */
    const std::size_t numTypes;
    OpenMM::ComputeArray types, coefficients;
};

} // namespace CharmmPlugin
