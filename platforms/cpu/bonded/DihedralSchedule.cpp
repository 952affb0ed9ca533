#include "Schedule.h"
#include "openmmcharmm/internal/DihedralSets.h"

namespace CharmmPlugin {

namespace {

/** The sets of four atoms round one bond, or as many of them as fit. */
struct Cluster {
    static constexpr int Empty = -1;
    int j, k;
    Arms<MaxLevers> left, right;
    std::array<int, MaxDihedralsPerCluster> entries{};
    std::array<std::uint8_t, MaxDihedralsPerCluster> orders{};
    bool hasFullSeries = false;
    std::uint16_t pairs = 0;
    std::uint64_t shape = 0;

    Cluster(int j, int k) : j(j), k(k) { entries.fill(Empty); }

    int firstAtom() const { return std::min(j, k); }

    bool add(const std::array<int, 4>& particles, int set) {
        Arms<MaxLevers> grownLeft = left, grownRight = right;
        const int i = grownLeft.place(particles[0]), l = grownRight.place(particles[3]);
        if (particles[1] != j || particles[2] != k || i < 0 || l < 0)
            return false;
        left = grownLeft;
        right = grownRight;
        entries[i * MaxLevers + l] = set;
        return true;
    }

    /** A dihedral reads the same backwards, so the longer side can always be the left one. */
    void putLongerSideLeft() {
        if (left.count >= right.count)
            return;
        std::swap(j, k);
        std::swap(left, right);
        for (int i = 0; i < MaxLevers; i++)
            for (int l = 0; l < i; l++)
                std::swap(entries[i * MaxLevers + l], entries[l * MaxLevers + i]);
    }
};

class Scheduler {
public:
    Scheduler(const CharmmDihedralForce& force, int width) : sets(force) {
        schedule.width = width;
        std::vector<Cluster> clusters;
        for (int set = 0; set < sets.size(); set++) {
            const auto particles = sets.getParticles(set);
            if (clusters.empty() || !clusters.back().add(particles, set))
                clusters.emplace_back(particles[1], particles[2]).add(particles, set);
            parameters.push_back(sets.getParameters(set));
            schedule.constantEnergies[CharmmDihedralForce::Torsion] += parameters.back().torsionConstant;
            schedule.constantEnergies[CharmmDihedralForce::LJ14] += parameters.back().ljConstant;
        }
        for (Cluster& cluster : clusters) {
            cluster.putLongerSideLeft();
            findShape(cluster);
        }
        schedule.addBatches(clusters, [this](const Cluster* first, int count) { addBatch(first, count); });
    }

    Schedule<DihedralBatch> schedule;

private:
    void findShape(Cluster& cluster) {
        for (unsigned entry = 0; entry < MaxDihedralsPerCluster; entry++) {
            const int set = cluster.entries[entry];
            if (set == Cluster::Empty)
                continue;
            sets.getHarmonics(set, harmonics);
            cluster.orders[entry] = harmonics.back().periodicity;
            for (const Harmonic& harmonic : harmonics)
                cluster.hasFullSeries |= harmonic.sine != 0 || harmonic.periodicity > MaxShortOrder;
            cluster.pairs |= parameters[set].hasPair() ? 1U << entry : 0;
        }
        // The fields that cost most to pad come first.
        const auto append = [&cluster](unsigned bits, unsigned value) {
            cluster.shape = cluster.shape << bits | std::min(value, (1U << bits) - 1);
        };
        append(2, cluster.left.count);
        append(2, cluster.right.count);
        append(1, cluster.hasFullSeries ? 1 : 0);
        append(8, *std::max_element(cluster.orders.begin(), cluster.orders.end()));
        append(MaxDihedralsPerCluster, cluster.pairs);
        for (const unsigned order : cluster.orders)
            append(3, order);
    }

    void addBatch(const Cluster* clusters, int count) {
        DihedralBatch batch{};
        batch.rows = schedule.nextRows();
        for (const Cluster* cluster = clusters; cluster != clusters + count; cluster++) {
            batch.numLeft = std::max<int>(batch.numLeft, cluster->left.count);
            batch.numRight = std::max<int>(batch.numRight, cluster->right.count);
            batch.hasFullSeries |= cluster->hasFullSeries;
            batch.pairs |= cluster->pairs;
            for (int entry = 0; entry < MaxDihedralsPerCluster; entry++)
                batch.orders[entry] = std::max(batch.orders[entry], cluster->orders[entry]);
        }
        schedule.batches.push_back(batch);

        schedule.addAtomRow(clusters, count, [](const Cluster& c) { return c.j; });
        schedule.addAtomRow(clusters, count, [](const Cluster& c) { return c.k; });
        for (int i = 0; i < batch.numLeft; i++)
            schedule.addAtomRow(clusters, count, [i](const Cluster& c) { return c.left.atomOr(i, c.j); });
        for (int l = 0; l < batch.numRight; l++)
            schedule.addAtomRow(clusters, count, [l](const Cluster& c) { return c.right.atomOr(l, c.k); });

        for (int i = 0; i < batch.numLeft; i++)
            for (int l = 0; l < batch.numRight; l++)
                addEntry(batch, i * MaxLevers + l, clusters, count);
    }

    void addEntry(const DihedralBatch& batch, int entry, const Cluster* clusters, int count) {
        const long rowsPerHarmonic = batch.hasFullSeries ? 2 : 1, firstPairRow = batch.orders[entry] * rowsPerHarmonic;
        const bool hasPair = (batch.pairs >> entry & 1) != 0;
        float* rows = schedule.addParameterRows(firstPairRow + (hasPair ? 3 : 0));
        for (int lane = 0; lane < count; lane++) {
            const int set = clusters[lane].entries[entry];
            if (set == Cluster::Empty)
                continue;
            const auto add = [&](long row, double value) {
                if (value != 0)
                    rows[row * schedule.width + lane] += static_cast<float>(value);
            };
            sets.getHarmonics(set, harmonics);
            for (const Harmonic& harmonic : harmonics) {
                add((harmonic.periodicity - 1) * rowsPerHarmonic, harmonic.cosine);
                add((harmonic.periodicity - 1) * rowsPerHarmonic + 1, harmonic.sine);
            }
            if (hasPair) {
                add(firstPairRow, parameters[set].sigmaSquared);
                add(firstPairRow + 1, parameters[set].fourEpsilon);
                add(firstPairRow + 2, parameters[set].coulomb);
            }
        }
    }

    const DihedralSets sets;
    std::vector<SetParameters> parameters;
    std::vector<Harmonic> harmonics;
};

} // namespace

Schedule<DihedralBatch> makeSchedule(const CharmmDihedralForce& force, int width) {
    return std::move(Scheduler(force, width).schedule);
}

} // namespace CharmmPlugin
