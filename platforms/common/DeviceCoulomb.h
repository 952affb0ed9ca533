#pragma once

#include "DeviceNonbonded.h"
#include "KernelSources.h"
#include "openmmcharmm/internal/physics/CutoffCoulomb.h"

namespace CharmmPlugin {

class DeviceCoulomb : DeviceNonbonded {
public:
    using Force = CharmmCoulombForce;
    using Info = NonbondedInfo<Force>;

    DeviceCoulomb(OpenMM::ComputeContext& device, const Force& force) : DeviceNonbonded(device), force(force) {
        const bool doubles = device.getUseDoublePrecision();
        charges.initialize(device, device.getPaddedNumAtoms(), doubles ? 16 : 8, prefix + "Charge");
        addInteraction(force, kernelSources::coulomb, describe());
        device.getNonbondedUtilities().addParameter({charges, charges.getName(), doubles ? "double" : "float", 2});
    }

    /** Each charge is a fixed part, and a part that the alchemical parameter scales. */
    void upload() {
        std::vector<std::array<double, 2>> parts(charges.getSize());
        const std::vector<char> isAlchemical = getAlchemicalFlags(force);
        for (int i = 0; i < force.getNumParticles(); i++)
            parts[i][isAlchemical[i] != 0 ? 1 : 0] = force.getCharges()[i];
        charges.upload(parts, true);
    }

private:
    Replacements describe() const {
        const physics::CutoffCoulomb<double> p(physics::formOf(force));
        Replacements replacements{{"CHARGE1", charges.getName() + "1"},
                                  {"CHARGE2", charges.getName() + "2"},
                                  {"COULOMB_CONSTANT", number(force.getCoulombConstant())},
                                  {"HAS_DISTANCE_DIELECTRIC", flag(p.hasDistanceDielectric)},
                                  {"ANGSTROM", number(0.1)},
                                  {"HAS_FORCE_SWITCH", flag(p.method == Force::ForceSwitch)},
                                  {"HAS_FORCE_SHIFT", flag(p.method == Force::ForceShift)},
                                  {"HAS_SHIFT", flag(p.method == Force::Shift)},
                                  {"HAS_POTENTIAL_SWITCH", flag(p.method == Force::PotentialSwitch)},
                                  {"OUTER_DISTANCE", number(p.outer)},
                                  {"INNER_SQUARED", number(p.charmmSwitch.innerSquared)},
                                  {"OUTER_SQUARED", number(p.charmmSwitch.outerSquared)},
                                  {"INVERSE_SPAN_CUBED", number(p.charmmSwitch.inverseSpanCubed)},
                                  {"TWO_OVER_OUTER", number(p.twoOverOuter)},
                                  {"INVERSE_CUTOFF_SQUARED", number(p.inverseOuterSquared)},
                                  {"INNER_OFFSET", number(p.innerOffset)}};
        for (int n = 0; n < 4; n++)
            replacements["SERIES_" + std::to_string(n)] = number(p.series[n]);
        return replacements;
    }

    const Force& force;
    OpenMM::ComputeArray charges;
};

} // namespace CharmmPlugin
