#pragma once

#include "openmm/Vec3.h"
#include <array>
#include <vector>

namespace CharmmPlugin {

/**
 * The direct space of an Ewald sum in double precision, less the reciprocal part of each excluded pair, for a Coulomb
 * constant of 1. Returns the energy and sets the forces. The box is in reduced form and at least two cutoffs wide.
 */
double computeDirectEwald(const std::vector<OpenMM::Vec3>& positions, const OpenMM::Vec3* box,
                          const std::vector<double>& charges, const std::vector<std::array<int, 2>>& exclusions,
                          double alpha, double cutoff, std::vector<OpenMM::Vec3>& forces);

} // namespace CharmmPlugin
