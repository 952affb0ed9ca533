#pragma once

#include "HartleyTransform.h"
#include "HostContext.h"
#include "InfluenceFunction.h"
#include "InstructionSets.h"
#include "ThreadTeam.h"

namespace CharmmPlugin {

/**
 * The mesh part of smooth PME, with the self energy and that of the background which cancels a net charge. For LJ-PME
 * the charges are the coefficients c. Each task writes to a place of its own, so no thread needs a copy of the mesh and
 * the result does not depend on the threads.
 */
class ReciprocalSpace {
public:
    ReciprocalSpace(OpenMM::ContextImpl& context, double alpha, const std::array<int, 3>& leastSizes,
                    physics::LongRange sum = physics::LongRange::Coulomb);

    void getParameters(double& usedAlpha, int& nx, int& ny, int& nz) const;
    double compute(const std::vector<double>& charges, bool includeForces, bool includeEnergy, ThreadTeam& team);

private:
    struct Scratch {
        Rows<float> first, second;
        /** The planes that one spline reaches, in a ring. */
        Rows<float> planes;
    };

    void placeAtoms(int chunk, const std::vector<double>& charges);
    template <class Visit>
    void forEachRunOfAtoms(int plane, const Visit& visit) const;
    void spreadSlab(int firstPlane, int endPlane, Scratch& scratch);
    void transform(float* charges, int plane, Scratch& scratch);
    double convolve(int slice, bool includeForces, bool includeEnergy, Scratch& scratch);
    void transformBack(int plane, Scratch& scratch);
    MeshFrame describeFrame() const;
    long planeLength() const { return z.paddedLength * (y.size + Overhang); }
    void addForces(ThreadTeam& team);
    double selfEnergy(const std::vector<double>& charges) const;

    const HostContext host;
    const SimdKernels& kernels;
    const double alpha;
    const bool isDispersion;
    /** In the order that is fastest, which need not be that of the box vectors. */
    const std::array<MeshAxis, 3> axes;
    const MeshAxis &x = axes[0], &y = axes[1], &z = axes[2];
    const HartleyTransform alongX, alongY;
    /** It is periodic, which folds the overhang in. */
    const Rows<float> alongZ;
    InfluenceFunction influence;
    /** The cell that the influence is tabulated for. */
    Cell cell;

    /** In chunks, each sorted by plane, with where each plane's atoms start. */
    std::vector<MeshAtom> atoms;
    std::vector<std::vector<int>> planeStarts;
    /** By plane, and by wave number along y and z. */
    Rows<float> waves;
    Rows<float> potential;
    std::vector<double> sliceEnergies;
    std::vector<Scratch> scratches;
    const int numSlabs;
};

} // namespace CharmmPlugin
