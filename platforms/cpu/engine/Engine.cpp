#include "Engine.h"
#include "openmmcharmm/internal/ContextRecord.h"

namespace CharmmPlugin {

std::shared_ptr<Engine> Engine::of(OpenMM::ContextImpl& context) {
    ContextRecord* record = PluginForceImpl::findRecord(context);
    // Without a plugin force the Context is that of a CustomCVForce, which computes each force by itself.
    if (record == nullptr)
        return std::make_shared<Engine>(context);
    if (!record->engine)
        record->engine = std::make_shared<Engine>(context);
    return std::static_pointer_cast<Engine>(record->engine);
}

Engine::Engine(OpenMM::ContextImpl& context)
    : context(context),
      shareForces(context.getSystem().getNumParticles(), HostContext(context, false).data.threads.getNumThreads()) {}

PairSum& Engine::getPairSum(bool isPeriodic, double cutoff, const std::vector<std::array<int, 2>>& exclusions) {
    PairRules rules{isPeriodic, cutoff, Exclusions(context.getSystem().getNumParticles(), exclusions)};
    for (const auto& sum : pairSums)
        if (sum->getRules() == rules)
            return *sum;
    return *pairSums.emplace_back(std::make_unique<PairSum>(context, std::move(rules)));
}

double Engine::getEnergy(const ForceTerms& force, bool wantForces, bool wantEnergy) {
    const auto groups = static_cast<unsigned>(context.getLastForceGroups());
    const auto isIncluded = [groups](const auto& one) { return (one->getGroups() & groups) != 0; };
    if (!isIncluded(&force))
        return 0;
    if (std::find_if(forces.begin(), forces.end(), isIncluded)->get() == &force)
        evaluate(wantForces, wantEnergy, groups);
    return force.getEnergy();
}

void Engine::evaluate(bool wantForces, bool wantEnergy, unsigned groups) {
    std::vector<ForceTerms*> included;
    int numThreads = 1;
    for (const auto& force : forces)
        if ((force->getGroups() & groups) != 0)
            numThreads = std::max(numThreads, included.emplace_back(force.get())->countUsefulThreads());
    shareForces.discard();
    for (const auto& sum : pairSums)
        sum->forgetRequests();

    ThreadTeam team(context, numThreads);
    for (ForceTerms* force : included)
        force->compute({wantForces, wantEnergy, groups, team, shareForces});
    for (const auto& sum : pairSums)
        sum->computeRequested(wantForces, wantEnergy, team);
    shareForces.moveTo(*HostContext(context, false).data.forces, team);
}

} // namespace CharmmPlugin
