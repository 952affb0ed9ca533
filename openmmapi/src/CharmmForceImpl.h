#pragma once

#include "openmm/Kernel.h"
#include "openmm/OpenMMException.h"
#include "openmmcharmm/internal/CharmmKernel.h"
#include "openmmcharmm/internal/ContextRecord.h"
#include <utility>

namespace CharmmPlugin {

/**
 * Ties a force to its Calculation in one Context. It keeps a copy of the force as the Context last read it, so that
 * later edits have no effect until they are validated.
 */
template <class ForceType>
class CharmmForceImpl : public PluginForceImpl {
public:
    explicit CharmmForceImpl(const ForceType& owner) : owner(owner), applied(owner) {
        forceGroup = owner.getForceGroup();
    }

    const ForceType& getOwner() const override { return owner; }
    const ForceType& getAppliedForce() const { return applied; }
    std::vector<std::string> getKernelNames() override { return {ForceType::KernelName}; }
    void updateContextState(OpenMM::ContextImpl&, bool&) override {}

    void initialize(OpenMM::ContextImpl& context) override {
        validate(context.getSystem());
        OpenMM::Kernel kernel = context.getPlatform().createKernel(ForceType::KernelName, context);
        calculation = static_cast<CharmmKernel<ForceType>&>(kernel.getImpl()).makeCalculation(context, applied);
        parametersApplied();
        if (owner.firstContextObserver != nullptr)
            std::exchange(owner.firstContextObserver, nullptr)(context);
    }

    double calcForcesAndEnergy(OpenMM::ContextImpl& context, bool includeForces, bool includeEnergy,
                               int groups) override {
        const bool included = ((static_cast<unsigned>(groups) >> forceGroup) & 1U) != 0;
        return included ? compute(context, includeForces, includeEnergy) : 0.0;
    }

    void updateParametersInContext(OpenMM::ContextImpl& context) {
        requireOnlyParametersChanged();
        validate(context.getSystem());
        applied = owner;
        getCalculation().updateParameters();
        parametersApplied();
        context.systemChanged();
    }

protected:
    /** Check what the owner's setters could not, because it depends on other values. */
    virtual void validate(const OpenMM::System& system) const = 0;
    virtual void requireOnlyParametersChanged() const = 0;
    virtual void parametersApplied() {}
    virtual double compute(OpenMM::ContextImpl&, bool includeForces, bool includeEnergy) {
        return getCalculation().execute(includeForces, includeEnergy);
    }

    Calculation& getCalculation() const {
        if (!calculation)
            throw OpenMM::OpenMMException(owner.getName() + ": the Context failed to reinitialize and cannot be used");
        return *calculation;
    }

    const ForceType& owner;
    ForceType applied;

private:
    std::unique_ptr<Calculation> calculation;
};

} // namespace CharmmPlugin
