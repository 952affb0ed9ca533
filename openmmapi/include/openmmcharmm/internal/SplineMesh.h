#pragma once

#include "openmm/Vec3.h"
#include <array>
#include <vector>

namespace CharmmPlugin {

/** PME's B-splines of any order, in double precision. Positions are fractions of the cell, and z runs fastest. */
class SplineMesh {
public:
    static constexpr int MaxOrder = 16;

    SplineMesh(const std::array<int, 3>& sizes, int order);
    size_t getNumPoints() const { return static_cast<size_t>(sizes[0]) * sizes[1] * sizes[2]; }
    std::vector<double> spread(const std::vector<OpenMM::Vec3>& fractions, const std::vector<double>& values) const;
    std::vector<double> interpolate(const std::vector<OpenMM::Vec3>& fractions, const std::vector<double>& mesh) const;

private:
    /** Call visit(index of the point, weight) for each point that a position reaches. */
    template <class Visit>
    void forEachPoint(const OpenMM::Vec3& fraction, const Visit& visit) const;

    const std::array<int, 3> sizes;
    const int order;
};

} // namespace CharmmPlugin
