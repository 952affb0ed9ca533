#pragma once

// What the parts of the stand-in for libcuda share.

#include <cstdlib>
#include <mutex>
#include <vector>

enum Result {
    Success = 0,
    InvalidValue = 1,
    OutOfMemory = 2,
    InvalidContext = 201,
    InvalidSource = 300,
    FileNotFound = 301,
    NotSupported = 801
};

/** There is one device in truth, so one thing happens at a time. */
inline std::mutex deviceLock;

inline thread_local std::vector<void*> contextStack;

inline bool hasContext() {
    return !contextStack.empty() && contextStack.back() != nullptr;
}

/** Beside the real NVRTC, modules are only printed, and kernels do nothing. */
inline bool isIdle() {
    return std::getenv("HOST_CUDA_IDLE") != nullptr;
}
