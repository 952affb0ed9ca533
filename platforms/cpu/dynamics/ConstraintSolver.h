#pragma once

#include "ConstraintMatrix.h"
#include "InstructionSets.h"
#include "NoiseKey.h"
#include "Rows.h"
#include "ThreadTeam.h"
#include "openmm/reference/ReferenceConstraintAlgorithm.h"
#include <deque>

namespace CharmmPlugin {

/**
 * Takes the place of SETTLE and CCMA in a Context, for every integrator. It solves the same equations by Newton's
 * method with a sparse matrix, so it needs no angles to converge.
 */
class ConstraintSolver : public OpenMM::ReferenceConstraintAlgorithm {
public:
    /** The Context's own, which it is given when this is first called. */
    static ConstraintSolver& of(OpenMM::ContextImpl& context);
    explicit ConstraintSolver(OpenMM::ContextImpl& context);

    void apply(std::vector<OpenMM::Vec3>& before, std::vector<OpenMM::Vec3>& after, std::vector<double>& inverseMasses,
               double tolerance) override;
    void applyToVelocities(std::vector<OpenMM::Vec3>& positions, std::vector<OpenMM::Vec3>& velocities,
                           std::vector<double>& inverseMasses, double tolerance) override;
    /** Each cluster takes its whole step at once, while it is in registers and the cache. */
    void advance(const LangevinStep& step, const NoiseKey& key, double tolerance);

private:
    struct Cluster {
        std::vector<int> atoms;
        std::vector<double> lengths;
    };
    struct Scratch {
        Rows<double> rows;
        std::vector<float> noise;
    };

    void addBatches(const ConstraintMatrix& matrix, const std::vector<Cluster>& clusters);
    /** Call work(task, index, scratch) for runs of batches, which do not depend on the number of threads. */
    template <class Work>
    void forEachTask(bool withFreeAtoms, double tolerance, const Work& work);

    OpenMM::ContextImpl& context;
    const SimdKernels& kernels;
    std::deque<ConstraintMatrix> matrices;
    std::deque<std::vector<int>> atomRows;
    std::deque<Rows<double>> valueRows;
    /** Those of free atoms come first. */
    std::vector<ClusterBatch> batches;
    std::vector<std::size_t> taskStarts;
    std::size_t numFreeTasks = 0;
    long scratchRows = 0, noisePerTask = 0;
    std::vector<Scratch> scratches;
};

} // namespace CharmmPlugin
