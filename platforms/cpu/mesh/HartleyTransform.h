#pragma once

// The discrete Hartley transform is the Fourier transform's real twin, with cas = cos + sin for its kernel. It is
// symmetric, and its own inverse but for a factor. For the lengths of a usual mesh, a SIMD product with its matrix is
// as fast as an FFT, and needs no library.

#include "InstructionSets.h"
#include "Rows.h"

namespace CharmmPlugin {

/** The matrix for this size, continued periodically to so many rows and columns. */
Rows<float> hartleyMatrix(int size, long numRows, long rowLength);

/** Transforms every column of a matrix. A long one is split into two shorter ones, as in Cooley and Tukey's FFT. */
class HartleyTransform {
public:
    explicit HartleyTransform(int size);

    /** `spare` has room for the result. */
    void apply(const SimdKernels& kernels, Matrix<const float> from, Matrix<float> to, long numColumns,
               float* spare) const;

private:
    /** Rows are dealt in turn to numParts parts of partSize, which are transformed and then combined. */
    const int numParts, partSize;
    const Rows<float> ofPart;
    /** For each wave number within a part, a square matrix of each. */
    std::vector<float> cosines, sines;
};

} // namespace CharmmPlugin
