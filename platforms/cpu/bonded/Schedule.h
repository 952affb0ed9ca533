#pragma once

#include "Batches.h"
#include "Rows.h"
#include "openmmcharmm/CharmmAngleForce.h"
#include <algorithm>
#include <vector>

namespace CharmmPlugin {

/** A force's terms, laid out for the SIMD kernels as Batches.h describes. */
template <class Batch>
struct Schedule {
    int width = 0;
    std::vector<Batch> batches;
    Rows<int> atoms;
    Rows<float> parameters;
    /** The energy of each part that does not depend on positions. */
    std::array<double, 3> constantEnergies{};

    BatchRows nextRows() const { return {atoms.size(), parameters.size()}; }

    /** Add rows of zeros, valid until the next call. */
    float* addParameterRows(long count) {
        parameters.resize(parameters.size() + count * width);
        return parameters.data() + parameters.size() - count * width;
    }

    /** Add a row with atomOf(cluster) for each cluster. Spare lanes repeat the last one. */
    template <class Cluster, class AtomOf>
    void addAtomRow(const Cluster* clusters, int count, AtomOf atomOf) {
        for (int lane = 0; lane < width; lane++)
            atoms.push_back(atomOf(clusters[std::min(lane, count - 1)]));
    }

    /**
     * Call addBatch(clusters, count) for clusters of like shape, so that few lanes idle. They come in the order of
     * their atoms and are sorted only within windows, so that the atoms in use stay in the cache. The batches of one
     * window prefetch the atoms of the next, in order.
     */
    template <class Cluster, class AddBatch>
    void addBatches(std::vector<Cluster>& clusters, AddBatch addBatch) {
        const std::size_t window = 64L * width, size = clusters.size();
        for (std::size_t start = 0; start < size; start += width) {
            if (start % window == 0)
                std::stable_sort(clusters.data() + start, clusters.data() + std::min(start + window, size),
                                 [](const Cluster& a, const Cluster& b) { return a.shape > b.shape; });
            addBatch(&clusters[start], static_cast<int>(std::min<std::size_t>(width, size - start)));
            batches.back().upcomingAtom = clusters[std::min(start + window, size - 1)].firstAtom();
        }
        atoms.shrink_to_fit();
        parameters.shrink_to_fit();
    }
};

/** The distinct atoms on one side of a cluster. */
template <int Capacity>
struct Arms {
    std::array<int, Capacity> atoms{};
    int count = 0;

    /** The place of an atom, which is added if it is new, or -1 if there is no room. */
    int place(int atom) {
        const int found = static_cast<int>(std::find(atoms.begin(), atoms.begin() + count, atom) - atoms.begin());
        if (found == Capacity)
            return -1;
        atoms[found] = atom;
        count = std::max(count, found + 1);
        return found;
    }
    /** An unused arm has zero length. */
    int atomOr(int arm, int base) const { return arm < count ? atoms[arm] : base; }
};

Schedule<AngleBatch> makeSchedule(const CharmmAngleForce& force, int width);
Schedule<DihedralBatch> makeSchedule(const CharmmDihedralForce& force, int width);

} // namespace CharmmPlugin
