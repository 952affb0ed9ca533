#pragma once

// Only plain data crosses into the SIMD kernels: an inline function that they shared with other code could be linked in
// its AVX-512 form and run on a machine that lacks it.

#include "alchemy/SoftCoreWork.h"
#include "bonded/Batches.h"
#include "dynamics/ClusterWork.h"
#include "dynamics/NoiseKey.h"
#include "exceptions/ExceptionWork.h"
#include "mesh/MeshWork.h"
#include "pairs/BlockWork.h"

namespace CharmmPlugin {

/** The kernels as compiled for one instruction set. */
struct SimdKernels {
    const char* name;
    int width;
    /** How many kinds of atom the pair kernel can look up in registers. */
    int numCommonKinds;
    SweepFunction<AngleBatch> angles;
    SweepFunction<DihedralBatch> dihedrals;
    /** For so many clusters. */
    void (*findSpheres)(const TripletRecord* triplets, ClusterSpheres* spheres, int count);
    /** Adds to the energies, if they are wanted. */
    void (*pairs)(const PairSweep& sweep, const BlockWork& block, PairEnergies& energies);
    void (*exceptions)(const Sweep& sweep, const ExceptionWork& work);
    void (*softCore)(const physics::LennardJonesForm& form, SoftCoreWork& work, int count);
    void (*place)(const MeshFrame& frame, const double* positions, int count, MeshAtom* atoms);
    void (*spread)(MeshAtoms atoms, const SplinePlanes& planes);
    void (*multiply)(const MatrixProduct& product);
    void (*interpolate)(MeshAtoms atoms, const MeshPotential& potential, double* forces);
    /** Normal random numbers, which differ for each key and stream. */
    void (*noise)(const NoiseKey& key, int stream, long count, float* values);
    void (*constrainPositions)(const ClusterTask& task, const double* before, double* after);
    void (*constrainVelocities)(const ClusterTask& task, const double* positions, double* velocities);
    /** It takes three rows of noise for each atom of each batch. */
    void (*advance)(const ClusterTask& task, const LangevinStep& step, const float* noise);
};

} // namespace CharmmPlugin
