#pragma once

#include "HostContext.h"
#include "Takeover.h"
#include "openmm/internal/CMAPTorsionForceImpl.h"
#include "openmm/kernels.h"
#include "openmm/reference/ReferenceCMAPTorsionIxn.h"
#include <algorithm>

namespace CharmmPlugin {

/** OpenMM's own arithmetic, without the copy of every map that its kernel makes at every step. */
class CmapKernel : public OpenMM::CalcCMAPTorsionForceKernel {
public:
    CmapKernel(const OpenMM::Platform& platform, OpenMM::ContextImpl& context)
        : CalcCMAPTorsionForceKernel(Name(), platform), owner(context) {}

    void initialize(const OpenMM::System&, const OpenMM::CMAPTorsionForce& force) override {
        isPeriodic = force.usesPeriodicBoundaryConditions();
        read(force);
        recordTakeover(owner, force);
    }

    double execute(OpenMM::ContextImpl& context, bool, bool) override {
        const auto& data = HostContext(context, isPeriodic).data;
        double energy = 0;
        if (isPeriodic)
            torsions->setPeriodic(data.periodicBoxVectors);
        torsions->calculateIxn(*data.positions, *data.forces, &energy);
        return energy;
    }

    void copyParametersToContext(OpenMM::ContextImpl&, const OpenMM::CMAPTorsionForce& force) override { read(force); }

private:
    void read(const OpenMM::CMAPTorsionForce& force) {
        std::vector<int> maps(force.getNumTorsions()), sizes(force.getNumMaps());
        std::vector<std::vector<int>> atoms(maps.size(), std::vector<int>(8));
        for (int i = 0; i < force.getNumTorsions(); i++) {
            std::vector<int>& p = atoms[i];
            force.getTorsionParameters(i, maps[i], p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7]);
            if (maps[i] < 0 || maps[i] >= force.getNumMaps())
                throw OpenMM::OpenMMException("CMAPTorsionForce: Illegal map index for a torsion");
        }
        std::vector<std::vector<std::vector<double>>> splines(sizes.size());
        for (int i = 0; i < force.getNumMaps(); i++) {
            std::vector<double> energies;
            force.getMapParameters(i, sizes[i], energies);
            if (std::find(maps.begin(), maps.end(), i) != maps.end())
                OpenMM::CMAPTorsionForceImpl::calcMapDerivatives(sizes[i], energies, splines[i]);
        }
        if (torsions && sizes != mapSizes)
            throw OpenMM::OpenMMException("updateParametersInContext: The number or the size of the maps has changed");
        if (torsions && atoms != torsionAtoms)
            throw OpenMM::OpenMMException("updateParametersInContext: The set of CMAP torsions has changed");
        torsions = std::make_unique<OpenMM::ReferenceCMAPTorsionIxn>(splines, maps, atoms);
        mapSizes = std::move(sizes);
        torsionAtoms = std::move(atoms);
    }

    OpenMM::ContextImpl& owner;
    bool isPeriodic = false;
    std::vector<int> mapSizes;
    std::vector<std::vector<int>> torsionAtoms;
    std::unique_ptr<OpenMM::ReferenceCMAPTorsionIxn> torsions;
};

} // namespace CharmmPlugin
