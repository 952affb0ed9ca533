#include "Schedule.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"

namespace CharmmPlugin {

namespace {

/** The angles round one vertex, or as many of them as fit. */
struct Cluster {
    int vertex;
    Arms<MaxAngleArms> arms;
    std::array<const CharmmAngleForce::Type*, MaxAnglesPerCluster> entries{};
    unsigned springs = 0, shape = 0;

    explicit Cluster(int vertex) : vertex(vertex) {}

    int firstAtom() const { return vertex; }

    bool add(const CharmmAngleForce::Term& term, const CharmmAngleForce::Type& type) {
        Arms<MaxAngleArms> grown = arms;
        const int first = grown.place(term.particles[0]), second = grown.place(term.particles[2]);
        if (term.particles[1] != vertex || first < 0 || second < 0)
            return false;
        const int a = std::min(first, second), b = std::max(first, second);
        const unsigned entry = b * (b - 1) / 2 + a;
        if (entries[entry] != nullptr)
            return false;
        arms = grown;
        entries[entry] = &type;
        springs |= type.kUB != 0 ? 1U << entry : 0;
        shape = (static_cast<unsigned>(arms.count) << MaxAnglesPerCluster) | springs;
        return true;
    }
};

std::vector<Cluster> findClusters(const CharmmAngleForce& force) {
    std::vector<CharmmAngleForce::Term> terms = force.getTerms();
    for (auto& term : terms)
        if (term.particles[0] > term.particles[2])
            std::swap(term.particles[0], term.particles[2]);
    std::sort(terms.begin(), terms.end(), [](const auto& a, const auto& b) {
        return a.particles[1] != b.particles[1] ? a.particles[1] < b.particles[1] : a.particles < b.particles;
    });
    std::vector<Cluster> clusters;
    for (const auto& term : terms) {
        const auto& type = force.getTypes()[term.type];
        if (clusters.empty() || !clusters.back().add(term, type))
            clusters.emplace_back(term.particles[1]).add(term, type);
    }
    return clusters;
}

void addBatch(Schedule<AngleBatch>& schedule, const Cluster* clusters, int count) {
    AngleBatch batch{};
    batch.rows = schedule.nextRows();
    for (int lane = 0; lane < count; lane++) {
        batch.numArms = std::max<int>(batch.numArms, clusters[lane].arms.count);
        batch.springs |= clusters[lane].springs;
    }
    schedule.batches.push_back(batch);

    schedule.addAtomRow(clusters, count, [](const Cluster& c) { return c.vertex; });
    for (int arm = 0; arm < batch.numArms; arm++)
        schedule.addAtomRow(clusters, count, [arm](const Cluster& c) { return c.arms.atomOr(arm, c.vertex); });

    for (int entry = 0; entry < batch.numArms * (batch.numArms - 1) / 2; entry++) {
        const int numRows = (batch.springs >> entry & 1) != 0 ? 4 : 2;
        float* rows = schedule.addParameterRows(numRows);
        for (int lane = 0; lane < count; lane++)
            if (const auto* type = clusters[lane].entries[entry]) {
                const double values[] = {type->k, physics::Pi - type->theta0, type->kUB, type->rUB};
                for (int row = 0; row < numRows; row++)
                    rows[row * schedule.width + lane] = static_cast<float>(values[row]);
            }
    }
}

} // namespace

Schedule<AngleBatch> makeSchedule(const CharmmAngleForce& force, int width) {
    Schedule<AngleBatch> schedule;
    schedule.width = width;
    std::vector<Cluster> clusters = findClusters(force);
    schedule.addBatches(clusters, [&](const Cluster* first, int count) { addBatch(schedule, first, count); });
    return schedule;
}

} // namespace CharmmPlugin
