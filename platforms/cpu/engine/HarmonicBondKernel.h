#pragma once

#include "HostContext.h"
#include "Takeover.h"
#include "openmm/kernels.h"

namespace CharmmPlugin {

/** In double precision, as OpenMM's, but in one loop over one array, which is several times as fast. */
class HarmonicBondKernel : public OpenMM::CalcHarmonicBondForceKernel {
public:
    using Force = OpenMM::HarmonicBondForce;

    HarmonicBondKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context)
        : CalcHarmonicBondForceKernel(Name(), platform), owner(context) {}

    void initialize(const OpenMM::System&, const Force& force) override {
        isPeriodic = force.usesPeriodicBoundaryConditions();
        for (int index = 0; index < force.getNumBonds(); index++)
            bonds.push_back(read(force, index));
        recordTakeover(owner, force);
    }

    double execute(OpenMM::ContextImpl& context, bool, bool) override {
        const HostContext host(context, isPeriodic);
        double energy = 0;
        for (const auto& [i, j, length, k] : bonds) {
            const Vector d = host.between(i, j);
            const double r = std::sqrt(dot(d, d)), stretch = r - length;
            energy += k / 2 * stretch * stretch;
            host.addForcePair(i, j, d * (r > 0 ? -k * stretch / r : 0));
        }
        return energy;
    }

    void copyParametersToContext(OpenMM::ContextImpl&, const Force& force, int first, int last) override {
        if (force.getNumBonds() != static_cast<int>(bonds.size()))
            throw OpenMM::OpenMMException("updateParametersInContext: The number of bonds has changed");
        for (int index = first; index <= last; index++) {
            const Bond bond = read(force, index);
            if (bond.i != bonds[index].i || bond.j != bonds[index].j)
                throw OpenMM::OpenMMException("updateParametersInContext: The set of particles in a bond has changed");
            bonds[index] = bond;
        }
    }

private:
    struct Bond {
        int i, j;
        double length, k;
    };

    static Bond read(const Force& force, int index) {
        Bond bond{};
        force.getBondParameters(index, bond.i, bond.j, bond.length, bond.k);
        return bond;
    }

    OpenMM::ContextImpl& owner;
    bool isPeriodic = false;
    std::vector<Bond> bonds;
};

} // namespace CharmmPlugin
