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

    DeviceLennardJones(OpenMM::ComputeContext& device, const Force& force) : DeviceNonbonded(device), force(force) {
        const bool doubles = device.getUseDoublePrecision();
        const std::size_t numTypes = force.getNumAtomTypes();
        types.initialize<int>(device, device.getPaddedNumAtoms(), prefix + "Type");
        coefficients.initialize(device, numTypes * numTypes, doubles ? 16 : 8, prefix + "Coefficients");
        addInteraction(force, kernelSources::lennardJones, describe());
        device.getNonbondedUtilities().addParameter({types, types.getName(), "int", 1});
        device.getNonbondedUtilities().addArgument(
            {coefficients, coefficients.getName(), doubles ? "double" : "float", 2});
    }

    void upload() {
        std::vector<int> padded = force.getParticleTypes();
        for (const int particle : force.getAlchemicalParticles())
            padded[particle] += force.getNumAtomTypes();
        padded.resize(types.getSize());
        types.upload(padded);
        const LennardJonesCoefficients values(force);
        std::vector<LennardJonesCoefficients::Pair> table;
        for (int first = 0; first < force.getNumAtomTypes(); first++)
            for (int second = 0; second < force.getNumAtomTypes(); second++)
                table.push_back(values(first, second));
        coefficients.upload(table, true);
    }

private:
    Replacements describe() const {
        const physics::SwitchedLennardJones<double> p(force.getSwitchingDistance(), force.getCutoffDistance());
        const Force::LJMethod method = force.getLJMethod();
        return {{"TYPE1", types.getName() + "1"},
                {"TYPE2", types.getName() + "2"},
                {"COEFFICIENTS", coefficients.getName()},
                {"NUM_TYPES", std::to_string(force.getNumAtomTypes())},
                {"ANNIHILATES", flag(force.getAnnihilateSterics())},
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
                {"REPULSION_GAIN", number(p.repulsionGain)},
                {"ATTRACTION_GAIN", number(p.attractionGain)}};
    }

    const Force& force;
    OpenMM::ComputeArray types, coefficients;
};

} // namespace CharmmPlugin
