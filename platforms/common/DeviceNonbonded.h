#pragma once

#include "openmm/common/ComputeContext.h"
#include "openmmcharmm/internal/NonbondedTables.h"

namespace CharmmPlugin {

/** Tells OpenMM which molecules it may swap. */
template <class Force>
class NonbondedInfo : public OpenMM::ComputeForceInfo {
public:
    explicit NonbondedInfo(const Force& force) : force(force), isAlchemical(getAlchemicalFlags(force)) {}
    bool areParticlesIdentical(int particle1, int particle2) override {
        return force.getParticleParameters(particle1) == force.getParticleParameters(particle2) &&
               isAlchemical[particle1] == isAlchemical[particle2];
    }
    int getNumParticleGroups() override { return force.getNumExclusions(); }
    void getParticlesInGroup(int index, std::vector<int>& particles) override {
        particles.assign(force.getExclusions()[index].begin(), force.getExclusions()[index].end());
    }

private:
    const Force& force;
    const std::vector<char> isAlchemical;
};

/** Adds a pair energy to OpenMM's nonbonded kernel, which shares out the pairs among devices itself. */
class DeviceNonbonded {
protected:
    using Replacements = std::map<std::string, std::string>;

    explicit DeviceNonbonded(OpenMM::ComputeContext& device)
        : device(device), prefix("charmm" + std::to_string(device.getForceInfos().size())) {}

    /** The constants of a form that is not in use can be infinite. */
    std::string number(double value) const { return device.doubleToString(std::isfinite(value) ? value : 0); }
    static std::string flag(bool value) { return value ? "1" : "0"; }

    template <class Force>
    void addInteraction(const Force& force, const std::string& source, Replacements replacements) {
        auto& nonbonded = device.getNonbondedUtilities();
        const bool hasCutoff = force.getNonbondedMethod() != Force::NoCutoff;
        replacements["WITHIN_CUTOFF"] =
            hasCutoff ? number(force.getEffectiveCutoff() * force.getEffectiveCutoff()) + " >" : "0 <=";
        replacements["IS_ALCHEMICAL"] = flag(force.getNumAlchemicalParticles() > 0);
        if (force.getNumAlchemicalParticles() > 0) {
            const int index = device.registerGlobalParam(force.getAlchemicalParameter());
            replacements["LAMBDA"] = prefix + "Globals[" + std::to_string(index) + "]";
            nonbonded.addArgument({device.getGlobalParamValues(), prefix + "Globals", "real", 1});
        }
        std::vector<std::vector<int>> exclusions;
        for (const auto& excluded : getExcludedParticles(force)) {
            exclusions.emplace_back(excluded.begin(), excluded.end());
            exclusions.back().push_back(static_cast<int>(exclusions.size()) - 1);
        }
        nonbonded.addInteraction(hasCutoff, force.usesPeriodicBoundaryConditions(), true, force.getCutoffDistance(),
                                 exclusions, device.replaceStrings(source, replacements), force.getForceGroup(),
                                 force.getNumParticles() > LeastAtomsForNeighborList, true);
    }

    OpenMM::ComputeContext& device;
    const std::string prefix;

private:
    /** As in NonbondedForce. */
    static constexpr int LeastAtomsForNeighborList = 3000;
};

} // namespace CharmmPlugin
