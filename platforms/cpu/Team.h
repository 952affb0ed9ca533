#pragma once

#include "openmm/internal/ThreadPool.h"
#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>

namespace CharmmPlugin {

/**
 * Keeps some of a pool's threads awake while it lives, because waking them takes longer than most phases of a step. A
 * phase ends when its tasks are done, so a thread that is slow to wake, or has no core, holds up nobody.
 */
class Team {
public:
    using Work = std::function<void(int task, int worker)>;

    /** The calling thread is worker 0. */
    Team(OpenMM::ThreadPool& pool, int size);
    Team(const Team&) = delete;
    Team& operator=(const Team&) = delete;
    ~Team();

    /** Do the tasks from 0 to numTasks - 1, each on whichever worker is free. An exception reaches the caller. */
    void run(int numTasks, const Work& work);

private:
    bool takeTask(int worker);

    OpenMM::ThreadPool& pool;
    const bool usesPool;
    const Work* currentWork = nullptr;
    std::exception_ptr failure;
    std::atomic<bool> hasFailed{false}, isDismissed{false};
    /** Tasks are numbered on through all phases, so that a late worker cannot take one phase's for another's. */
    std::int64_t firstOfPhase = 0;
    std::atomic<std::int64_t> numOffered{0}, numTaken{0}, numDone{0};
};

} // namespace CharmmPlugin
