#pragma once

#include "openmm/KernelFactory.h"
#include "openmm/KernelImpl.h"
#include "openmm/Platform.h"
#include "openmm/internal/ContextImpl.h"
#include <memory>

namespace CharmmPlugin {

/** What computes one force in one Context. */
class Calculation {
public:
    virtual ~Calculation() = default;
    virtual double execute(bool includeForces, bool includeEnergy) = 0;
    /** Read the parameters of the force again. Its particles and settings have not changed. */
    virtual void updateParameters() = 0;
    /** Whether execute() also covers reciprocal space, for a force that has one. */
    virtual bool includesMesh() const { return false; }
};

/**
 * The kernel that a platform offers for a kind of force. The force it is given has been validated, outlives the
 * Calculation, and changes only just before updateParameters().
 */
template <class ForceType>
class CharmmKernel : public OpenMM::KernelImpl {
public:
    using Maker = std::unique_ptr<Calculation> (*)(OpenMM::ContextImpl&, const ForceType&);

    CharmmKernel(const OpenMM::Platform& platform, Maker maker)
        : KernelImpl(ForceType::KernelName, platform), makeCalculation(maker) {}

    const Maker makeCalculation;
};

/** Have a platform compute CalculationType::Force with CalculationType(context, force). */
template <class CalculationType>
void registerCalculation(OpenMM::Platform& platform) {
    using ForceType = typename CalculationType::Force;
    struct Factory : OpenMM::KernelFactory {
        static std::unique_ptr<Calculation> make(OpenMM::ContextImpl& context, const ForceType& force) {
            return std::make_unique<CalculationType>(context, force);
        }
        OpenMM::KernelImpl* createKernelImpl(std::string, const OpenMM::Platform& platform,
                                             OpenMM::ContextImpl&) const override {
            return new CharmmKernel<ForceType>(platform, make);
        }
    };
    platform.registerKernelFactory(ForceType::KernelName, new Factory());
}

/** Whether the loaded OpenMM has the minor version that the plugin was built for. If not, nothing may register. */
bool isOpenMMCompatible();

/** The registered platform of that name, or null if there is none or OpenMM is not compatible. */
OpenMM::Platform* findCompatiblePlatform(const std::string& name);

} // namespace CharmmPlugin
