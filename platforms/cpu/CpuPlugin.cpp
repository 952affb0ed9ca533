#include "PluginEntry.h"
#include "dynamics/LangevinKernel.h"
#include "engine/BondedTerms.h"
#include "engine/CmapKernel.h"
#include "engine/CoulombTerms.h"
#include "engine/EvaluationKernel.h"
#include "engine/HarmonicAngleKernel.h"
#include "engine/HarmonicBondKernel.h"
#include "engine/LennardJonesTerms.h"
#include "engine/NbtholeKernel.h"
#include "engine/NonbondedKernel.h"
#include "openmm/reference/ReferenceKernelFactory.h"

using namespace CharmmPlugin;

CHARMM_PLUGIN_ENTRY void registerKernelFactories() {
    if (OpenMM::Platform* platform = findCompatiblePlatform("CPU")) {
        registerCalculation<EngineCalculation<AngleTerms>>(*platform);
        registerCalculation<EngineCalculation<CoulombTerms>>(*platform);
        registerCalculation<EngineCalculation<DihedralTerms>>(*platform);
        registerCalculation<EngineCalculation<LennardJonesTerms>>(*platform);
        registerTakeover<CmapKernel, OpenMM::ReferenceKernelFactory>(*platform);
        registerTakeover<EvaluationKernel>(*platform);
        registerTakeover<HarmonicAngleKernel>(*platform);
        registerTakeover<HarmonicBondKernel, OpenMM::ReferenceKernelFactory>(*platform);
        registerTakeover<NbtholeKernel, OpenMM::ReferenceKernelFactory>(*platform);
        registerTakeover<NonbondedKernel>(*platform);
        registerTakeover<LangevinKernel>(*platform);
    }
}

/** For Python: the name and width of a supported instruction set, widest first, or null past the last. */
CHARMM_PLUGIN_ENTRY const char* charmmInstructionSet(int index, int* width) {
    const auto supported = getSupportedKernels();
    if (index >= static_cast<int>(supported.size()))
        return nullptr;
    *width = supported[index]->width;
    return supported[index]->name;
}

/** For Python: how many NonbondedForces of living Contexts the plugin computes. */
CHARMM_PLUGIN_ENTRY int charmmCountPmeKernels() {
    return PmeTerms::count();
}
