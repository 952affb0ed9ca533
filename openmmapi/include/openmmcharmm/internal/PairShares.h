#pragma once

// Nonbonded energies by atom, in double precision and without a Context. Reciprocal space is not part of them.

#include "openmm/Vec3.h"
#include "openmmcharmm/CharmmCoulombForce.h"
#include "openmmcharmm/CharmmLennardJonesForce.h"

namespace CharmmPlugin {

struct Snapshot {
    std::vector<OpenMM::Vec3> positions;
    /** In reduced form. */
    std::array<OpenMM::Vec3, 3> box;
    /** For each particle 1 or 2, or 0 for neither, if only the pairs between two sets count. Otherwise empty. */
    std::vector<char> sides;
    double lambda = 1;
};

/** What OpenMM's NonbondedForce puts in the place of 1/r. With neither, the force's own form holds. */
struct CoulombScreening {
    double ewaldAlpha = 0, reactionFieldDielectric = 0;
    bool hasPeriodicExclusions = true;
};

/** The whole energy of each pair goes to both of its particles. The dispersion correction is shared in the same way. */
std::vector<double> getPairShares(const CharmmLennardJonesForce& force, const Snapshot& snapshot, double meshBeta);
std::vector<double> getPairShares(const CharmmCoulombForce& force, const Snapshot& snapshot,
                                  const CoulombScreening& screening);

/** The derivative of the same sums by the alchemical parameter. The sides are not used. */
double getLambdaSlope(const CharmmLennardJonesForce& force, Snapshot snapshot, double meshBeta);
double getLambdaSlope(const CharmmCoulombForce& force, Snapshot snapshot, const CoulombScreening& screening);

} // namespace CharmmPlugin
