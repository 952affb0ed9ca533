#pragma once

#include "openmm/Platform.h"

namespace CharmmPlugin {

/**
 * Replace the CPU platform's factory for NonbondedForce's kernel. The new one hands back to OpenMM every System without
 * one of the plugin's forces, every force that PmeKernel does not cover, and all if OPENMM_CHARMM_NONBONDED is
 * "openmm".
 */
void registerNonbondedFactory(OpenMM::Platform& cpuPlatform);

} // namespace CharmmPlugin
