#pragma once

#include "Cell.h"
#include <cstdint>
#include <vector>

namespace CharmmPlugin {

/**
 * Finds which of a few points may be near a position. The cell is cut into slabs along each axis, and each slab has a
 * bit for each point within the cutoff of it. About half of what passes all three axes is within the cutoff.
 */
class SoluteNeighbours {
public:
    SoluteNeighbours(const std::vector<Vec3>& points, const Cell& cell, double cutoff)
        : numWords((points.size() + 63) / 64), slabs(3L * NumSlabs * numWords) {
        for (int axis = 0; axis < 3; axis++) {
            // Without a box the slabs repeat all the same, which only lets more through.
            if (cell.isPeriodic)
                slabsPerLength[axis] = cell.reciprocalVectors()[axis] * NumSlabs;
            else
                slabsPerLength[axis][axis] = NumSlabs / (8 * cutoff);
            const double density = std::sqrt(slabsPerLength[axis].dot(slabsPerLength[axis]));
            const long slabsPerCutoff = std::isfinite(cutoff) ? static_cast<long>(cutoff * density + 1.001) : 0;
            for (std::size_t k = 0; k < points.size(); k++)
                for (long slab = slabOf(points[k], axis) - slabsPerCutoff, last = slab + 2 * slabsPerCutoff;
                     slab <= last; slab++)
                    slabs[rowOf(axis, slab) + k / 64] |= std::uint64_t{1} << k % 64;
        }
    }

    /** Call visit(k) for the index of each point that may be within the cutoff. */
    template <class Visit>
    void forEachNear(const Vec3& position, const Visit& visit) const {
        const auto row = [&](int axis) { return &slabs[rowOf(axis, slabOf(position, axis))]; };
        const std::uint64_t *x = row(0), *y = row(1), *z = row(2);
        for (std::size_t word = 0; word < numWords; word++)
            for (std::uint64_t bits = x[word] & y[word] & z[word]; bits != 0; bits &= bits - 1)
                visit(64 * word + __builtin_ctzll(bits));
    }

private:
    static constexpr long NumSlabs = 256;

    long slabOf(const Vec3& position, int axis) const {
        Cell::requireSane(position);
        const double place = position.dot(slabsPerLength[axis]);
        return static_cast<long>(place) - (place < 0 ? 1 : 0);
    }
    std::size_t rowOf(int axis, long slab) const { return (axis * NumSlabs + (slab & (NumSlabs - 1))) * numWords; }

    const std::size_t numWords;
    std::array<Vec3, 3> slabsPerLength;
    std::vector<std::uint64_t> slabs;
};

} // namespace CharmmPlugin
