#pragma once

#include "PmeTerms.h"
#include "Takeover.h"
#include "openmm/kernels.h"

namespace CharmmPlugin {

/** Which kernel computes a force is known only once the force is. */
class NonbondedKernel : public OpenMM::CalcNonbondedForceKernel {
public:
    NonbondedKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context)
        : CalcNonbondedForceKernel(Name(), platform), owner(context) {}

    void initialize(const OpenMM::System& system, const OpenMM::NonbondedForce& force) override {
        if (PmeTerms::covers(system, force)) {
            engine = Engine::of(owner);
            ours = &engine->add<PmeTerms>(force, PmeTerms::Mesh(system, force));
            recordTakeover(owner, force);
            return;
        }
        theirs = createOpenMMsKernel<CalcNonbondedForceKernel>(getPlatform(), owner);
        theirs->initialize(system, force);
    }

    double execute(OpenMM::ContextImpl& context, bool forces, bool energy, bool direct, bool reciprocal) override {
        if (ours == nullptr)
            return theirs->execute(context, forces, energy, direct, reciprocal);
        if (!ours->fitsInBox())
            throw OpenMM::OpenMMException(
                "The periodic box size has decreased to less than twice the nonbonded cutoff.");
        return engine->getEnergy(*ours, forces, energy);
    }

    void copyParametersToContext(OpenMM::ContextImpl& context, const OpenMM::NonbondedForce& force, int firstParticle,
                                 int lastParticle, int firstException, int lastException) override {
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
        if (ours == nullptr)
            return theirs->getLJPMEParameters(alpha, nx, ny, nz);
        if (ours->getDispersionMesh() == nullptr)
            throw OpenMM::OpenMMException("getPMEParametersInContext: This Context is not using LJPME");
        ours->getDispersionMesh()->getParameters(alpha, nx, ny, nz);
    }

private:
    OpenMM::ContextImpl& owner;
    std::shared_ptr<Engine> engine;
    PmeTerms* ours = nullptr;
    std::unique_ptr<CalcNonbondedForceKernel> theirs;
};

} // namespace CharmmPlugin
