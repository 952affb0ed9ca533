#pragma once

#include <new>
#include <vector>

namespace CharmmPlugin {

/** Keeps each row within one cache line. */
template <class T>
struct CacheLineAllocator {
    using value_type = T;
    static constexpr std::align_val_t Alignment{64};

    CacheLineAllocator() = default;
    template <class Other>
    explicit CacheLineAllocator(const CacheLineAllocator<Other>&) {}
    T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), Alignment)); }
    void deallocate(T* values, std::size_t) { ::operator delete(values, Alignment); }
    bool operator==(const CacheLineAllocator&) const { return true; }
    bool operator!=(const CacheLineAllocator&) const { return false; }
};

/** Rows of values, each as long as a SIMD vector. */
template <class T>
using Rows = std::vector<T, CacheLineAllocator<T>>;

} // namespace CharmmPlugin
