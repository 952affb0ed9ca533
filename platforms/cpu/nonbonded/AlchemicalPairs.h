#pragma once

#include "Cell.h"
#include "Exclusions.h"
#include "HostContext.h"
#include "Workers.h"
#include "openmmcharmm/internal/physics/SoftCore.h"

namespace CharmmPlugin {

/**
 * The Lennard-Jones pairs that have an alchemical particle, in double precision. A solute is small, so they need no
 * list: each atom is tested against spheres round a few of its particles at a time.
 */
class AlchemicalPairs {
public:
    AlchemicalPairs(OpenMM::ContextImpl& context, const CharmmLennardJonesForce& force);
    void updateParameters();
    double compute(double lambda, const Workers& workers);

private:
    /** A run of alchemical particles, and from how far its centre can reach an atom. */
    struct Group {
        int begin, end;
        Vec3 centre;
        double reachSquared;
    };
    /** What some of the System's atoms give the solute. */
    struct Share {
        std::vector<Vec3> forces;
        double energy = 0;
    };

    void formGroups(const Cell& cell);
    void addAtom(int atom, const Cell& cell, double lambda, Share& share) const;

    const CharmmLennardJonesForce& force;
    const std::vector<int>& solute;
    const HostContext host;
    const physics::SoftCore potential;
    const std::vector<char> isAlchemical;
    const Exclusions exclusions;
    /** Whether each atom is alchemical, or is excluded from one that is. */
    std::vector<char> isNextToSolute;
    std::vector<std::array<double, 2>> coefficients;
    std::vector<Group> groups;
    std::vector<Share> shares;
};

} // namespace CharmmPlugin
