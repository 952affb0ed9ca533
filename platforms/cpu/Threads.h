#pragma once

#include "openmm/internal/ThreadPool.h"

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

} // namespace CharmmPlugin
