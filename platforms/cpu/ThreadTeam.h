#pragma once

#include "openmm/internal/ContextImpl.h"
#include "openmm/internal/ThreadPool.h"
#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <vector>

namespace CharmmPlugin {

/**
 * Keeps some of a Context's threads awake while it lives, because waking them takes longer than most phases of a step.
 * A phase ends when its tasks are done, so a thread that is slow to wake, or has no core, holds up nobody.
 */
class ThreadTeam {
public:
    using Work = std::function<void(int task, int worker)>;

    /** How many of the Context's threads so much work is worth, if it takes `leastEach` to repay waking one. */
    static int sizeFor(OpenMM::ContextImpl& context, std::size_t work, std::size_t leastEach);
    /** The same for work on all pairs of atoms. */
    static int sizeForPairs(OpenMM::ContextImpl& context);

    /** The calling thread is worker 0. Nothing else may use the Context's threads while a ThreadTeam lives. */
    ThreadTeam(OpenMM::ContextImpl& context, int size);
    ThreadTeam(const ThreadTeam&) = delete;
    ThreadTeam& operator=(const ThreadTeam&) = delete;
    ~ThreadTeam();

    /**
     * Do the tasks from 0 to numTasks - 1, whose results must not depend on the worker. Each worker starts on the same
     * part of them as last time, whose data it still has in its cache, and then helps the others. An exception reaches
     * the caller.
     */
    void forEach(std::size_t numTasks, const Work& work);

private:
    /** Its tickets are numbered on through all phases, so that a late worker cannot take one for another's. */
    struct alignas(64) Part {
        std::atomic<std::int64_t> numOffered{0}, numTaken{0};
        std::int64_t ticketToTask = 0;
    };

    void serve(int worker);
    void takeTasks(int worker);

    OpenMM::ThreadPool& pool;
    std::vector<Part> parts;
    const Work* currentWork = nullptr;
    std::exception_ptr failure;
    std::atomic<bool> hasFailed{false}, isDismissed{false};
    std::atomic<std::int64_t> phase{0};
    alignas(64) std::atomic<int> numLeft{0};
};

} // namespace CharmmPlugin
