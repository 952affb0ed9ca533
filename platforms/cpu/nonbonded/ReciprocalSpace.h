#pragma once

#include "Cell.h"
#include "HostContext.h"
#include "openmm/Kernel.h"
#include "openmm/cpu/CpuPlatform.h"
#include "openmm/kernels.h"
#include "openmm/reference/SimTKOpenMMRealType.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"

namespace CharmmPlugin {

/** OpenMM's PME kernel, with the self energy and that of the background which cancels a net charge. */
class ReciprocalSpace : private OpenMM::CalcPmeReciprocalForceKernel::IO {
public:
    using Pme = OpenMM::CalcPmeReciprocalForceKernel;

    ReciprocalSpace(OpenMM::ContextImpl& context, double alpha, const std::array<int, 3>& grid)
        : host(context, true), kernel(context.getPlatform().createKernel(Pme::Name(), context)), alpha(alpha),
          numAtoms(context.getSystem().getNumParticles()), positionsAndCharges(4L * numAtoms) {
        const bool isDeterministic = OpenMM::CpuPlatform::getPlatformData(context).deterministicForces;
        kernel.getAs<Pme>().initialize(grid[0], grid[1], grid[2], numAtoms, {}, alpha, isDeterministic);
    }

    void getParameters(double& usedAlpha, int& nx, int& ny, int& nz) const {
        kernel.getAs<const Pme>().getPMEParameters(usedAlpha, nx, ny, nz);
    }

    /** The kernel has threads of its own, so meanwhile() runs beside it. */
    template <class Meanwhile>
    double compute(const std::vector<double>& charges, bool includeForces, bool includeEnergy,
                   const Meanwhile& meanwhile) {
        const Cell cell(true, host.data.periodicBoxVectors);
        double sum = 0, sumOfSquares = 0;
        for (int i = 0; i < numAtoms; i++) {
            const Vec3 position = cell.wrapped((*host.data.positions)[i]);
            // The kernel wraps again, as if the box were rectangular, so rounding must not take an atom to a far face.
            for (int axis = 0; axis < 3; axis++)
                positionsAndCharges[4L * i + axis] =
                    static_cast<float>(std::clamp(position[axis], 0.0, cell.vectors[axis][axis] * (1 - 2e-7)));
            positionsAndCharges[4L * i + 3] = static_cast<float>(charges[i]);
            sum += charges[i];
            sumOfSquares += charges[i] * charges[i];
        }
        wantForces = includeForces;
        kernel.getAs<Pme>().beginComputation(*this, cell.vectors.data(), includeEnergy, true, false);
        try {
            meanwhile();
        } catch (...) {
            kernel.getAs<Pme>().finishComputation(*this);
            throw;
        }
        const double volume = cell.vectors[0][0] * cell.vectors[1][1] * cell.vectors[2][2];
        return kernel.getAs<Pme>().finishComputation(*this) -
               ONE_4PI_EPS0 * (alpha / std::sqrt(physics::Pi) * sumOfSquares +
                               physics::Pi * sum * sum / (2 * volume * alpha * alpha));
    }

private:
    float* getPosq() override { return positionsAndCharges.data(); }
    void setChargeDerivatives(float*) override {}
    void setForce(float* forces) override {
        for (long i = 0; i < numAtoms && wantForces; i++)
            (*host.data.forces)[i] += Vec3(forces[4 * i], forces[4 * i + 1], forces[4 * i + 2]);
    }

    const HostContext host;
    OpenMM::Kernel kernel;
    const double alpha;
    const int numAtoms;
    std::vector<float> positionsAndCharges;
    bool wantForces = false;
};

} // namespace CharmmPlugin
