#include "openmmcharmm/internal/PairShares.h"
#include "openmmcharmm/internal/LennardJonesTables.h"
#include "openmmcharmm/internal/NearbyPairs.h"
#include "openmmcharmm/internal/NonbondedTables.h"
#include "openmmcharmm/internal/physics/CutoffCoulomb.h"
#include "openmmcharmm/internal/physics/Dispersion.h"
#include "openmmcharmm/internal/physics/SoftCore.h"
#include <numeric>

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

/** Slopes are by the alchemical parameter, whose particles are side 1. */
enum class Wanted { Energies, Slopes };

class Shares {
public:
    Shares(const CharmmNonbondedForce& force, size_t numParticles, const Snapshot& snapshot, Wanted wanted)
        : force(force), snapshot(snapshot), countsFirst(wanted == Wanted::Slopes), values(numParticles) {
        const auto& sides = snapshot.sides;
        if (snapshot.positions.size() != numParticles || !(sides.empty() || sides.size() == numParticles))
            throw OpenMM::OpenMMException(force.getName() + ": it has another number of particles than the System");
        for (const auto [i, j] : force.getExclusions())
            if (sides.empty() || sides.at(i) + sides.at(j) == 3 || (countsFirst && sides[i] == 1))
                exclusions.push_back({i, j});
        excluded = getExcludedParticles(numParticles, exclusions);
    }

    /** Both of these take the energy as a function of i, j and the squared distance. */
    template <class Energy>
    void addPairs(const Energy& energy) {
        const OpenMM::Vec3* box = force.usesPeriodicBoundaryConditions() ? snapshot.box.data() : nullptr;
        for (int axis = 0; axis < 3 && box != nullptr; axis++)
            if (!(box[axis][axis] >= 1.999999 * force.getEffectiveCutoff()))
                throw OpenMM::OpenMMException(force.getName() + ": the box is less than two cutoffs wide");
        const NearbyPairs pairs(snapshot.positions, box, force.getEffectiveCutoff(), force.getName());
        const auto visit = [&](int i, int j, double rSquared) { add(i, j, energy(i, j, rSquared)); };
        if (snapshot.sides.empty())
            pairs.forEach(excluded, [&](int i, int j, const auto& d) { visit(i, j, dot(d, d)); });
        else
            pairs.forEachBetween(snapshot.sides, excluded, countsFirst, visit);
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
    const bool countsFirst;
    std::vector<double> values;
    std::vector<std::array<int, 2>> exclusions;
    std::vector<std::set<int>> excluded;
};

double volumeOf(const Snapshot& snapshot) {
    return snapshot.box[0][0] * snapshot.box[1][1] * snapshot.box[2][2];
}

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
    for (size_t i = 0; i < types.size(); i++)
        shares[i] += 2 * sums[sideOf(i)][types[i]] / volumeOf(snapshot);
}

/** What a pair with so many alchemical particles is multiplied by, or the derivative of that. */
double factorOf(int numAlchemical, double lambda, Wanted wanted) {
    if (wanted == Wanted::Slopes)
        return numAlchemical == 2 ? 2 * lambda : numAlchemical;
    return numAlchemical == 2 ? lambda * lambda : numAlchemical == 1 ? lambda : 1;
}

std::vector<double> sumPairs(const CharmmLennardJonesForce& force, const Snapshot& snapshot, double meshBeta,
                             Wanted wanted) {
    const double lambda = snapshot.lambda, cutoff = force.getEffectiveCutoff();
    const LennardJonesCoefficients coefficients(force);
    const std::vector<int>& types = force.getParticleTypes();
    const std::vector<char> isAlchemical = getAlchemicalFlags(force);
    const std::vector<double> onMesh = coefficients.getMeshCoefficients(types);
    const physics::LennardJonesForm form = physics::formOf(force);
    const physics::SoftCore<double> soft(form);
    const physics::SwitchedLennardJones<double> plain(form.switchingDistance, form.cutoffDistance);
    const auto meshPart = [&](double r) { return physics::meshDispersion(meshBeta, r * r).energy; };
    const bool hasMesh = force.getLJMethod() == CharmmLennardJonesForce::PME;
    const CubicTable takenBack(cutoff, [&](double r) { return hasMesh ? meshPart(r) - meshPart(cutoff) : 0; });
    const auto meshProduct = [&](int i, int j) {
        return factorOf(isAlchemical[i] + isAlchemical[j], lambda, wanted) * onMesh[i] * onMesh[j];
    };

    Shares shares(force, types.size(), snapshot, wanted);
    shares.addPairs([&](int i, int j, double rSquared) {
        const auto [a, b] = coefficients(types[i], types[j]);
        const int count = isAlchemical[i] + isAlchemical[j];
        const double r = std::sqrt(rSquared), fromMesh = hasMesh ? meshProduct(i, j) * takenBack(r) : 0;
        if (b == 0)
            return fromMesh;
        if (force.softensPairOf(count))
            return fromMesh + (wanted == Wanted::Slopes ? soft.lambdaSlope(lambda, rSquared, a, b)
                                                        : soft(lambda, rSquared, a, b).energy);
        return fromMesh + factorOf(force.getUseSoftCore() ? 0 : count, lambda, wanted) *
                              plain(form.method, rSquared, 1 / r, a, b).energy;
    });
    if (hasMesh)
        shares.addExclusions(true,
                             [&](int i, int j, double r2) { return meshProduct(i, j) * meshPart(std::sqrt(r2)); });
    return shares.take();
}

