#include "ThreadTeam.h"
#include "HostContext.h"
#include <algorithm>
#include <thread>
#include <utility>

namespace CharmmPlugin {

namespace {

/** After some microseconds, lets any thread that is waiting for this core have it. */
template <class Condition>
void waitUntil(const Condition& isMet) {
    for (int tries = 0; !isMet(); tries += tries < 200 ? 1 : 0) {
        if (tries == 200)
            std::this_thread::yield();
#ifdef __x86_64__
        __builtin_ia32_pause();
#endif
    }
}

OpenMM::ThreadPool& poolOf(OpenMM::ContextImpl& context) {
    return HostContext(context, false).data.threads;
}

} // namespace

int ThreadTeam::sizeFor(OpenMM::ContextImpl& context, std::size_t work, std::size_t leastEach) {
    return static_cast<int>(std::clamp<std::size_t>(work / leastEach, 1, poolOf(context).getNumThreads()));
}

int ThreadTeam::sizeForPairs(OpenMM::ContextImpl& context) {
    return sizeFor(context, context.getSystem().getNumParticles(), 300);
}

ThreadTeam::ThreadTeam(OpenMM::ContextImpl& context, int size) : pool(poolOf(context)), parts(size) {
    if (size > 1)
        pool.execute([this, size](OpenMM::ThreadPool&, int thread) {
            if (thread > 0 && thread < size)
                serve(thread);
        });
}

ThreadTeam::~ThreadTeam() {
    isDismissed = true;
    if (parts.size() > 1)
        pool.waitForThreads();
}

void ThreadTeam::forEach(std::size_t count, const Work& work) {
    const int numTasks = static_cast<int>(count);
    if (parts.size() == 1 || numTasks == 1) {
        for (int task = 0; task < numTasks; task++)
            work(task, 0);
        return;
    }
    currentWork = &work;
    numLeft = numTasks;
    const auto size = static_cast<std::int64_t>(parts.size());
    for (std::int64_t index = 0; index < size; index++) {
        const std::int64_t first = numTasks * index / size, end = numTasks * (index + 1) / size;
        parts[index].ticketToTask = first - parts[index].numOffered;
        parts[index].numOffered += end - first;
    }
    phase++;
    takeTasks(0);
    waitUntil([this] { return numLeft == 0; });
    if (hasFailed.exchange(false))
        std::rethrow_exception(std::exchange(failure, nullptr));
}

void ThreadTeam::serve(int worker) {
    for (std::int64_t seen = 0; !isDismissed;) {
        waitUntil([&] { return phase != seen || isDismissed; });
        seen = phase;
        takeTasks(worker);
    }
}

void ThreadTeam::takeTasks(int worker) {
    for (std::size_t step = 0; step < parts.size(); step++) {
        Part& part = parts[(worker + step) % parts.size()];
        for (std::int64_t ticket = part.numTaken; ticket < part.numOffered;) {
            if (!part.numTaken.compare_exchange_weak(ticket, ticket + 1))
                continue;
            try {
                (*currentWork)(static_cast<int>(ticket + part.ticketToTask), worker);
            } catch (...) {
                if (!hasFailed.exchange(true))
                    failure = std::current_exception();
            }
            numLeft--;
            ticket = part.numTaken;
        }
    }
}

} // namespace CharmmPlugin
