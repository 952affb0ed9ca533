// A CUDA driver whose memory is the host's and whose kernels do nothing. It lets OpenMM's real CUDA platform start,
// and so generate and compile its kernels, on a machine with no GPU. The test adds the functions that only succeed.

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iostream>

namespace {

char onlyContext;

int allocate(void** memory, std::size_t size) {
    *memory = std::calloc(size, 1);
    return 0;
}

int give(int* result, int value) {
    *result = value;
    return 0;
}

int copy(void* to, const void* from, std::size_t size) {
    std::memmove(to, from, size);
    return 0;
}

} // namespace

extern "C" {

// clang-format off
int cuDriverGetVersion(int* version) { return give(version, 13000); }
int cuDeviceGetCount(int* count) { return give(count, 1); }
int cuDeviceGet(int* device, int) { return give(device, 0); }
int cuFuncGetAttribute(int* value, int, void*) { return give(value, 1024); }
int cuCtxCreate_v4(void** context) { *context = &onlyContext; return 0; }
int cuCtxPopCurrent_v2(void** context) { return context == nullptr ? 0 : cuCtxCreate_v4(context); }
int cuMemAlloc_v2(void** memory, std::size_t size) { return allocate(memory, size); }
int cuMemHostAlloc(void** memory, std::size_t size) { return allocate(memory, size); }
int cuMemcpyDtoH_v2(void* to, const void* from, std::size_t size) { return copy(to, from, size); }
int cuMemcpyHtoD_v2(void* to, const void* from, std::size_t size) { return copy(to, from, size); }
int cuMemcpyDtoHAsync_v2(void* to, const void* from, std::size_t size) { return copy(to, from, size); }
int cuMemcpyHtoDAsync_v2(void* to, const void* from, std::size_t size) { return copy(to, from, size); }
// clang-format on

/** The test reads the compiled kernels from standard output. */
int cuModuleLoadDataEx(void**, const char* text) {
    std::cout << text << std::flush;
    return 0;
}

int cuModuleLoad(void**, const char* path) {
    constexpr int FileNotFound = 301;
    const std::ifstream file(path);
    if (!file)
        return FileNotFound;
    std::cout << file.rdbuf() << std::flush;
    return 0;
}

/** NVRTC asks for this to reach the driver's cache. */
int cuGetExportTable() {
    constexpr int NotSupported = 801;
    return NotSupported;
}

int cuDeviceGetName(char* name, int size, int) {
    std::snprintf(name, size, "Idle");
    return 0;
}

int cuDeviceGetAttribute(int* value, int attribute, int) {
    constexpr int MajorVersion = 75, MinorVersion = 76, SharedMemory = 8;
    return give(value, attribute == MajorVersion   ? 8
                       : attribute == MinorVersion ? 0
                       : attribute == SharedMemory ? 49152
                                                   : 4);
}
}
