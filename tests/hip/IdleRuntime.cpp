// A HIP runtime whose memory is the host's and whose kernels do nothing. It lets OpenMM's real HIP platform start and
// generate its kernels, whose source goes to standard output. The test adds the functions that only succeed.

#include <cstdlib>
#include <cstring>
#include <iostream>

namespace {

constexpr int FileNotFound = 301, SharedMemory = 74;

/** The start of hipDeviceProp_t, which is all that matters here. */
struct Properties {
    char identity[288];
    std::size_t globalMemory, sharedMemory;
    int registers, warpSize;
    std::size_t pitch;
    int mostThreads;
    char rest[1148];
};

int give(int* result, int value) {
    *result = value;
    return 0;
}

int allocate(void** memory, std::size_t size) {
    *memory = std::calloc(size, 1);
    return 0;
}

int copy(void* to, const void* from, std::size_t size) {
    std::memmove(to, from, size);
    return 0;
}

} // namespace

extern "C" {

// clang-format off
int hipRuntimeGetVersion(int* version) { return give(version, 70000000); }
int hipGetDeviceCount(int* count) { return give(count, 1); }
int hipDeviceGet(int* device, int) { return give(device, 0); }
int hipGetDevice(int* device) { return give(device, 0); }
int hipDeviceGetAttribute(int* value, int which, int) { return give(value, which == SharedMemory ? 65536 : 4); }
int hipFuncGetAttribute(int* mostThreads, int, void*) { return give(mostThreads, 256); }
int hipMalloc(void** memory, std::size_t size) { return allocate(memory, size); }
int hipHostMalloc(void** memory, std::size_t size) { return allocate(memory, size); }
int hipMemcpy(void* to, const void* from, std::size_t size) { return copy(to, from, size); }
int hipMemcpyAsync(void* to, const void* from, std::size_t size) { return copy(to, from, size); }
int hipModuleLoad() { return FileNotFound; }
int hipGetLastError() { return FileNotFound; }
// clang-format on

int hipDeviceGetName(char* name, int, int) {
    *name = '\0';
    return 0;
}

int hipGetDevicePropertiesR0600(Properties* properties, int) {
    *properties = {{}, 1UL << 32, 65536, 65536, std::atoi(std::getenv("IDLE_HIP_WARP_SIZE")), 0, 1024, {}};
    return 0;
}

int hiprtcCreateProgram(void**, const char* source) {
    std::cout << source << '\f' << std::flush;
    return 0;
}

int hiprtcGetCodeSize(void*, std::size_t* size) {
    *size = 1;
    return 0;
}
}
