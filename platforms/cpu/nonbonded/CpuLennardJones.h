#pragma once

#include "Fusion.h"
#include "PairSum.h"
#include "openmmcharmm/internal/CharmmKernel.h"

namespace CharmmPlugin {

class CpuLennardJones : public Calculation {
public:
    using Force = CharmmLennardJonesForce;

    CpuLennardJones(OpenMM::ContextImpl& context, const Force& force);
    double execute(bool includeForces, bool includeEnergy) override;
    void updateParameters() override;

private:
    const Force& force;
    LennardJonesTerm term;
    PairSum pairs;
    const std::shared_ptr<Fusion> fusion;
};

} // namespace CharmmPlugin
