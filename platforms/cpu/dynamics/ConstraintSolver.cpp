#include "ConstraintSolver.h"
#include "HostContext.h"
#include <map>
#include <numeric>
#include <utility>

namespace CharmmPlugin {

using OpenMM::Vec3;

namespace {

constexpr long AtomsPerTask = 256;
/** A thread takes about as long to wake as to constrain so many atoms. */
constexpr std::size_t LeastAtomsPerThread = 2000;

struct Constraint {
    std::array<int, 2> atoms;
    double length;
};

/** For each atom that is the lowest of its cluster, the cluster's constraints. */
std::vector<std::vector<Constraint>> findClusters(const OpenMM::System& system, std::vector<int>& parents) {
    std::iota(parents.begin(), parents.end(), 0);
    const auto rootOf = [&](int atom) {
        while (parents[atom] != atom)
            atom = parents[atom] = parents[parents[atom]];
        return atom;
    };
    std::vector<Constraint> constraints;
    for (int index = 0; index < system.getNumConstraints(); index++) {
        Constraint one{};
        system.getConstraintParameters(index, one.atoms[0], one.atoms[1], one.length);
        // OpenMM has checked that either both have a mass or neither.
        if (system.getParticleMass(one.atoms[0]) == 0)
            continue;
        std::sort(one.atoms.begin(), one.atoms.end());
        const int first = rootOf(one.atoms[0]), second = rootOf(one.atoms[1]);
        parents[std::max(first, second)] = std::min(first, second);
        constraints.push_back(one);
    }
    std::sort(constraints.begin(), constraints.end(), [](const auto& a, const auto& b) { return a.atoms < b.atoms; });
    std::vector<std::vector<Constraint>> clusters(parents.size());
    for (const Constraint& one : constraints)
        clusters[rootOf(one.atoms[0])].push_back(one);
    return clusters;
}

double* valuesOf(std::vector<Vec3>& vectors) {
    return reinterpret_cast<double*>(vectors.data());
}

} // namespace

ConstraintSolver& ConstraintSolver::of(OpenMM::ContextImpl& context) {
    OpenMM::ReferenceConstraints& both = *HostContext(context, false).data.constraints;
    if (dynamic_cast<ConstraintSolver*>(both.settle) == nullptr) {
        auto solver = std::make_unique<ConstraintSolver>(context);
        delete std::exchange(both.ccma, nullptr);
        delete std::exchange(both.settle, solver.release());
    }
    return static_cast<ConstraintSolver&>(*both.settle);
}

ConstraintSolver::ConstraintSolver(OpenMM::ContextImpl& context)
    : context(context), kernels(chooseKernels()), scratches(HostContext(context, false).data.threads.getNumThreads()) {
    const OpenMM::System& system = context.getSystem();
    std::vector<int> parents(system.getNumParticles());
    const auto constraintsOfRoot = findClusters(system, parents);
    std::map<ConstraintMatrix::Pairs, std::vector<Cluster>> byShape;
    for (int root = 0; root < system.getNumParticles(); root++) {
        if (parents[root] != root || system.getParticleMass(root) == 0)
            continue;
        Cluster cluster{{root}, {}};
        std::vector<int>& atoms = cluster.atoms;
        for (const Constraint& one : constraintsOfRoot[root])
            atoms.insert(atoms.end(), one.atoms.begin(), one.atoms.end());
        std::sort(atoms.begin(), atoms.end());
        atoms.erase(std::unique(atoms.begin(), atoms.end()), atoms.end());
        const auto placeOf = [&](int atom) {
            return static_cast<int>(std::lower_bound(atoms.begin(), atoms.end(), atom) - atoms.begin());
        };
        ConstraintMatrix::Pairs pairs;
        for (const Constraint& one : constraintsOfRoot[root]) {
            pairs.push_back({placeOf(one.atoms[0]), placeOf(one.atoms[1])});
            cluster.lengths.push_back(one.length);
        }
        byShape[pairs].push_back(std::move(cluster));
    }
    for (const auto& [pairs, clusters] : byShape) {
        addBatches(matrices.emplace_back(static_cast<int>(clusters[0].atoms.size()), pairs), clusters);
        numFreeTasks = pairs.empty() ? taskStarts.size() : numFreeTasks;
    }
    taskStarts.push_back(batches.size());
}

void ConstraintSolver::addBatches(const ConstraintMatrix& matrix, const std::vector<Cluster>& clusters) {
    const ClusterShape& shape = matrix.shape;
    const long lanes = kernels.width / 2, count = static_cast<long>(clusters.size()),
               numBatches = (count + lanes - 1) / lanes;
    const long batchesPerTask = std::max(AtomsPerTask / (lanes * shape.numAtoms), 1L);
    int* atoms = atomRows.emplace_back(numBatches * lanes * shape.numAtoms).data();
    double* values = valueRows.emplace_back(numBatches * lanes * (2 * shape.numAtoms + shape.numConstraints)).data();
    for (long first = 0; first < count; first += lanes) {
        if (first / lanes % batchesPerTask == 0)
            taskStarts.push_back(batches.size());
        batches.push_back({&shape, atoms, values});
        for (long lane = 0; lane < lanes; lane++) {
            const Cluster& cluster = clusters[std::min(first + lane, count - 1)];
            for (long k = 0; k < shape.numAtoms; k++) {
                const double inverseMass = 1 / context.getSystem().getParticleMass(cluster.atoms[k]);
                atoms[k * lanes + lane] = cluster.atoms[k];
                values[k * lanes + lane] = inverseMass;
                values[(shape.numAtoms + k) * lanes + lane] = std::sqrt(inverseMass);
            }
            for (long pivot = 0; pivot < shape.numConstraints; pivot++)
                values[(2L * shape.numAtoms + pivot) * lanes + lane] =
                    std::pow(cluster.lengths[matrix.order[pivot]], 2);
        }
        atoms += lanes * shape.numAtoms;
        values += lanes * (2 * shape.numAtoms + shape.numConstraints);
    }
    scratchRows = std::max(scratchRows, ScratchPerAtom * shape.numAtoms + ScratchPerConstraint * shape.numConstraints +
                                            shape.numEntries);
    noisePerTask = std::max(noisePerTask, 3 * lanes * shape.numAtoms * batchesPerTask);
}

template <class Work>
void ConstraintSolver::forEachTask(bool withFreeAtoms, double tolerance, const Work& work) {
    const std::size_t first = withFreeAtoms ? 0 : numFreeTasks, count = taskStarts.size() - 1 - first;
    ThreadTeam team(context, ThreadTeam::sizeFor(context, count * AtomsPerTask, LeastAtomsPerThread));
    team.forEach(count, [&](int index, int worker) {
        Scratch& scratch = scratches[worker];
        scratch.rows.resize(scratchRows * kernels.width / 2);
        const ClusterBatch *begin = batches.data() + taskStarts[first + index],
                           *end = batches.data() + taskStarts[first + index + 1];
        work(ClusterTask{begin, end, tolerance, scratch.rows.data()}, index, scratch);
    });
}

void ConstraintSolver::apply(std::vector<Vec3>& before, std::vector<Vec3>& after, std::vector<double>&,
                             double tolerance) {
    forEachTask(false, tolerance, [&](const ClusterTask& task, int, Scratch&) {
        kernels.constrainPositions(task, valuesOf(before), valuesOf(after));
    });
}

void ConstraintSolver::applyToVelocities(std::vector<Vec3>& positions, std::vector<Vec3>& velocities,
                                         std::vector<double>&, double tolerance) {
    forEachTask(false, tolerance, [&](const ClusterTask& task, int, Scratch&) {
        kernels.constrainVelocities(task, valuesOf(positions), valuesOf(velocities));
    });
}

void ConstraintSolver::advance(const LangevinStep& step, const NoiseKey& key, double tolerance) {
    forEachTask(true, tolerance, [&](const ClusterTask& task, int index, Scratch& scratch) {
        scratch.noise.resize(noisePerTask + SpareNoise);
        kernels.noise(key, index, (task.end - task.begin) * task.begin->shape->numAtoms * 3 * kernels.width / 2,
                      scratch.noise.data());
        kernels.advance(task, step, scratch.noise.data());
    });
}

} // namespace CharmmPlugin
