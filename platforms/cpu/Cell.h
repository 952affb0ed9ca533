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

    /** Where a point goes when the box is deformed into another one, and takes space with it. */
    struct Deformation {
        std::array<Vec3, 3> ofAxes;

        Deformation(const Cell& from, const Cell& to) {
            const std::array<Vec3, 3> reciprocal = from.reciprocalVectors();
            for (int axis = 0; axis < 3; axis++)
                for (int k = 0; k < 3; k++)
                    ofAxes[axis] += to.vectors[k] * reciprocal[k][axis];
        }
        Vec3 operator()(const Vec3& p) const { return ofAxes[0] * p[0] + ofAxes[1] * p[1] + ofAxes[2] * p[2]; }

        /** No distance changes by a larger fraction. */
        double strain() const {
            double sum = 0;
            for (int axis = 0; axis < 3; axis++) {
                Vec3 change = ofAxes[axis];
                change[axis] -= 1;
                sum += change.dot(change);
            }
            return std::sqrt(sum);
        }
    };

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

    /** Zero without a box. */
    Vec3 nearestLatticeVector(const Vec3& d) const {
        Vec3 sum;
        for (int axis = 2; axis >= 0 && isPeriodic; axis--)
            sum += vectors[axis] * std::round((d[axis] - sum[axis]) / vectors[axis][axis]);
        return sum;
    }

    /** At 1e12 nm, neighbouring doubles are 1e-4 nm apart. */
    static void requireSane(const Vec3& position) {
        if (!(position.dot(position) < 1e24))
            throw OpenMM::OpenMMException("Particle coordinate is NaN.  For more information, see "
                                          "https://github.com/openmm/openmm/wiki/Frequently-Asked-Questions#nan");
    }
};

} // namespace CharmmPlugin
