#pragma once

// What the SIMD kernels of reciprocal space read.

namespace CharmmPlugin {

/** As in OpenMM. */
constexpr int SplineOrder = 5;
/** Along y and z a plane is this much longer than the mesh, so that a spline never wraps. */
constexpr int Overhang = SplineOrder - 1;
/** Along z, a spline's five points lie within eight that start at a multiple of four. */
constexpr int WindowLength = 8;

/** The weights of the five points, times 24, as polynomials in the fraction: from its highest power down. */
constexpr float SplinePolynomials[SplineOrder][SplineOrder] = {
    {1, -4, 6, -4, 1}, {-4, 12, -12, 4, 0}, {6, -6, -6, 6, 0}, {-4, -12, 12, 4, 0}, {1, 11, 11, 1, 0}};

/** An atom in the coordinates of the mesh. */
struct MeshAtom {
    float fraction[3], charge;
    int cell[3], index;
};

struct MeshAtoms {
    const MeshAtom *begin, *end;
};

/** A position's product with each of these vectors is its fractional coordinate along an axis of the mesh. */
struct MeshFrame {
    double reciprocal[3][3];
    int sizes[3];
};

/** The planes that get the points of a spline along x, from `firstPoint` up to `endPoint`. */
struct SplinePlanes {
    float* values[SplineOrder];
    long rowLength;
    int firstPoint, endPoint;
};

/** Planes along x, each of rows along y. */
struct MeshPotential {
    const float* values;
    int numPlanes;
    long planeLength, rowLength;
    /** The gradient of each of the mesh's coordinates. */
    double gradients[3][3];
};

template <class Value>
struct Matrix {
    Value* values;
    long rowLength;
};

/** result = left times right. The columns are a whole number of vectors. */
struct MatrixProduct {
    Matrix<float> result;
    Matrix<const float> left, right;
    int numRows, numTerms;
    long numColumns;
    /** Whether the product is added to the result. */
    bool isAdded = false;
};

} // namespace CharmmPlugin
