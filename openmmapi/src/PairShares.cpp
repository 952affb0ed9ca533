#include "openmmcharmm/internal/PairShares.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/NearbyPairs.h"
#include "openmmcharmm/internal/NonbondedTables.h"
#include "openmmcharmm/internal/physics/CutoffCoulomb.h"
#include "openmmcharmm/internal/physics/Dispersion.h"
#include "openmmcharmm/internal/physics/SoftCore.h"

namespace CharmmPlugin {

namespace {

/** A smooth function of r, by cubics through four of 4096 points. For an Ewald sum that is good to 1e-12. */
class CubicTable {
public:
    template <class Function>
    CubicTable(double end, const Function& function) : pointsPerLength(Intervals / end) {
        for (int i = -1; i <= Intervals + 2; i++)
            values.push_back(function(i / pointsPerLength));
    }

    double operator()(double r) const {
        const double x = r * pointsPerLength;
        const int index = static_cast<int>(x);
        const double t = x - index, *y = &values[index];
        return (t - 1) * (t - 2) * ((t + 1) * y[1] * 0.5 - t * y[0] * (1.0 / 6)) +
               t * (t + 1) * ((t - 1) * y[3] * (1.0 / 6) - (t - 2) * y[2] * 0.5);
    }

private:
    static constexpr int Intervals = 4096;
    const double pointsPerLength;
    std::vector<double> values;
};

class Shares {
public:
    Shares(const CharmmNonbondedForce& force, size_t numParticles, const Snapshot& snapshot)
        : force(force), snapshot(snapshot), values(numParticles) {
        const auto& sides = snapshot.sides;
        if (snapshot.positions.size() != numParticles || !(sides.empty() || sides.size() == numParticles))
            throw OpenMM::OpenMMException(force.getName() + ": it has another number of particles than the System");
        for (const auto [i, j] : force.getExclusions())
            if (sides.empty() || sides.at(i) + sides.at(j) == 3)
                exclusions.push_back({i, j});
        excluded = getExcludedParticles(numParticles, exclusions);
    }

    /** Both of these take the energy as a function of i, j and the squared distance. */
    template <class Energy>
    void addPairs(const Energy& energy) {
        const OpenMM::Vec3* box = force.usesPeriodicBoundaryConditions() ? snapshot.box.data() : nullptr;
        for (int axis = 0; axis < 3 && box != nullptr; axis++)
            if (!(box[axis][axis] >= 1.999999 * force.getReach()))
                throw OpenMM::OpenMMException(force.getName() + ": the box is less than two cutoffs wide");
        const NearbyPairs pairs(snapshot.positions, box, force.getReach(), force.getName());
        const auto visit = [&](int i, int j, double rSquared) { add(i, j, energy(i, j, rSquared)); };
        if (snapshot.sides.empty())
            pairs.forEach(excluded, [&](int i, int j, const auto& d) { visit(i, j, dot(d, d)); });
        else
            pairs.forEachBetween(snapshot.sides, excluded, visit);
    }

    template <class Energy>
    void addExclusions(bool arePeriodic, const Energy& energy) {
        for (int i = 0; i < static_cast<int>(excluded.size()); i++)
            for (auto j = excluded[i].upper_bound(i); j != excluded[i].end(); ++j) {
                OpenMM::Vec3 d = snapshot.positions[*j] - snapshot.positions[i];
                d = arePeriodic ? nearestImage(d, snapshot.box.data()) : d;
                add(i, *j, energy(i, *j, d.dot(d)));
            }
    }

    std::vector<double> take() { return std::move(values); }

private:
    void add(int i, int j, double energy) {
        values[i] += energy;
        values[j] += energy;
    }

