#pragma once

#include "InstructionSets.h"
#include "openmm/System.h"
#include "openmm/reference/ReferenceConstraints.h"
#include "openmm/reference/ReferencePlatform.h"
#include <memory>

namespace CharmmPlugin {

/** A run of particles that no constraint leaves, so that it can take a whole step by itself. */
class Segment {
public:
    struct Step {
        double size, constraintTolerance;
        /** The share of a velocity that friction leaves, and the noise that is added to that of a unit mass. */
        double kept, noise;
        NoiseKey key;
    };

    static std::vector<Segment> divide(const OpenMM::System& system);

    /** `part` has the particles from `first` on. */
    Segment(int first, const OpenMM::System& part);
    void advance(OpenMM::ReferencePlatform::PlatformData& data, const Step& step);

private:
    int first;
    const SimdKernels* kernels;
    std::vector<double> inverseMasses, inverseRootMasses;
    std::unique_ptr<OpenMM::ReferenceConstraints> constraints;
};

} // namespace CharmmPlugin
