#pragma once

#include "openmm/OpenMMException.h"
#include "openmm/Vec3.h"
#include <array>
#include <cmath>

namespace CharmmPlugin {

using OpenMM::Vec3;

/** The periodic box in OpenMM's reduced form, or the lack of one. */
struct Cell {
    bool isPeriodic = false;
    std::array<Vec3, 3> vectors;

    Cell() = default;
    Cell(bool isPeriodic, const Vec3* box) : isPeriodic(isPeriodic) {
        if (isPeriodic)
            vectors = {box[0], box[1], box[2]};
    }

    bool operator==(const Cell& other) const { return vectors == other.vectors; }

    double volume() const { return vectors[0][0] * vectors[1][1] * vectors[2][2]; }
    bool isTilted() const { return vectors[1][0] != 0 || vectors[2][0] != 0 || vectors[2][1] != 0; }

    /** Their products with a position are its fractional coordinates. */
    std::array<Vec3, 3> reciprocalVectors() const {
        const auto& [a, b, c] = vectors;
        return {b.cross(c) / volume(), c.cross(a) / volume(), a.cross(b) / volume()};
    }

    /** The image between 0 and the box's own length along each axis. Refuses a position that has run away. */
    Vec3 wrapped(Vec3 position) const {
        requireSane(position);
        for (int axis = 2; axis >= 0 && isPeriodic; axis--)
            position -= vectors[axis] * std::floor(position[axis] / vectors[axis][axis]);
        requireSane(position);
        return position;
    }

    Vec3 nearestImage(Vec3 d) const {
        for (int axis = 2; axis >= 0 && isPeriodic; axis--)
            if (2 * std::abs(d[axis]) > vectors[axis][axis])
                d -= vectors[axis] * std::floor(d[axis] / vectors[axis][axis] + 0.5);
        return d;
    }

    /** At 1e12 nm, neighbouring doubles are 1e-4 nm apart. */
    static void requireSane(const Vec3& position) {
        if (!(position.dot(position) < 1e24))
            throw OpenMM::OpenMMException("Particle coordinate is NaN.  For more information, see "
                                          "https://github.com/openmm/openmm/wiki/Frequently-Asked-Questions#nan");
    }
};

} // namespace CharmmPlugin
