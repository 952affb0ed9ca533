#include "Team.h"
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

} // namespace

Team::Team(OpenMM::ThreadPool& pool, int size) : pool(pool), usesPool(size > 1) {
    if (usesPool)
        pool.execute([this, size](OpenMM::ThreadPool&, int thread) {
            while (thread > 0 && thread < size && !isDismissed)
                waitUntil([&] { return takeTask(thread) || isDismissed; });
        });
}

Team::~Team() {
    isDismissed = true;
    if (usesPool)
        pool.waitForThreads();
}

void Team::run(int numTasks, const Work& work) {
    currentWork = &work;
    firstOfPhase = numOffered;
    numOffered += numTasks;
    while (takeTask(0)) {
    }
    waitUntil([this] { return numDone == numOffered; });
    if (hasFailed.exchange(false))
        std::rethrow_exception(std::exchange(failure, nullptr));
}

bool Team::takeTask(int worker) {
    std::int64_t task = numTaken;
    do {
        if (task >= numOffered)
            return false;
    } while (!numTaken.compare_exchange_weak(task, task + 1));
    try {
        (*currentWork)(static_cast<int>(task - firstOfPhase), worker);
    } catch (...) {
        if (!hasFailed.exchange(true))
            failure = std::current_exception();
    }
    numDone++;
    return true;
}

} // namespace CharmmPlugin
