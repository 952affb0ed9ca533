#pragma once

// What every platform derives from a CharmmLennardJonesForce.

#include "openmmcharmm/CharmmLennardJonesForce.h"

namespace CharmmPlugin {

/** A and B of A/r^12 - B/r^6 for two atom types. Only a type with an NBFIX has a row of its own in memory. */
class LennardJonesCoefficients {
public:
    using Pair = std::array<double, 2>;
    /** Sigma is the sum of two halves, and 4 epsilon the product of two factors. */
    struct Type {
        double halfSigma, epsilonFactor;
        /** c of LJ-PME, or 0 without that. */
        double meshCoefficient;
        /** The type whose NBFIX it has, and by how much it scales those. */
        int original;
        double scale;
    };

    LennardJonesCoefficients() = default;
    /** With alchemical particles each type comes a second time, with its well and its mesh coefficient scaled. */
    explicit LennardJonesCoefficients(const CharmmLennardJonesForce& force, double wellScale = 1, double meshScale = 1);

    /** Add a type that mixes with every other, and return its index. */
    int addType(double sigma, double epsilon, bool hasMesh);
    const std::vector<Type>& getTypes() const { return types; }
    bool hasNbfix(int type) const { return types[type].scale != 0 && !rows[types[type].original].empty(); }

    Pair operator()(int first, int second) const {
        if (!hasNbfix(first) || !hasNbfix(second))
            return mixed(first, second);
        const auto [a, b] = rows[types[first].original][types[second].original];
        const double scale = types[first].scale * types[second].scale;
        return {scale * a, scale * b};
    }

    /** For each of these types. */
    std::vector<double> getMeshCoefficients(const std::vector<int>& particleTypes) const;

    Pair mixed(int first, int second) const {
        const double sigma = types[first].halfSigma + types[second].halfSigma, sigma3 = sigma * sigma * sigma;
        const double b = types[first].epsilonFactor * types[second].epsilonFactor * sigma3 * sigma3;
        return {b * sigma3 * sigma3, b};
    }

private:
    std::vector<Type> types;
    std::vector<std::vector<Pair>> rows;
};

/** The type of each particle in LennardJonesCoefficients, where an alchemical one has the second of its two. */
std::vector<int> getScaledTypes(const CharmmLennardJonesForce& force);

/** The dispersion correction times the volume, as a polynomial in lambda. It counts pairs as OpenMM's forces do. */
std::array<double, 3> getDispersionPolynomial(const CharmmLennardJonesForce& force);

/** What one ordered pair adds to the dispersion correction times the volume, for each unit of its A and of its B. */
std::array<double, 2> getDispersionPerCoefficient(const CharmmLennardJonesForce& force);

} // namespace CharmmPlugin
