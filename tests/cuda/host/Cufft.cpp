// cuFFT's real transforms in three dimensions, as plain sums along each axis.

#include <array>
#include <complex>
#include <mutex>
#include <vector>

namespace {

using Complex = std::complex<double>;
using Shape = std::array<int, 3>;

std::mutex planLock;
std::vector<Shape> plans;

Shape shapeOf(int plan) {
    const std::lock_guard lock(planLock);
    return plans.at(plan);
}

void transform(std::vector<Complex>& grid, const Shape& shape, int sign) {
    int stride = 1;
    for (int axis = 2; axis >= 0; stride *= shape[axis--]) {
        const int size = shape[axis];
        std::vector<Complex> turns, result(grid.size());
        for (int k = 0; k < size; k++)
            for (int j = 0; j < size; j++)
                turns.push_back(std::polar(1.0, sign * 2 * M_PI * (j * k % size) / size));
        for (int index = 0; index < static_cast<int>(grid.size()); index++) {
            const int k = index / stride % size;
            for (int j = 0; j < size; j++)
                result[index] += turns[k * size + j] * grid[index + (j - k) * stride];
        }
        grid.swap(result);
    }
}

template <class Real>
int toWaves(int plan, const Real* values, std::complex<Real>* waves) {
    const Shape shape = shapeOf(plan);
    std::vector<Complex> grid(values, values + shape[0] * shape[1] * shape[2]);
    transform(grid, shape, -1);
    for (std::size_t index = 0; index < grid.size(); index++)
        if (static_cast<int>(index % shape[2]) <= shape[2] / 2)
            *waves++ = std::complex<Real>(grid[index]);
    return 0;
}

template <class Real>
int toValues(int plan, const std::complex<Real>* waves, Real* values) {
    const Shape shape = shapeOf(plan);
    const auto stored = [&](int x, int y, int z) {
        return Complex(waves[(x % shape[0] * shape[1] + y % shape[1]) * (shape[2] / 2 + 1) + z]);
    };
    std::vector<Complex> grid;
    for (int x = 0; x < shape[0]; x++)
        for (int y = 0; y < shape[1]; y++)
            for (int z = 0; z < shape[2]; z++)
                grid.push_back(2 * z <= shape[2] ? stored(x, y, z)
                                                 : conj(stored(shape[0] - x, shape[1] - y, shape[2] - z)));
    transform(grid, shape, 1);
    for (const Complex& value : grid)
        *values++ = static_cast<Real>(value.real());
    return 0;
}

} // namespace

extern "C" {

int cufftPlan3d(int* plan, int x, int y, int z) {
    const std::lock_guard lock(planLock);
    *plan = static_cast<int>(plans.size());
    plans.push_back({x, y, z});
    return 0;
}

int cufftExecR2C(int plan, const float* values, std::complex<float>* waves) {
    return toWaves(plan, values, waves);
}

int cufftExecD2Z(int plan, const double* values, std::complex<double>* waves) {
    return toWaves(plan, values, waves);
}

int cufftExecC2R(int plan, const std::complex<float>* waves, float* values) {
    return toValues(plan, waves, values);
}

int cufftExecZ2D(int plan, const std::complex<double>* waves, double* values) {
    return toValues(plan, waves, values);
}
}
