#pragma once

// From atoms to the mesh and back. Charges are spread with B-splines (Essmann et al., 1995), whose points along one
// axis are the lanes of a Window.

#include "mesh/MeshWork.h"
#include "simd/Doubles.h"
#include "simd/Groups.h"

namespace CharmmPlugin::CHARMM_SIMD {

using Window = float __attribute__((vector_size(4 * WindowLength), aligned(4), may_alias));

/** The spline's polynomials and their derivatives, between zeros that let a Window start up to three points early. */
struct SplineTables {
    static constexpr int Lead = WindowLength - SplineOrder;
    float values[SplineOrder][Lead + WindowLength] = {}, slopes[SplineOrder - 1][Lead + WindowLength] = {};

    constexpr SplineTables() {
        for (int term = 0; term < SplineOrder; term++)
            for (int point = 0; point < SplineOrder; point++) {
                values[term][Lead + point] = SplinePolynomials[term][point] / 24;
                if (const int power = SplineOrder - 1 - term; power > 0)
                    slopes[term][Lead + point] = static_cast<float>(power) * SplinePolynomials[term][point] / 24;
            }
    }
};
inline constexpr SplineTables Splines;

/** A Window is not passed by value, as the baseline has no register for it. */
struct Weights {
    Window lanes;

    template <int NumTerms>
    Weights(const float (&table)[NumTerms][SplineTables::Lead + WindowLength], float fraction, int shift = 0) {
        lanes = *reinterpret_cast<const Window*>(table[0] + SplineTables::Lead - shift);
        CHARMM_UNROLLED_FOR (term, NumTerms - 1)
            lanes = lanes * fraction + *reinterpret_cast<const Window*>(table[term + 1] + SplineTables::Lead - shift);
    }

    Quarter half(int index) const {
        return index == 0 ? Quarter{lanes[0], lanes[1], lanes[2], lanes[3]}
                          : Quarter{lanes[4], lanes[5], lanes[6], lanes[7]};
    }

    float dot(const Window& other) const {
        Weights product = *this;
        product.lanes *= other;
        const Quarter sum = product.half(0) + product.half(1);
        return (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }
};

/** Fills in each atom's cell and fraction, for whole vectors of atoms. */
inline void place(const MeshFrame& frame, const double* positions, int count, MeshAtom* atoms) {
    using Integers = int __attribute__((vector_size(4 * DoubleWidth)));
    using Fractions = float __attribute__((vector_size(4 * DoubleWidth)));
    for (int first = 0; first < count; first += DoubleWidth) {
        int indices[DoubleWidth];
        CHARMM_UNROLLED_FOR (lane, DoubleWidth)
            indices[lane] = first + lane < count ? first + static_cast<int>(lane) : count - 1;
        const DoubleVectors position = gather(positions, indices);
        CHARMM_UNROLLED_FOR (axis, 3) {
            const double *const vector = frame.reciprocal[axis], size = frame.sizes[axis];
            const Doubles turns = position.x * vector[0] + position.y * vector[1] + position.z * vector[2];
            // Adding 1.5 * 2^52 leaves no bits for a fraction.
            const Doubles rest = turns - (turns + 0x1.8p52 - 0x1.8p52), inCell = (rest < 0 ? rest + 1 : rest) * size;
            const Doubles point = inCell >= 0 ? (inCell < size ? inCell : Doubles{}) : Doubles{};
            const Integers cells = __builtin_convertvector(point, Integers);
            const Fractions fractions =
                __builtin_convertvector(point - __builtin_convertvector(cells, Doubles), Fractions);
            CHARMM_UNROLLED_FOR (lane, DoubleWidth) {
                atoms[first + lane].cell[axis] = cells[lane];
                atoms[first + lane].fraction[axis] = fractions[lane];
            }
        }
    }
}

/** Add the charge of atoms to the mesh. They all have one cell along x. */
inline void spread(MeshAtoms atoms, const SplinePlanes& given) {
    const SplinePlanes planes = given;
    for (const MeshAtom* atom = atoms.begin; atom != atoms.end; atom++) {
        const int shift = atom->cell[2] % 4;
        const Weights x(Splines.values, atom->fraction[0]), y(Splines.values, atom->fraction[1]);
        const Weights z(Splines.values, atom->fraction[2], shift);
        const long corner = atom->cell[1] * planes.rowLength + atom->cell[2] - shift;
        Window rows[SplineOrder];
        CHARMM_UNROLLED_FOR (row, SplineOrder)
            rows[row] = z.lanes * atom->charge * y.lanes[row];
        CHARMM_UNROLLED_FOR (point, SplineOrder)
            if (point >= planes.firstPoint && point < planes.endPoint)
                CHARMM_UNROLLED_FOR (row, SplineOrder)
                    *reinterpret_cast<Window*>(planes.values[point] + corner + row * planes.rowLength) +=
                        rows[row] * x.lanes[point];
    }
}

/** Add the forces on atoms to an array of x, y and z. */
inline void interpolate(MeshAtoms atoms, const MeshPotential& potential, double* forces) {
    for (const MeshAtom* atom = atoms.begin; atom != atoms.end; atom++)
        __builtin_prefetch(forces + 3L * atom->index + 1, 1);
    for (const MeshAtom* atom = atoms.begin; atom != atoms.end; atom++) {
        const int shift = atom->cell[2] % 4;
        const Weights x(Splines.values, atom->fraction[0]), xSlope(Splines.slopes, atom->fraction[0]);
        const Weights y(Splines.values, atom->fraction[1]), ySlope(Splines.slopes, atom->fraction[1]);
        const float* corner = potential.values + atom->cell[1] * potential.rowLength + atom->cell[2] - shift;
        Window alongX{}, alongY{}, alongZ{};
        int plane = atom->cell[0];
        CHARMM_UNROLLED_FOR (point, SplineOrder) {
            Window value{}, slope{};
            CHARMM_UNROLLED_FOR (row, SplineOrder) {
                const Window values = *reinterpret_cast<const Window*>(corner + plane * potential.planeLength +
                                                                       row * potential.rowLength);
                value += values * y.lanes[row];
                slope += values * ySlope.lanes[row];
            }
            alongX += value * xSlope.lanes[point];
            alongY += slope * x.lanes[point];
            alongZ += value * x.lanes[point];
            plane = plane + 1 == potential.numPlanes ? 0 : plane + 1;
        }
        const Weights z(Splines.values, atom->fraction[2], shift), zSlope(Splines.slopes, atom->fraction[2], shift);
        const double slopes[] = {z.dot(alongX), z.dot(alongY), zSlope.dot(alongZ)};
        const auto& g = potential.gradients;
        CHARMM_UNROLLED_FOR (axis, 3)
            forces[3L * atom->index + axis] -=
                atom->charge * (slopes[0] * g[0][axis] + slopes[1] * g[1][axis] + slopes[2] * g[2][axis]);
    }
}

} // namespace CharmmPlugin::CHARMM_SIMD
