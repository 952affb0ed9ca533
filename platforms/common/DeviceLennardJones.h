#pragma once

#include "KernelSources.h"
#include "openmm/common/ComputeContext.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/physics/SwitchedLennardJones.h"

namespace CharmmPlugin {

/** Adds the pair energy to OpenMM's nonbonded kernel, which shares out the pairs among devices itself. */
class DeviceLennardJones {
public:
    using Force = CharmmLennardJonesForce;

    /** Tells OpenMM which molecules it may swap. */
    class Info : public OpenMM::ComputeForceInfo {
    public:
        explicit Info(const Force& force) : force(force) {}
        bool areParticlesIdentical(int particle1, int particle2) override {
            return force.getParticleTypes()[particle1] == force.getParticleTypes()[particle2];
        }
        int getNumParticleGroups() override { return force.getNumExclusions(); }
        void getParticlesInGroup(int index, std::vector<int>& particles) override {
            particles.assign(force.getExclusions()[index].begin(), force.getExclusions()[index].end());
        }

    private:
        const Force& force;
    };

    DeviceLennardJones(OpenMM::ComputeContext& device, const Force& force) : force(force) {
        const std::string prefix = "charmm" + std::to_string(device.getForceInfos().size());
        const bool doubles = device.getUseDoublePrecision();
        const std::size_t numTypes = force.getNumAtomTypes();
        types.initialize<int>(device, device.getPaddedNumAtoms(), prefix + "Type");
        coefficients.initialize(device, numTypes * numTypes, doubles ? 16 : 8, prefix + "Coefficients");

        auto replacements = describePotential(device);
        replacements["TYPE1"] = types.getName() + "1";
        replacements["TYPE2"] = types.getName() + "2";
        replacements["COEFFICIENTS"] = coefficients.getName();
        replacements["NUM_TYPES"] = std::to_string(numTypes);
        std::vector<std::vector<int>> exclusions;
        for (const auto& excluded : getExcludedParticles(force)) {
            exclusions.emplace_back(excluded.begin(), excluded.end());
            exclusions.back().push_back(static_cast<int>(exclusions.size()) - 1);
        }
        auto& nonbonded = device.getNonbondedUtilities();
        nonbonded.addInteraction(force.getNonbondedMethod() != Force::NoCutoff, force.usesPeriodicBoundaryConditions(),
                                 true, force.getCutoffDistance(), exclusions,
                                 device.replaceStrings(kernelSources::lennardJones, replacements),
                                 force.getForceGroup(), force.getNumParticles() > LeastAtomsForNeighborList, true);
        nonbonded.addParameter({types, types.getName(), "int", 1});
        nonbonded.addArgument({coefficients, coefficients.getName(), doubles ? "double" : "float", 2});
    }

    void upload() {
        std::vector<int> padded = force.getParticleTypes();
        padded.resize(types.getSize());
        types.upload(padded);
        coefficients.upload(getCoefficients(force), true);
    }

private:
    /** As in NonbondedForce. */
    static constexpr int LeastAtomsForNeighborList = 3000;

    std::map<std::string, std::string> describePotential(const OpenMM::ComputeContext& device) const {
        const physics::SwitchedLennardJones<double> p(force.getSwitchingDistance(), force.getCutoffDistance());
        const auto number = [&device](double value) { return device.doubleToString(std::isfinite(value) ? value : 0); };
        const auto uses = [this](Force::LJMethod method) { return force.getLJMethod() == method ? "1" : "0"; };
        return {{"WITHIN_CUTOFF",
                 force.getNonbondedMethod() == Force::NoCutoff ? "true" : "r2 < " + number(p.outerSquared)},
                {"HAS_FORCE_SWITCH", uses(Force::ForceSwitch)},
                {"HAS_POTENTIAL_SWITCH", uses(Force::PotentialSwitch)},
                {"HAS_OPENMM_SWITCH", uses(Force::OpenMMSwitch)},
                {"HAS_POTENTIAL_SHIFT", uses(Force::PotentialShift)},
                {"INNER_DISTANCE", number(p.inner)},
                {"INNER_SQUARED", number(p.innerSquared)},
                {"OUTER_SQUARED", number(p.outerSquared)},
                {"INVERSE_WIDTH", number(p.inverseWidth)},
                {"INVERSE_SPAN_CUBED", number(p.inverseSpanCubed)},
                {"INVERSE_OUTER_CUBED", number(p.inverseOuterCubed)},
                {"INVERSE_PRODUCT_CUBED", number(p.inverseProductCubed)},
                {"REPULSION_GAIN", number(p.repulsionGain)},
                {"ATTRACTION_GAIN", number(p.attractionGain)}};
    }

    const Force& force;
    OpenMM::ComputeArray types, coefficients;
};

} // namespace CharmmPlugin
