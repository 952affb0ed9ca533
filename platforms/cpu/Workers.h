#pragma once

#include "HostContext.h"
#include "Team.h"
#include <algorithm>

namespace CharmmPlugin {

/** As many of a Context's threads as its size is worth waking. They stay awake for as long as this lives. */
class Workers {
public:
    explicit Workers(OpenMM::ContextImpl& context) : team(poolOf(context), countFor(context)) {}

    static int countFor(OpenMM::ContextImpl& context) {
        return std::clamp(context.getSystem().getNumParticles() / LeastAtomsEach, 1, poolOf(context).getNumThreads());
    }

    /** Call work(task, worker) for each task. A result must not depend on the worker. */
    void forEach(std::size_t numTasks, const Team::Work& work) const { team.run(static_cast<int>(numTasks), work); }

private:
    static constexpr int LeastAtomsEach = 200;
    static OpenMM::ThreadPool& poolOf(OpenMM::ContextImpl& context) { return HostContext(context, false).data.threads; }

    mutable Team team;
};

} // namespace CharmmPlugin
