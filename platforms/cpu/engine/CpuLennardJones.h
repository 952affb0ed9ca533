#pragma once

#include "Fusion.h"
#include "alchemy/AlchemicalPairs.h"
#include "openmmcharmm/internal/CharmmKernel.h"
#include "pairs/PairSum.h"
#include <optional>

namespace CharmmPlugin {

class CpuLennardJones : public Calculation {
public:
    using Force = CharmmLennardJonesForce;

    CpuLennardJones(OpenMM::ContextImpl& context, const Force& force);
    double execute(bool includeForces, bool includeEnergy) override;
    void updateParameters() override;

private:
    OpenMM::ContextImpl& context;
    const Force& force;
    LennardJonesTerm term;
    PairSum pairs;
    std::optional<AlchemicalPairs> alchemicalPairs;
    const std::shared_ptr<Fusion> fusion;
};

} // namespace CharmmPlugin