    const CharmmNonbondedForce& force;
    const Snapshot& snapshot;
    std::vector<double> values;
    std::vector<std::array<int, 2>> exclusions;
    std::vector<std::set<int>> excluded;
};

void addDispersionCorrection(const CharmmLennardJonesForce& force, const Snapshot& snapshot,
                             std::vector<double>& shares) {
    const auto [perA, perB] = getDispersionPerCoefficient(force);
    if (perA == 0 && perB == 0)
        return;
    const LennardJonesCoefficients coefficients(force, force.hasSoftCore() ? 1 : snapshot.lambda);
    const auto integral = [&, perA = perA, perB = perB](int first, int second) {
        const auto [a, b] = coefficients(first, second);
        const bool isSoft = force.hasSoftCore() && std::max(first, second) >= force.getNumAtomTypes();
        return (isSoft ? snapshot.lambda : 1) * (perA * a + perB * b);
    };
    const std::vector<int> types = getScaledTypes(force);
    const auto sideOf = [&](size_t i) { return snapshot.sides.empty() ? 0 : snapshot.sides[i]; };
    std::array<std::map<int, double>, 3> counts, sums;
    for (size_t i = 0; i < types.size(); i++)
        counts[sideOf(i)][types[i]]++;
    for (const int side : snapshot.sides.empty() ? std::vector{0} : std::vector{1, 2})
        for (const auto& own : counts[side]) {
            // OpenMM also counts each particle with itself.
            sums[side][own.first] = side == 0 ? integral(own.first, own.first) : 0;
            for (const auto& [type, count] : counts[(3 - side) % 3])
                sums[side][own.first] += count * integral(own.first, type);
        }
    const double volume = snapshot.box[0][0] * snapshot.box[1][1] * snapshot.box[2][2];
    for (size_t i = 0; i < types.size(); i++)
        shares[i] += 2 * sums[sideOf(i)][types[i]] / volume;
}

} // namespace

std::vector<double> getPairShares(const CharmmLennardJonesForce& force, const Snapshot& snapshot, double meshBeta) {
    const double lambda = snapshot.lambda, reach = force.getReach();
    const LennardJonesCoefficients coefficients(force, force.hasSoftCore() ? 1 : lambda, lambda);
    const std::vector<int> types = getScaledTypes(force);
    const std::vector<char> isAlchemical = getAlchemicalFlags(force);
    const std::vector<double> onMesh = coefficients.getMeshCoefficients(types);
    const physics::LennardJonesForm form = physics::formOf(force);
    const physics::SoftCore<double> soft(form);
    const physics::SwitchedLennardJones<double> plain(form.switchingDistance, form.cutoffDistance);
    const auto meshPart = [&](double r) { return physics::meshDispersion(meshBeta, r * r).energy; };
    const bool hasMesh = force.getLJMethod() == CharmmLennardJonesForce::PME;
    const CubicTable takenBack(reach, [&](double r) { return hasMesh ? meshPart(r) - meshPart(reach) : 0; });

    Shares shares(force, types.size(), snapshot);
    shares.addPairs([&](int i, int j, double rSquared) {
        const auto [a, b] = coefficients(types[i], types[j]);
        const double r = std::sqrt(rSquared), fromMesh = hasMesh ? onMesh[i] * onMesh[j] * takenBack(r) : 0;
        if (b == 0)
            return fromMesh;
        const bool isSoft = force.softensPairOf(isAlchemical[i] + isAlchemical[j]);
        return fromMesh + (isSoft ? soft(lambda, rSquared, a, b) : plain(form.method, rSquared, 1 / r, a, b)).energy;
    });
    if (hasMesh)
        shares.addExclusions(true,
                             [&](int i, int j, double r2) { return onMesh[i] * onMesh[j] * meshPart(std::sqrt(r2)); });
    std::vector<double> values = shares.take();
    addDispersionCorrection(force, snapshot, values);
    return values;
}

std::vector<double> getPairShares(const CharmmCoulombForce& force, const Snapshot& snapshot,
                                  const CoulombScreening& screening) {
    std::vector<double> charges(force.getNumParticles());
    const std::vector<char> isAlchemical = getAlchemicalFlags(force);
    for (size_t i = 0; i < charges.size(); i++)
        charges[i] = std::sqrt(force.getCoulombConstant()) * force.getParticleParameters(static_cast<int>(i)) *
                     (isAlchemical[i] != 0 ? snapshot.lambda : 1);
    Shares shares(force, charges.size(), snapshot);
    const auto addPairs = [&](const auto& potential) {
        shares.addPairs([&](int i, int j, double rSquared) {
            const double product = charges[i] * charges[j];
            return product == 0 ? 0 : product * potential(std::sqrt(rSquared));
        });
    };
    const double alpha = screening.ewaldAlpha, dielectric = screening.reactionFieldDielectric, reach = force.getReach();
    if (alpha > 0) {
        const CubicTable screened(reach, [&](double r) { return std::erfc(alpha * r); });
        addPairs([&](double r) { return screened(r) / r; });
        shares.addExclusions(screening.hasPeriodicExclusions, [&](int i, int j, double rSquared) {
            const double x = alpha * std::sqrt(rSquared);
            return -charges[i] * charges[j] * alpha * (x < 1e-6 ? M_2_SQRTPI : std::erf(x) / x);
        });
    } else if (dielectric > 0) {
        const double k = (dielectric - 1) / (2 * dielectric + 1) / std::pow(reach, 3);
        addPairs([&](double r) { return 1 / r - 1 / reach + k * (r * r - reach * reach); });
    } else {
        const physics::CutoffCoulomb<double> potential(physics::formOf(force));
        addPairs([&](double r) { return potential(r * r, 1 / r).energy; });
    }
    return shares.take();
}

} // namespace CharmmPlugin
