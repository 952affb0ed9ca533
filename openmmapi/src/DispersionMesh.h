#pragma once

#include "openmm/Kernel.h"
#include "openmm/NonbondedForce.h"
#include "openmm/internal/ContextImpl.h"
#include "openmm/kernels.h"
#include "openmmcharmm/CharmmLennardJonesForce.h"

namespace CharmmPlugin {

/** LJ-PME's reciprocal space and self energy, from the platform's own kernel for a NonbondedForce with nothing else. */
class DispersionMesh {
public:
    /** On a GPU, a kernel whose coefficients start as zeros cannot be given others. */
    DispersionMesh(OpenMM::ContextImpl& context, const CharmmLennardJonesForce& owner)
        : context(context), kernel(context.getPlatform().createKernel(Kernel::Name(), context)) {
        const auto [alpha, sizes] = owner.chooseMesh(context.getSystem());
        for (int i = 0; i < owner.getNumParticles(); i++)
            force.addParticle(0, 1, 1);
        force.setNonbondedMethod(OpenMM::NonbondedForce::LJPME);
        force.setLJPMEParameters(alpha, sizes[0], sizes[1], sizes[2]);
        force.setForceGroup(owner.getForceGroup());
        force.setIncludeDirectSpace(false);
        force.setUseDispersionCorrection(false);
        // The Reference platform searches for pairs and sums the charges all the same.
        force.setCutoffDistance(owner.getCutoffDistance() / 4);
        force.setPMEParameters(1, 6, 6, 6);
        kernel.getAs<Kernel>().initialize(context.getSystem(), force);
    }

    void setCoefficients(const std::vector<double>& coefficients) {
        for (int i = 0; i < force.getNumParticles(); i++)
            force.setParticleParameters(i, 0, 1, coefficients[i] * coefficients[i] / 4);
        kernel.getAs<Kernel>().copyParametersToContext(context, force, 0, force.getNumParticles() - 1, 0, -1);
    }

    double execute(bool includeForces, bool includeEnergy) {
        return kernel.getAs<Kernel>().execute(context, includeForces, includeEnergy, false, true);
    }

private:
    using Kernel = OpenMM::CalcNonbondedForceKernel;

    OpenMM::ContextImpl& context;
    OpenMM::NonbondedForce force;
    OpenMM::Kernel kernel;
};

} // namespace CharmmPlugin
