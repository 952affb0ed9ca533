#pragma once

#include "openmm/internal/ThreadPool.h"
#include <algorithm>
#include <atomic>
#include <exception>

namespace CharmmPlugin {

/**
 * Call work(share) for each share from 0 to numShares - 1, which is at most the size of the pool, and wait for all.
 * The calling thread takes the first, because waking the pool takes longer than a small system does.
 */
template <class Work>
void runShares(OpenMM::ThreadPool& pool, int numShares, const Work& work) {
    if (numShares == 1) {
        work(0);
        return;
    }
    pool.execute([&](OpenMM::ThreadPool&, int thread) {
        if (thread > 0 && thread < numShares)
            work(thread);
    });
    work(0);
    pool.waitForThreads();
}

/**
 * Call work(task, worker) for each task from 0 to numTasks - 1. Up to numWorkers threads take the tasks in turn, so a
 * result must not depend on the worker. An exception reaches the caller.
 */
template <class Work>
void runTasks(OpenMM::ThreadPool& pool, int numWorkers, int numTasks, const Work& work) {
    std::atomic<int> next{0};
    std::atomic<bool> hasFailed{false};
    std::exception_ptr failure;
    runShares(pool, std::clamp(numTasks, 1, numWorkers), [&](int worker) {
        try {
            for (int task = next++; task < numTasks; task = next++)
                work(task, worker);
        } catch (...) {
            if (!hasFailed.exchange(true))
                failure = std::current_exception();
        }
    });
    if (failure)
        std::rethrow_exception(failure);
}

} // namespace CharmmPlugin
