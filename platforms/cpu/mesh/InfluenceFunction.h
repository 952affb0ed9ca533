#pragma once

#include "Cell.h"
#include "MeshAxis.h"
#include "openmmcharmm/internal/physics/Dispersion.h"

namespace CharmmPlugin {

/**
 * What turns the transformed charges into the transformed potential. It works on a slice: the waves of one wave number
 * along y, as rows along x, followed by those of the opposite wave number.
 */
class InfluenceFunction {
public:
    InfluenceFunction(const std::array<MeshAxis, 3>& axes, double alpha, physics::LongRange sum);

    int numSlices() const { return y.size / 2 + 1; }
    /** A slice whose wave number is its own opposite has only one half. */
    int numHalves(int slice) const { return y.opposite(slice) == slice ? 1 : 2; }
    long halfLength() const { return x.size * z.rowLength; }

    void tabulate(int slice, const Cell& cell);
    /** `spare` is as long as the slice. Returns the energy, if it is wanted. */
    double apply(int slice, const Cell& cell, float* waves, float* spare, bool wantEnergy) const;

private:
    void exchangeForms(int slice, const float* from, float* to) const;

    const MeshAxis &x, &y, &z;
    const double alpha;
    const physics::LongRange sum;
    std::vector<std::vector<float>> factors;
};

} // namespace CharmmPlugin