std::vector<double> sumPairs(const CharmmCoulombForce& force, const Snapshot& snapshot,
                             const CoulombScreening& screening, Wanted wanted) {
    std::vector<double> charges(force.getNumParticles());
    const std::vector<char> isAlchemical = getAlchemicalFlags(force);
    for (size_t i = 0; i < charges.size(); i++)
        charges[i] = std::sqrt(force.getCoulombConstant()) * force.getParticleParameters(static_cast<int>(i));
    const auto productOf = [&](int i, int j) {
        return factorOf(isAlchemical[i] + isAlchemical[j], snapshot.lambda, wanted) * charges[i] * charges[j];
    };
    Shares shares(force, charges.size(), snapshot, wanted);
    const auto addPairs = [&](const auto& potential) {
        shares.addPairs([&](int i, int j, double rSquared) {
            const double product = productOf(i, j);
            return product == 0 ? 0 : product * potential(std::sqrt(rSquared));
        });
    };
    const double alpha = screening.ewaldAlpha, dielectric = screening.reactionFieldDielectric,
                 cutoff = force.getEffectiveCutoff();
    if (alpha > 0) {
        const CubicTable screened(cutoff, [&](double r) { return std::erfc(alpha * r); });
        addPairs([&](double r) { return screened(r) / r; });
        shares.addExclusions(screening.hasPeriodicExclusions, [&](int i, int j, double rSquared) {
            const double x = alpha * std::sqrt(rSquared);
            return -productOf(i, j) * alpha * (x < 1e-6 ? M_2_SQRTPI : std::erf(x) / x);
        });
    } else if (dielectric > 0) {
        const double k = (dielectric - 1) / (2 * dielectric + 1) / std::pow(cutoff, 3);
        addPairs([&](double r) { return 1 / r - 1 / cutoff + k * (r * r - cutoff * cutoff); });
    } else {
        const physics::CutoffCoulomb<double> potential(physics::formOf(force));
        addPairs([&](double r) { return potential(r * r, 1 / r).energy; });
    }
    return shares.take();
}

template <class Force, class Setting>
double sumSlopes(const Force& force, Snapshot& snapshot, const Setting& setting) {
    snapshot.sides = getAlchemicalFlags(force);
    for (char& side : snapshot.sides)
        side = side != 0 ? 1 : 2;
    const std::vector<double> slopes = sumPairs(force, snapshot, setting, Wanted::Slopes);
    return std::accumulate(slopes.begin(), slopes.end(), 0.0) / 2;
}

} // namespace

std::vector<double> getPairShares(const CharmmLennardJonesForce& force, const Snapshot& snapshot, double meshBeta) {
    std::vector<double> shares = sumPairs(force, snapshot, meshBeta, Wanted::Energies);
    addDispersionCorrection(force, snapshot, shares);
    return shares;
}

std::vector<double> getPairShares(const CharmmCoulombForce& force, const Snapshot& snapshot,
                                  const CoulombScreening& screening) {
    return sumPairs(force, snapshot, screening, Wanted::Energies);
}

double getLambdaSlope(const CharmmLennardJonesForce& force, Snapshot snapshot, double meshBeta) {
    const auto correction = getDispersionPolynomial(force);
    return sumSlopes(force, snapshot, meshBeta) +
           (correction[1] + 2 * snapshot.lambda * correction[2]) / volumeOf(snapshot);
}

double getLambdaSlope(const CharmmCoulombForce& force, Snapshot snapshot, const CoulombScreening& screening) {
    return sumSlopes(force, snapshot, screening);
}

} // namespace CharmmPlugin
