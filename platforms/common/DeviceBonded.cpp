#include "DeviceBonded.h"
#include "KernelSources.h"

namespace CharmmPlugin {

DeviceBonded::DeviceBonded(OpenMM::ComputeContext& device, const CharmmBondedForce& force, int numItems)
    : device(device), scaledForce(force) {
    // OpenMM reads parameter derivatives from the first device only.
    const long long numShares = force.getNumEnergyParameterDerivatives() > 0 ? 1 : device.getNumContexts();
    const long long share = device.getContextIndex();
    if (share < numShares) {
        first = static_cast<int>(numItems * share / numShares);
        last = static_cast<int>(numItems * (share + 1) / numShares);
    }
    // A derivative is reported even if the force has no terms.
    for (int i = 0; i < force.getNumEnergyParameterDerivatives(); i++)
        device.addEnergyParameterDerivative(force.getEnergyParameterDerivativeName(i));
}

std::string DeviceBonded::addArray(OpenMM::ComputeArray& array, std::size_t size, const std::string& name) {
    const int elementSize = device.getUseDoublePrecision() ? sizeof(OpenMM::mm_double4) : sizeof(OpenMM::mm_float4);
    array.initialize(device, size, elementSize, name);
    return device.getBondedUtilities().addArgument(array, "real4");
}

void DeviceBonded::addInteraction(const std::vector<std::vector<int>>& atoms, std::string source,
                                  Replacements replacements) {
    OpenMM::BondedUtilities& bonded = device.getBondedUtilities();
    replacements["IS_PERIODIC"] = scaledForce.usesPeriodicBoundaryConditions() ? "1" : "0";
    std::string globals;
    for (int part = 0; part < scaledForce.getNumParts(); part++) {
        const std::string& parameter = scaledForce.getScaleParameter(part);
        const std::string energy = "energy" + std::to_string(part);
        std::string scale = "1", slope = "1";
        if (!parameter.empty()) {
            if (globals.empty())
                globals = bonded.addArgument(device.getGlobalParamValues(), "real");
            scale = globals + "[" + std::to_string(device.registerGlobalParam(parameter)) + "]";
            if (scaledForce.getScalePower(part) == 2) {
                slope = "2 * " + scale;
                scale = std::string("(").append(scale).append(" * ").append(scale).append(")");
            }
        }
        replacements["SCALE_" + std::to_string(part)] = scale;
        source.append("energy += ").append(scale).append(" * ").append(energy).append(";\n");
        if (scaledForce.hasDerivativeOfPart(part))
            source.append(bonded.addEnergyParameterDerivative(parameter))
                .append(" += " + slope + " * ")
                .append(energy)
                .append(";\n");
    }
    bonded.addPrefixCode(kernelSources::functions);
    bonded.addInteraction(atoms, device.replaceStrings(source, replacements), scaledForce.getForceGroup());
}

} // namespace CharmmPlugin
