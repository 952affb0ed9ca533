#include "InfluenceFunction.h"
#include "openmm/reference/SimTKOpenMMRealType.h"
#include <algorithm>
#include <functional>

namespace CharmmPlugin {

InfluenceFunction::InfluenceFunction(const std::array<MeshAxis, 3>& axes, double alpha, physics::LongRange sum)
    : x(axes[0]), y(axes[1]), z(axes[2]), alpha(alpha), sum(sum), factors(numSlices()) {}

void InfluenceFunction::tabulate(int slice, const Cell& cell) {
    const std::array<Vec3, 3> reciprocal = cell.reciprocalVectors();
    const double scale = ONE_4PI_EPS0 / (physics::Pi * cell.volume()), decay = std::pow(physics::Pi / alpha, 2);
    const auto factor = [&](int i, int j, int k) {
        const Vec3 m = reciprocal[x.boxVector] * x.waveNumber(i) + reciprocal[y.boxVector] * y.waveNumber(j) +
                       reciprocal[z.boxVector] * z.waveNumber(k);
        // Past this, a factor adds nothing but could make a slow denormal number.
        const double exponent = decay * m.dot(m), moduli = x.moduli[i] * y.moduli[j] * z.moduli[k];
        if (exponent >= 50)
            return 0.0;
        if (sum == physics::LongRange::Dispersion)
            return physics::dispersionInfluence(alpha, m.dot(m)) / (cell.volume() * moduli);
        return exponent > 0 ? scale * std::exp(-exponent) / (m.dot(m) * moduli) : 0.0;
    };
    std::vector<float>& values = factors[slice];
    values.resize(numHalves(slice) * halfLength());
    float* const otherHalf = &values[(numHalves(slice) - 1) * halfLength()];
    for (int i = 0; i < x.size; i++)
        for (int k = 0; k < z.size; k++) {
            // Opposite waves have one factor. The shortest wave is its own opposite, which matters in a tilted box.
            double value = factor(i, slice, k);
            if (2 * i == x.size || 2 * slice == y.size || 2 * k == z.size)
                value = (value + factor(x.opposite(i), y.opposite(slice), z.opposite(k))) / 2;
            values[i * z.rowLength + k] = otherHalf[x.opposite(i) * z.rowLength + z.opposite(k)] =
                static_cast<float>(value);
        }
}

double InfluenceFunction::apply(int slice, const Cell& cell, float* waves, float* spare, bool wantEnergy) const {
    // In a rectangular box, the waves that the two forms mix have one factor.
    float* const values = cell.isTilted() ? spare : waves;
    if (cell.isTilted())
        exchangeForms(slice, waves, spare);
    const std::vector<float>& ofSlice = factors[slice];
    double energy = 0;
    for (std::size_t n = 0; n < ofSlice.size() && wantEnergy; n++)
        energy += 0.5 * ofSlice[n] * values[n] * values[n];
    std::transform(ofSlice.begin(), ofSlice.end(), values, values, std::multiplies<>());
    if (cell.isTilted())
        exchangeForms(slice, spare, waves);
    return energy;
}

/** Between three transforms along the axes and the true one in three dimensions (Hao and Bracewell, 1987). */
void InfluenceFunction::exchangeForms(int slice, const float* from, float* to) const {
    for (int half = 0; half < numHalves(slice); half++) {
        const float *own = from + half * halfLength(), *other = from + (numHalves(slice) - 1 - half) * halfLength();
        for (int i = 0; i < x.size; i++) {
            const long row = i * z.rowLength, oppositeRow = x.opposite(i) * z.rowLength;
            float* const result = to + half * halfLength() + row;
            for (int k = 0; k < z.size; k++)
                result[k] = 0.5F * (own[oppositeRow + k] + other[row + k] + own[row + z.opposite(k)] -
                                    other[oppositeRow + z.opposite(k)]);
            std::fill(result + z.size, result + z.rowLength, 0.0F);
        }
    }
}

} // namespace CharmmPlugin
