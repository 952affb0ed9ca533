#pragma once

#include "ShareForces.h"
#include "openmmcharmm/internal/CharmmKernel.h"
#include "pairs/PairSum.h"
#include <memory>

namespace CharmmPlugin {

/** One call of OpenMM's for forces or energy, as the terms of a force see it. */
struct Evaluation {
    bool wantForces, wantEnergy;
    unsigned groups;
    ThreadTeam& team;
    ShareForces& forces;
};

/** The terms of one force. */
class ForceTerms {
public:
    virtual ~ForceTerms() = default;
    /** A bit for each force group that any of them is in. */
    virtual unsigned getGroups() const = 0;
    virtual int countUsefulThreads() const = 0;
    /** Compute the terms that are in the evaluation's groups, but only request those of a PairSum. */
    virtual void compute(const Evaluation& evaluation) = 0;
    /** Of those terms, once the evaluation is over. */
    virtual double getEnergy() const = 0;
};

/**
 * Owns the terms of all the forces that the plugin computes in one Context, with their neighbour lists and meshes. It
 * computes them together, so that the threads are woken once and forces with the same pairs share one pass over them.
 */
class Engine {
public:
    /** The Context's own, which is made when it is first asked for. */
    static std::shared_ptr<Engine> of(OpenMM::ContextImpl& context);
    explicit Engine(OpenMM::ContextImpl& context);

    /** Make Terms(*this, arguments...). Forces must come in the System's order, as OpenMM initializes them. */
    template <class Terms, class... Arguments>
    Terms& add(const Arguments&... arguments) {
        return static_cast<Terms&>(*forces.emplace_back(std::make_unique<Terms>(*this, arguments...)));
    }

    /** The same one for all forces that have the same pairs. */
    PairSum& getPairSum(bool isPeriodic, double cutoff, const std::vector<std::array<int, 2>>& exclusions);

    /**
     * A force's own energy in the evaluation that is under way. OpenMM asks the forces in order, so the first one that
     * the evaluation includes has all of them computed, and their forces added to the Context's.
     */
    double getEnergy(const ForceTerms& force, bool wantForces, bool wantEnergy);

    OpenMM::ContextImpl& context;

private:
    void evaluate(bool wantForces, bool wantEnergy, unsigned groups);

    std::vector<std::unique_ptr<ForceTerms>> forces;
    std::vector<std::unique_ptr<PairSum>> pairSums;
    ShareForces shareForces;
};

/** The kernel of one of the plugin's forces. */
template <class Terms>
class EngineCalculation : public Calculation {
public:
    using Force = typename Terms::Force;

    EngineCalculation(OpenMM::ContextImpl& context, const Force& force)
        : engine(Engine::of(context)), terms(engine->add<Terms>(force)) {}
    double execute(bool wantForces, bool wantEnergy) override {
        return engine->getEnergy(terms, wantForces, wantEnergy);
    }
    void updateParameters() override { terms.updateParameters(); }
    bool includesMesh() const override { return true; }

private:
    const std::shared_ptr<Engine> engine;
    Terms& terms;
};

} // namespace CharmmPlugin
