#include "openmmcharmm/internal/SplineMesh.h"
#include "openmm/OpenMMException.h"
#include <algorithm>
#include <cmath>

namespace CharmmPlugin {

SplineMesh::SplineMesh(const std::array<int, 3>& sizes, int order) : sizes(sizes), order(order) {
    if (order < 2 || order > MaxOrder || *std::min_element(sizes.begin(), sizes.end()) < 1)
        throw OpenMM::OpenMMException("Ewald sum: the mesh or its order is out of range");
}

template <class Visit>
void SplineMesh::forEachPoint(const OpenMM::Vec3& fraction, const Visit& visit) const {
    if (!std::isfinite(fraction.dot(fraction)))
        throw OpenMM::OpenMMException("Ewald sum: a particle coordinate is NaN or infinite");
    double weights[3][MaxOrder] = {};
    size_t points[3][MaxOrder] = {};
    for (int axis = 0; axis < 3; axis++) {
        const double scaled = (fraction[axis] - std::floor(fraction[axis])) * sizes[axis];
        const double offset = scaled - std::floor(scaled);
        double* spline = weights[axis];
        spline[0] = 1;
        // Element j is M(offset + j), raised by one order at a time (Essmann et al., 1995, eq. 4.1).
        for (int n = 2; n <= order; n++) {
            const double inverse = 1.0 / (n - 1);
            for (int j = n - 1; j >= 0; j--)
                spline[j] = ((offset + j) * spline[j] + (j > 0 ? (n - offset - j) * spline[j - 1] : 0)) * inverse;
        }
        for (int j = 0, point = static_cast<int>(scaled) % sizes[axis]; j < order; j++) {
            points[axis][j] = point;
            point = (point > 0 ? point : sizes[axis]) - 1;
        }
    }
    for (int x = 0; x < order; x++)
        for (int y = 0; y < order; y++) {
            const size_t row = (points[0][x] * sizes[1] + points[1][y]) * sizes[2];
            const double weight = weights[0][x] * weights[1][y];
            for (int z = 0; z < order; z++)
                visit(row + points[2][z], weight * weights[2][z]);
        }
}

std::vector<double> SplineMesh::spread(const std::vector<OpenMM::Vec3>& fractions,
                                       const std::vector<double>& values) const {
    std::vector<double> mesh(getNumPoints());
    for (size_t i = 0; i < fractions.size(); i++)
        forEachPoint(fractions[i],
                     [&, value = values.at(i)](size_t point, double weight) { mesh[point] += value * weight; });
    return mesh;
}

std::vector<double> SplineMesh::interpolate(const std::vector<OpenMM::Vec3>& fractions,
                                            const std::vector<double>& mesh) const {
    if (mesh.size() != getNumPoints())
        throw OpenMM::OpenMMException("Ewald sum: the mesh has another number of points than its sizes say");
    std::vector<double> values;
    for (const OpenMM::Vec3& fraction : fractions) {
        double sum = 0;
        forEachPoint(fraction, [&](size_t point, double weight) { sum += mesh[point] * weight; });
        values.push_back(sum);
    }
    return values;
}

} // namespace CharmmPlugin
