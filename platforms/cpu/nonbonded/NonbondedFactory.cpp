#include "NonbondedFactory.h"
#include "PmeKernel.h"
#include "openmm/cpu/CpuKernelFactory.h"
#include <cstdlib>

namespace CharmmPlugin {

namespace {

using namespace OpenMM;

KernelImpl* createOpenMMsKernel(const Platform& platform, ContextImpl& context) {
    return CpuKernelFactory().createKernelImpl(CalcNonbondedForceKernel::Name(), platform, context);
}

/** Which kernel computes a force is known only once the force is. */
class EitherKernel : public CalcNonbondedForceKernel {
public:
    EitherKernel(const Platform& platform, ContextImpl& context)
        : CalcNonbondedForceKernel(Name(), platform), owner(context) {}

    void initialize(const System& system, const NonbondedForce& force) override {
        ours = PmeKernel::createIfCovered(owner, force);
        if (ours)
            return;
        theirs.reset(static_cast<CalcNonbondedForceKernel*>(createOpenMMsKernel(getPlatform(), owner)));
        theirs->initialize(system, force);
    }

    double execute(ContextImpl& context, bool forces, bool energy, bool direct, bool reciprocal) override {
        return ours ? ours->execute(forces, energy, direct, reciprocal)
                    : theirs->execute(context, forces, energy, direct, reciprocal);
    }

    void copyParametersToContext(ContextImpl& context, const NonbondedForce& force, int firstParticle, int lastParticle,
                                 int firstException, int lastException) override {
        if (ours)
            ours->updateParameters(force);
        else
            theirs->copyParametersToContext(context, force, firstParticle, lastParticle, firstException, lastException);
    }

    void getPMEParameters(double& alpha, int& nx, int& ny, int& nz) const override {
        if (ours)
            ours->getReciprocalSpace().getParameters(alpha, nx, ny, nz);
        else
            theirs->getPMEParameters(alpha, nx, ny, nz);
    }

    void getLJPMEParameters(double& alpha, int& nx, int& ny, int& nz) const override {
        if (ours)
            throw OpenMMException("getPMEParametersInContext: This Context is not using LJPME");
        theirs->getLJPMEParameters(alpha, nx, ny, nz);
    }

private:
    ContextImpl& owner;
    std::unique_ptr<PmeKernel> ours;
    std::unique_ptr<CalcNonbondedForceKernel> theirs;
};

bool holdsPluginForce(const System& system) {
    for (int i = 0; i < system.getNumForces(); i++)
        if (dynamic_cast<const CharmmForce*>(&system.getForce(i)) != nullptr)
            return true;
    return false;
}

bool isTurnedOn() {
    const char* variable = std::getenv("OPENMM_CHARMM_NONBONDED");
    const std::string choice = variable == nullptr ? "" : variable;
    if (!choice.empty() && choice != "plugin" && choice != "openmm")
        throw OpenMMException("OPENMM_CHARMM_NONBONDED is '" + choice + "', but must be 'plugin' or 'openmm'");
    return choice != "openmm";
}

struct Factory : KernelFactory {
    KernelImpl* createKernelImpl(std::string, const Platform& platform, ContextImpl& context) const override {
        if (holdsPluginForce(context.getSystem()) && isTurnedOn())
            return new EitherKernel(platform, context);
        return createOpenMMsKernel(platform, context);
    }
};

} // namespace

void registerNonbondedFactory(Platform& cpuPlatform) {
    cpuPlatform.registerKernelFactory(CalcNonbondedForceKernel::Name(), new Factory());
}

} // namespace CharmmPlugin
