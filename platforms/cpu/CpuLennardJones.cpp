#include "CpuLennardJones.h"
#include "Threads.h"
#include "openmm/OpenMMException.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include <algorithm>
#include <numeric>

namespace CharmmPlugin {

namespace {

/** The margin of the neighbour list, as a fraction of the cutoff, that NonbondedForce asks for too. */
constexpr double Padding = 0.25;
constexpr double NoCutoffDistance = 1e15;
constexpr int LeastAtomsPerThread = 500;

/** Pairs were seen to be missed in tilted boxes of up to 4.1 cutoffs. OpenMM 8.6 misses none. */
void requireCompleteNeighborList(const OpenMM::Vec3* box, double cutoff) {
    static const bool isFlawed = OpenMM::Platform::getOpenMMVersion().rfind("8.5", 0) == 0;
    const bool isTilted = box[1][0] != 0 || box[2][0] != 0 || box[2][1] != 0;
    if (isFlawed && isTilted && std::min(box[1][1], box[2][2]) < 5 * cutoff)
        throw OpenMM::OpenMMException("CharmmLennardJonesForce: the CPU platform of OpenMM 8.5 can miss pairs in a "
                                      "triclinic box under five cutoffs wide; use OpenMM 8.6 or a larger box");
}

} // namespace

CpuLennardJones::CpuLennardJones(OpenMM::ContextImpl& context, const Force& force)
    : force(force), host(context, force.usesPeriodicBoundaryConditions()),
      cpu(OpenMM::CpuPlatform::getPlatformData(context)), kernels(chooseKernels()),
      hasCutoff(force.getNonbondedMethod() != Force::NoCutoff), positions(4L * force.getNumParticles()) {
    const double cutoff = hasCutoff ? force.getCutoffDistance() : 0;
    cpu.requestNeighborList(cutoff, Padding * cutoff, true, getExcludedParticles(force));
    cpu.isPeriodic |= host.periodic;
    CpuLennardJones::updateParameters();
}

void CpuLennardJones::updateParameters() {
    coefficients.clear();
    for (const auto& pair : getCoefficients(force))
        coefficients.insert(coefficients.end(), pair.begin(), pair.end());
}

double CpuLennardJones::execute(bool, bool includeEnergy) {
    if (host.periodic)
        requireCompleteNeighborList(host.data.periodicBoxVectors, force.getCutoffDistance());
    roundPositions();
    const int numShares = std::clamp(force.getNumParticles() / LeastAtomsPerThread, 1, cpu.threads.getNumThreads());
    std::vector<double> energies(numShares);
    runShares(cpu.threads, numShares,
              [&](int share) { energies[share] = sweepShare(share, numShares, includeEnergy); });
    return std::accumulate(energies.begin(), energies.end(), 0.0);
}

/** The platform's own float positions lose digits far from the origin, so these start from the first particle. */
void CpuLennardJones::roundPositions() {
    for (int i = 0; i < force.getNumParticles(); i++) {
        const Vector d = host.between(0, i);
        float* position = &positions[4L * i];
        position[0] = static_cast<float>(d.x);
        position[1] = static_cast<float>(d.y);
        position[2] = static_cast<float>(d.z);
    }
}

double CpuLennardJones::sweepShare(int share, int numShares, bool includeEnergy) const {
    double energy = 0;
    std::vector<float> scratch(2L * MaxBlockSize * force.getNumAtomTypes());
    const PairSweep sweep{positions.data(),
                          &cpu.threadForce[share][0],
                          force.getParticleTypes().data(),
                          force.getNumAtomTypes(),
                          coefficients.data(),
                          scratch.data(),
                          host.periodic ? reinterpret_cast<const double*>(host.data.periodicBoxVectors) : nullptr,
                          force.getLJMethod(),
                          force.getSwitchingDistance(),
                          hasCutoff ? force.getCutoffDistance() : NoCutoffDistance,
                          includeEnergy ? &energy : nullptr};
    const OpenMM::CpuNeighborList& list = *cpu.neighborList;
    std::vector<int> allNeighbors;
    std::vector<std::int16_t> allExclusions;
    for (int block = share; block < list.getNumBlocks(); block += numShares) {
        // Without a cutoff the list stores no neighbours, and only counts through them.
        if (!hasCutoff) {
            allNeighbors.clear();
            allExclusions.clear();
            for (auto neighbor = list.getNeighborIterator(block); neighbor.next();) {
                allNeighbors.push_back(neighbor.getNeighbor());
                allExclusions.push_back(neighbor.getExclusions());
            }
        }
        const auto& neighbors = hasCutoff ? list.getBlockNeighbors(block) : allNeighbors;
        const auto& exclusions = hasCutoff ? list.getBlockExclusions(block) : allExclusions;
        const int* atoms = &list.getSortedAtoms()[static_cast<std::size_t>(block) * list.getBlockSize()];
        kernels.pairs(sweep, {atoms, list.getBlockSize(), neighbors.data(), exclusions.data(),
                              static_cast<int>(neighbors.size())});
    }
    return energy;
}

} // namespace CharmmPlugin
