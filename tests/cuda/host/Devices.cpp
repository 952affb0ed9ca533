// Two devices, and their contexts. Functions that only have to succeed are generated.

#include "Driver.h"
#include <cstdio>
#include <map>

namespace {

Result give(int* result, int value) {
    *result = value;
    return Success;
}

} // namespace

extern "C" {

Result cuDriverGetVersion(int* version) {
    return give(version, 13000);
}

Result cuDeviceGetCount(int* count) {
    return give(count, 2);
}

Result cuDeviceGet(int* device, int index) {
    return give(device, index);
}

Result cuDeviceCanAccessPeer(int* can, int, int) {
    return give(can, 0);
}

Result cuFuncGetAttribute(int* mostThreads, int, void*) {
    return give(mostThreads, 1024);
}

Result cuDeviceGetAttribute(int* value, int attribute, int) {
    constexpr int BlockWidth = 2, SharedMemory = 8, Multiprocessors = 16, MajorVersion = 75, MinorVersion = 76;
    static const std::map<int, int> values{
        {BlockWidth, 1024}, {SharedMemory, 49152}, {Multiprocessors, 1}, {MajorVersion, 8}, {MinorVersion, 0}};
    return give(value, values.count(attribute) != 0 ? values.at(attribute) : 4);
}

Result cuDeviceGetName(char* name, int size, int) {
    std::snprintf(name, size, "Host stand-in");
    return Success;
}

Result cuGetErrorName(int, const char** name) {
    *name = "an error of the host stand-in";
    return Success;
}

/** NVRTC asks for this to reach the driver's cache. */
Result cuGetExportTable() {
    return NotSupported;
}

Result cuCtxPushCurrent_v2(void* context) {
    contextStack.push_back(context);
    return Success;
}

Result cuCtxPopCurrent_v2(void** context) {
    if (contextStack.empty())
        return InvalidContext;
    if (context != nullptr)
        *context = contextStack.back();
    contextStack.pop_back();
    return Success;
}

Result cuCtxSetCurrent(void* context) {
    cuCtxPopCurrent_v2(nullptr);
    return cuCtxPushCurrent_v2(context);
}

Result cuCtxCreate_v4(void** context) {
    *context = new char;
    return cuCtxPushCurrent_v2(*context);
}
}
