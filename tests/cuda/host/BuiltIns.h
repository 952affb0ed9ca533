// What NVRTC gives every kernel, for the host's compiler. It includes nothing, as each module parses it anew.

#define __CUDA_ARCH__ 800
#define __device__
#define __host__
#define __forceinline__ inline
// Blocks run one after another.
#define __shared__ static
#define __launch_bounds__(...)
#define __align__(bytes) alignas(bytes)

using size_t = unsigned long;

// clang-format off
#define VECTOR_TYPES(T, name) \
    struct alignas(2 * sizeof(T)) name##2 { T x, y; }; \
    struct name##3 { T x, y, z; }; \
    struct alignas(sizeof(T) > 4 ? 16 : 4 * sizeof(T)) name##4 { T x, y, z, w; }; \
    inline name##2 make_##name##2(T x, T y) { return {x, y}; } \
    inline name##3 make_##name##3(T x, T y, T z) { return {x, y, z}; } \
    inline name##4 make_##name##4(T x, T y, T z, T w) { return {x, y, z, w}; }
VECTOR_TYPES(float, float) VECTOR_TYPES(double, double) VECTOR_TYPES(int, int) VECTOR_TYPES(unsigned, uint)
VECTOR_TYPES(short, short)

#define UNARY(name) \
    inline float name##f(float x) { return __builtin_##name##f(x); } \
    inline float name(float x) { return __builtin_##name##f(x); } \
    template <class T> double name(T x) { return __builtin_##name(x); }
UNARY(sqrt) UNARY(exp) UNARY(log) UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(atan) UNARY(erf)
UNARY(erfc) UNARY(fabs) UNARY(floor) UNARY(ceil) UNARY(round) UNARY(rint) UNARY(sinh) UNARY(cosh) UNARY(tanh)

#define BINARY(name) \
    inline float name##f(float x, float y) { return __builtin_##name##f(x, y); } \
    inline float name(float x, float y) { return __builtin_##name##f(x, y); } \
    template <class T, class U> double name(T x, U y) { return __builtin_##name(x, y); }
BINARY(pow) BINARY(atan2) BINARY(fmin) BINARY(fmax) BINARY(fmod) BINARY(copysign)

inline float fmaf(float x, float y, float z) { return __builtin_fmaf(x, y, z); }
inline double fma(double x, double y, double z) { return __builtin_fma(x, y, z); }
inline float rsqrtf(float x) { return 1 / sqrtf(x); }
template <class T> auto rsqrt(T x) { return 1 / sqrt(x); }
template <class T> T abs(T x) { return x < 0 ? -x : x; }
template <class T> bool isnan(T x) { return x != x; }
template <class T> bool isfinite(T x) { return __builtin_isfinite(x); }
template <class T, class U> auto min(T x, U y) -> decltype(x + y) { return isnan(y) || x < y ? x : y; }
template <class T, class U> auto max(T x, U y) -> decltype(x + y) { return isnan(y) || x > y ? x : y; }
inline int __popc(unsigned bits) { return __builtin_popcount(bits); }
inline int __ffs(int bits) { return __builtin_ffs(bits); }
inline int __clz(int bits) { return bits != 0 ? __builtin_clz(bits) : 32; }
inline void __threadfence() {}
inline void __threadfence_block() {}
// clang-format on

extern "C" {
extern uint3 threadIdx, blockIdx, blockDim, gridDim;
extern char dynamicSharedMemory[];
void __syncthreads();
const unsigned long* exchangeInWarp(unsigned long value);
}

template <class To, class From>
To fromBits(From value) {
    To result{};
    __builtin_memcpy(&result, &value, sizeof(To) < sizeof(From) ? sizeof(To) : sizeof(From));
    return result;
}

inline unsigned __float_as_uint(float value) {
    return fromBits<unsigned>(value);
}

inline double __hiloint2double(int high, int low) {
    return fromBits<double>(int2{low, high});
}

template <class T, class U>
T atomicAdd(T* sum, U value) {
    const T old = *sum;
    *sum = old + static_cast<T>(value);
    return old;
}

inline void __syncwarp() {
    exchangeInWarp(0);
}

template <class T>
T __shfl_sync(unsigned, T value, int lane) {
    return fromBits<T>(exchangeInWarp(fromBits<unsigned long>(value))[lane & 31]);
}

template <class T>
T __shfl_up_sync(unsigned mask, T value, int distance) {
    const int lane = threadIdx.x % 32;
    return __shfl_sync(mask, value, lane < distance ? lane : lane - distance);
}

template <class T>
T __shfl_down_sync(unsigned mask, T value, int distance) {
    const int lane = threadIdx.x % 32;
    return __shfl_sync(mask, value, lane + distance < 32 ? lane + distance : lane);
}

template <class T>
T __shfl_xor_sync(unsigned mask, T value, int flipped) {
    return __shfl_sync(mask, value, threadIdx.x ^ flipped);
}

inline unsigned __ballot_sync(unsigned, int vote) {
    const unsigned long* votes = exchangeInWarp(vote != 0);
    unsigned bits = 0;
    for (int lane = 0; lane < 32; lane++)
        bits |= (votes[lane] & 1) << lane;
    return bits;
}

/** Calls a kernel with the values that the driver's pointers lead to. A braced list reads them in order. */
template <class... Parameters>
void launch(void (*kernel)(Parameters...), void** pointers) {
    struct Call {
        Call(void (*function)(Parameters...), Parameters... values) { function(values...); }
    };
    const auto next = [&pointers](auto value) {
        __builtin_memcpy(&value, *pointers++, sizeof value);
        return value;
    };
    Call{kernel, next(Parameters{})...};
}
