// Device memory is the host's, but strict: it starts as garbage, and a page that cannot be touched follows it.

#include "Driver.h"
#include <cstring>
#include <map>
#include <sys/mman.h>
#include <unistd.h>

namespace {

constexpr std::size_t Alignment = 256;
constexpr int Garbage = 0x7f;

std::map<void*, std::pair<char*, std::size_t>> mappings;

std::size_t roundUp(std::size_t size, std::size_t unit) {
    return (size + unit - 1) / unit * unit;
}

Result copy(void* to, const void* from, std::size_t size) {
    if (!hasContext())
        return InvalidContext;
    const std::lock_guard lock(deviceLock);
    std::memmove(to, from, size);
    return Success;
}

} // namespace

extern "C" {

Result cuMemAlloc_v2(void** memory, std::size_t size) {
    if (!hasContext() || size == 0)
        return hasContext() ? InvalidValue : InvalidContext;
    const std::size_t page = sysconf(_SC_PAGESIZE), usable = roundUp(size, page);
    void* mapped = mmap(nullptr, usable + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return OutOfMemory;
    char* start = static_cast<char*>(std::memset(mapped, isIdle() ? 0 : Garbage, usable));
    mprotect(start + usable, page, PROT_NONE);
    *memory = start + usable - roundUp(size, Alignment);
    const std::lock_guard lock(deviceLock);
    mappings[*memory] = {start, usable + page};
    return Success;
}

Result cuMemFree_v2(void* memory) {
    const std::lock_guard lock(deviceLock);
    const auto found = mappings.find(memory);
    if (!hasContext() || found == mappings.end())
        return hasContext() ? InvalidValue : InvalidContext;
    munmap(found->second.first, found->second.second);
    mappings.erase(found);
    return Success;
}

Result cuMemHostAlloc(void** memory, std::size_t size) {
    *memory = std::calloc(size, 1);
    return Success;
}

Result cuMemFreeHost(void* memory) {
    std::free(memory);
    return Success;
}

Result cuMemHostGetDevicePointer_v2(void** onDevice, void* onHost) {
    *onDevice = onHost;
    return Success;
}

#define COPIES(name)                                                                                                   \
    Result name(void* to, const void* from, std::size_t size) {                                                        \
        return copy(to, from, size);                                                                                   \
    }

COPIES(cuMemcpyAsync)
COPIES(cuMemcpyDtoH_v2)
COPIES(cuMemcpyHtoD_v2)
COPIES(cuMemcpyDtoHAsync_v2)
COPIES(cuMemcpyHtoDAsync_v2)
COPIES(cuMemcpyDtoDAsync_v2)
}
