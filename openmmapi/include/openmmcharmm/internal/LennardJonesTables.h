#pragma once

// What every platform derives from a CharmmLennardJonesForce.

#include "openmmcharmm/CharmmLennardJonesForce.h"

namespace CharmmPlugin {

/** A and B of A/r^12 - B/r^6 for each pair of atom types, at type1 * numTypes + type2. */
std::vector<std::array<double, 2>> getCoefficients(const CharmmLennardJonesForce& force);

/** The dispersion correction times the volume, counting pairs as OpenMM's own forces do. */
double getDispersionCoefficient(const CharmmLennardJonesForce& force, bool withAlchemicalParticles);

} // namespace CharmmPlugin
