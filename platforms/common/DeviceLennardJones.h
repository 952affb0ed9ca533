#pragma once

#include "DeviceNonbonded.h"
#include "KernelSources.h"
#include "openmm/common/ContextSelector.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/physics/Dispersion.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"
#include <utility>

namespace CharmmPlugin {

class DeviceLennardJones : DeviceNonbonded {
public:
    using Force = CharmmLennardJonesForce;
    using Info = NonbondedInfo<Force>;

    DeviceLennardJones(OpenMM::ComputeContext& device, const Force& force, const OpenMM::System& system)
        : DeviceNonbonded(device), force(force),
          beta(force.getLJMethod() == Force::PME ? force.chooseMesh(system).alpha : 0),
          entryLength(force.hasSoftCore() ? 4 : 2), numTypes(static_cast<std::size_t>(force.getNumAtomTypes()) *
                                                             (force.getNumAlchemicalParticles() > 0 ? 2 : 1)) {
        const bool doubles = device.getUseDoublePrecision();
        const std::string real = doubles ? "double" : "float";
        auto& nonbonded = device.getNonbondedUtilities();
        types.initialize<float>(device, device.getPaddedNumAtoms(), prefix + "Type");
        coefficients.initialize(device, numTypes * numTypes, entryLength * (doubles ? 8 : 4), prefix + "Coefficients");
        addInteraction(force, device.replaceStrings(kernelSources::lennardJones, describeMesh()), describe());
        nonbonded.addParameter({types, types.getName(), "float", 1});
        nonbonded.addArgument({coefficients, coefficients.getName(), real, entryLength});
        if (force.getLJMethod() == Force::PME) {
            onMesh.initialize(device, device.getPaddedNumAtoms(), doubles ? 8 : 4, prefix + "OnMesh");
            nonbonded.addParameter({onMesh, onMesh.getName(), real, 1});
            addExclusions();
        }
    }

    void upload() {
        std::vector<int> offsets = getScaledTypes(force);
        const LennardJonesCoefficients values(force, force.hasSoftCore() ? 1 : lambda, lambda);
        if (onMesh.isInitialized())
            uploadReals(onMesh, values.getMeshCoefficients(offsets));
        offsets.resize(types.getSize());
        for (int& offset : offsets)
            offset *= static_cast<int>(coefficients.getElementSize());
        types.upload(offsets.data());
        uploadReals(coefficients, tabulate(values));
    }

    /** The kernel itself applies lambda only to a soft core. The rest is in the tables, and costs a pair nothing. */
    void follow(OpenMM::ContextImpl& context) {
        const double now = getLambda(context, force);
        if (std::exchange(lambda, now) != now && (onMesh.isInitialized() || !force.hasSoftCore())) {
            const OpenMM::ContextSelector selector(device);
            upload();
        }
    }

private:
    void uploadReals(OpenMM::ComputeArray& array, std::vector<double> values) const {
        values.resize(std::max(values.size(), array.getSize()));
        if (device.getUseDoublePrecision())
            array.upload(values.data());
        else
            array.upload(std::vector<float>(values.begin(), values.end()).data());
    }

    /** The entries are described in lennardJones.cc. */
    std::vector<double> tabulate(const LennardJonesCoefficients& values) const {
        const int count = force.getNumAtomTypes();
        std::vector<double> table;
        for (int first = 0; first < static_cast<int>(numTypes); first++)
            for (int second = 0; second < static_cast<int>(numTypes); second++) {
                const auto [a, b] = values(first, second);
                const bool isSoft = b > 0 && force.softensPairOf(first / count + second / count);
                const double entry[] = {12 * a, 6 * b, isSoft ? 1.0 : 0.0, isSoft ? a / (2 * b) : 0.0};
                table.insert(table.end(), entry, entry + entryLength);
            }
        return table;
    }

    /** The first device has them all. */
    void addExclusions() {
        std::vector<std::vector<int>> pairs;
        const auto excluded = getExcludedParticles(force);
        for (int i = 0; i < force.getNumParticles(); i++)
            for (auto j = excluded[i].upper_bound(i); j != excluded[i].end(); ++j)
                pairs.push_back({i, *j});
        if (pairs.empty() || device.getContextIndex() > 0)
            return;
        OpenMM::BondedUtilities& bonded = device.getBondedUtilities();
        Replacements replacements = describeMesh();
        replacements["MESH_COEFFICIENTS"] = bonded.addArgument(onMesh, "real");
        bonded.addInteraction(pairs, device.replaceStrings(kernelSources::excludedDispersion, replacements),
                              force.getForceGroup());
    }

    Replacements describeMesh() const {
        const Replacements powers{{"BETA_SQUARED", number(beta * beta)}, {"BETA_SIXTH", number(std::pow(beta, 6))}};
        return {{"HAS_MESH", flag(beta > 0)},
                {"COMPUTE_DISPERSION", beta > 0 ? device.replaceStrings(kernelSources::dispersion, powers) : ""},
                {"MESH_SHIFT",
                 number(physics::meshDispersion(beta, force.getEffectiveCutoff() * force.getEffectiveCutoff()).energy)},
                {"MESH_COEFFICIENT1", prefix + "OnMesh1"},
                {"MESH_COEFFICIENT2", prefix + "OnMesh2"}};
    }

    Replacements describe() const {
        const physics::SwitchedLennardJones<double> p(force.getSwitchingDistance(), force.getEffectiveCutoff());
        const Force::LJMethod method = physics::formOf(force).method;
        return {{"HAS_SOFT_CORE", flag(force.hasSoftCore())},
                {"TYPE1", types.getName() + "1"},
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
    /** Zero without PME. */
    const double beta;
    const int entryLength;
    /** With alchemical particles, each type comes a second time for those. */
    const std::size_t numTypes;
    OpenMM::ComputeArray types, coefficients, onMesh;
    double lambda = 1;
};

} // namespace CharmmPlugin
