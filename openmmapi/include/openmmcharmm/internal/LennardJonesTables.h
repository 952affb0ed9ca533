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
    };

    LennardJonesCoefficients() = default;
    explicit LennardJonesCoefficients(const CharmmLennardJonesForce& force);

    /** Add a type that mixes with every other, and return its index. */
    int addType(double sigma, double epsilon);
    const std::vector<Type>& getTypes() const { return types; }
    bool hasNbfix(int type) const { return !rows[type].empty(); }

    Pair operator()(int first, int second) const {
        return hasNbfix(first) && hasNbfix(second) ? rows[first][second] : mixed(first, second);
    }

    Pair mixed(int first, int second) const {
        const double sigma = types[first].halfSigma + types[second].halfSigma, sigma3 = sigma * sigma * sigma;
        const double b = types[first].epsilonFactor * types[second].epsilonFactor * sigma3 * sigma3;
        return {b * sigma3 * sigma3, b};
    }

private:
    std::vector<Type> types;
    std::vector<std::vector<Pair>> rows;
};

/** The dispersion correction times the volume, counting pairs as OpenMM's own forces do. */
double getDispersionCoefficient(const CharmmLennardJonesForce& force, bool withAlchemicalParticles);

} // namespace CharmmPlugin
