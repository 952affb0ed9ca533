#pragma once

// Runs the threads of one block as fibres, which give way to one another at each shuffle and barrier.

#include <array>
#include <csetjmp>
#include <cstdint>
#include <ucontext.h>
#include <vector>

class Fibres {
public:
    using Kernel = void (*)(void** arguments);
    static constexpr unsigned MaxThreads = 1024, WarpSize = 32;

    /** `running` is kept equal to the index of the thread that runs. */
    explicit Fibres(unsigned& running) : running(running) { only = this; }

    void runBlock(Kernel toRun, void** withArguments, unsigned numThreads) {
        kernel = toRun;
        arguments = withArguments;
        for (unsigned thread = 0; thread < numThreads; thread++) {
            fibres[thread].state = Ready;
            fibres[thread].numExchanges = 0;
        }
        for (unsigned warp = 0; warp * WarpSize < numThreads; warp++)
            mailboxes[warp] = {};
        do {
            for (unsigned first = 0; first < numThreads; first += WarpSize)
                runWarp(first, std::min(first + WarpSize, numThreads));
        } while (releaseBarrier(numThreads));
    }

    void waitAtBarrier() { giveWay(AtBarrier); }

    /** Returns the value of each lane of the warp. Two mailboxes alternate, as the first lane leaves before the last.
     */
    const std::uint64_t* exchange(std::uint64_t value) {
        auto& mailbox = mailboxes[running / WarpSize][fibres[running].numExchanges++ % 2];
        mailbox[running % WarpSize] = value;
        giveWay(Ready);
        return mailbox.data();
    }

private:
    enum State { Ready, AtBarrier, Finished };
    static constexpr std::size_t StackSize = 66000;

    struct Fibre {
        State state = Finished;
        unsigned numExchanges = 0;
        std::jmp_buf place;
        std::vector<char> stack;
    };

    void runWarp(unsigned first, unsigned end) {
        for (bool hasRun = true; hasRun;) {
            hasRun = false;
            for (unsigned thread = first; thread < end; thread++)
                if (fibres[thread].state == Ready) {
                    resume(thread);
                    hasRun = true;
                }
        }
    }

    bool releaseBarrier(unsigned numThreads) {
        bool hasWaited = false;
        for (unsigned thread = 0; thread < numThreads; thread++)
            if (fibres[thread].state == AtBarrier) {
                fibres[thread].state = Ready;
                hasWaited = true;
            }
        return hasWaited;
    }

    /** A context only gives a fibre its stack. After that, jumps switch without a system call. */
    __attribute__((noinline)) void resume(unsigned thread) {
        running = thread;
        if (_setjmp(scheduler) != 0)
            return;
        Fibre& fibre = fibres[thread];
        if (!fibre.stack.empty())
            _longjmp(fibre.place, 1);
        fibre.stack.resize(StackSize);
        ucontext_t start;
        getcontext(&start);
        start.uc_stack.ss_sp = fibre.stack.data();
        start.uc_stack.ss_size = fibre.stack.size();
        makecontext(&start, serve, 0);
        setcontext(&start);
    }

    __attribute__((noinline)) void giveWay(State state) {
        fibres[running].state = state;
        if (_setjmp(fibres[running].place) == 0)
            _longjmp(scheduler, 1);
    }

    static void serve() {
        while (true) {
            only->kernel(only->arguments);
            only->giveWay(Finished);
        }
    }

    static inline Fibres* only = nullptr;
    unsigned& running;
    Kernel kernel = nullptr;
    void** arguments = nullptr;
    std::jmp_buf scheduler;
    std::array<Fibre, MaxThreads> fibres;
    std::array<std::array<std::array<std::uint64_t, WarpSize>, 2>, MaxThreads / WarpSize> mailboxes;
};
