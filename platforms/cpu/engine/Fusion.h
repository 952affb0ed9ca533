#pragma once

#include "pairs/PairSum.h"
#include <functional>
#include <memory>

namespace CharmmPlugin {

/**
 * Where the Coulomb and Lennard-Jones forces of one Context meet. If two have the same pairs and an evaluation includes
 * both, the Coulomb kernel computes both in one pass. Each asks here, so their order in the System does not matter.
 */
class Fusion {
public:
    struct LennardJones {
        const LennardJonesTerm* term;
        const PairSum* pairs;
        int group;
    };
    struct Coulomb {
        const PairSum* pairs;
        int group;
        /** Whether its pass has no Lennard-Jones of its own just now. */
        std::function<bool()> hasRoom;
    };

    explicit Fusion(OpenMM::ContextImpl& context) : context(context) {}
    static std::shared_ptr<Fusion> of(OpenMM::ContextImpl& context);

    void offer(const LennardJones& force);
    void offer(const Coulomb& force);

    /** What a Coulomb kernel takes over in the evaluation that is under way, or null. */
    const LennardJonesTerm* findLennardJones() const;
    /** The same, if that kernel is the one with these pairs. */
    const LennardJonesTerm* findPartnerOf(const PairSum& coulombPairs) const {
        return coulomb != None && coulombs[coulomb].pairs == &coulombPairs ? findLennardJones() : nullptr;
    }

private:
    static constexpr std::size_t None = -1;
    void match();

    OpenMM::ContextImpl& context;
    std::vector<LennardJones> lennardJoneses;
    std::vector<Coulomb> coulombs;
    std::size_t lennardJones = None, coulomb = None;
};

} // namespace CharmmPlugin
