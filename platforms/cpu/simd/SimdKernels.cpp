// Compiled once for each instruction set.

#include "SimdKernels.h"
#include "alchemy/simd/SoftCoreKernel.h"
#include "bonded/simd/Sweeps.h"
#include "dynamics/simd/Langevin.h"
#include "dynamics/simd/Noise.h"
#include "exceptions/simd/ExceptionKernel.h"
#include "mesh/simd/MatrixProduct.h"
#include "mesh/simd/Splines.h"
#include "pairs/simd/BlockKernel.h"

#define CHARMM_QUOTED(name) #name
#define CHARMM_NAME(name) CHARMM_QUOTED(name)

namespace CharmmPlugin::CHARMM_SIMD {

extern const SimdKernels kernels{CHARMM_NAME(CHARMM_SIMD),
                                 Width,
                                 TableSize,
                                 sweepEitherWay<AngleBatch>,
                                 sweepEitherWay<DihedralBatch>,
                                 findSpheres,
                                 computeBlock,
                                 computeExceptions,
                                 computeSoftCore,
                                 place,
                                 spread,
                                 multiply,
                                 interpolate,
                                 fillWithNoise,
                                 constrainPositions,
                                 constrainVelocities,
                                 advance};

} // namespace CharmmPlugin::CHARMM_SIMD
