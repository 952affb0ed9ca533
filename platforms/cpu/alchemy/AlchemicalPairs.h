#pragma once

#include "HostContext.h"
#include "InstructionSets.h"
#include "SoluteNeighbours.h"
#include "ThreadTeam.h"
#include "neighbours/Exclusions.h"
#include "openmmcharmm/internal/LennardJonesTables.h"

namespace CharmmPlugin {

/** The Lennard-Jones pairs that have an alchemical particle. A solute is too small to need a list. */
class AlchemicalPairs {
public:
    AlchemicalPairs(OpenMM::ContextImpl& context, const CharmmLennardJonesForce& force,
                    const LennardJonesCoefficients& coefficients, const Exclusions& exclusions);
    double compute(double lambda, ThreadTeam& team);

private:
    /** What some of the System's atoms give the solute. */
    struct Share {
        std::vector<Vec3> forces;
        double energy = 0;
    };

    /** Pairs of an atom and a member of the solute that wait for the kernel. */
    struct Batch {
        SoftCoreWork work{};
        std::array<int, SoftCoreWork::Capacity> atoms, members;
        std::array<Vec3, SoftCoreWork::Capacity> vectors;
        int count = 0;
    };

    Share computeShare(int firstAtom, int endAtom, const SoluteNeighbours& neighbours, double lambda) const;
    void finish(Batch& batch, Share& share) const;

    const CharmmLennardJonesForce& force;
    const std::vector<int>& solute;
    const HostContext host;
    const SimdKernels& kernels;
    const std::vector<char> isAlchemical;
    const LennardJonesCoefficients& coefficients;
    const Exclusions& exclusions;
    /** Whether each atom is alchemical, or is excluded from one that is. */
    std::vector<char> isNextToSolute;
    std::vector<Share> shares;
};

} // namespace CharmmPlugin
