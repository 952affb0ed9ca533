#pragma once

#include "openmm/common/ComputeContext.h"
#include "openmmcharmm/CharmmBondedForce.h"

namespace CharmmPlugin {

using Replacements = std::map<std::string, std::string>;

/** One device's share of a bonded force, which runs inside OpenMM's fused bonded kernel. */
class DeviceBonded {
protected:
    /** Takes this device's share of `numItems` work items. */
    DeviceBonded(OpenMM::ComputeContext& device, const CharmmBondedForce& force, int numItems);

    /** Allocate an array of real4, and return its name in the kernel. */
    std::string addArray(OpenMM::ComputeArray& array, std::size_t size, const std::string& name);

    /**
     * Add kernel text that sets force1, force2, ... and the unscaled energy0, energy1, ... of each part. It can use
     * IS_PERIODIC, and SCALE_0, SCALE_1, ... for the scale of each part.
     */
    void addInteraction(const std::vector<std::vector<int>>& atoms, std::string source, Replacements replacements);

    OpenMM::ComputeContext& device;
    /** The range of this device's work items. */
    int first = 0, last = 0;

private:
    const CharmmBondedForce& scaledForce;
};

/** Tells OpenMM which molecules it may swap: only those whose terms have the same value for everything. */
template <class ForceType, auto ValuesOf>
class TermInfo : public OpenMM::ComputeForceInfo {
public:
    explicit TermInfo(const ForceType& force) : force(force) {}
    int getNumParticleGroups() override { return static_cast<int>(force.getTerms().size()); }
    void getParticlesInGroup(int index, std::vector<int>& particles) override {
        particles.assign(force.getTerms()[index].particles.begin(), force.getTerms()[index].particles.end());
    }
    bool areGroupsIdentical(int group1, int group2) override {
        return ValuesOf(force, group1) == ValuesOf(force, group2);
    }

private:
    const ForceType& force;
};

} // namespace CharmmPlugin
