#pragma once

#include "HostContext.h"
#include "Threads.h"

namespace CharmmPlugin {

/** As many of a Context's threads as its size is worth waking. */
class Workers {
public:
    explicit Workers(OpenMM::ContextImpl& context)
        : pool(HostContext(context, false).data.threads),
          count(std::clamp(context.getSystem().getNumParticles() / LeastAtomsEach, 1, pool.getNumThreads())) {}

    /** Call work(task, worker) for each task. */
    template <class Work>
    void forEach(std::size_t numTasks, const Work& work) const {
        runTasks(pool, count, static_cast<int>(numTasks), work);
    }

    OpenMM::ThreadPool& pool;
    const int count;

private:
    static constexpr int LeastAtomsEach = 200;
};

} // namespace CharmmPlugin
