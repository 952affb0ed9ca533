#pragma once

// The two functions that OpenMM calls in a plugin library. Each library defines registerKernelFactories().

#define CHARMM_PLUGIN_ENTRY extern "C" __attribute__((visibility("default")))

// Without this one the loader would find that of the platform we link to, and register the platform a second time.
CHARMM_PLUGIN_ENTRY __attribute__((used)) inline void registerPlatforms() {}
