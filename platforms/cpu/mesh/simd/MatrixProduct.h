#pragma once

#include "mesh/MeshWork.h"
#include "simd/Floats.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** With three vectors, a tile leaves a few registers. */
constexpr int TileRows = Width == 16 ? 6 : 4;

template <int NumVectors>
void multiplyTile(const MatrixProduct& product, int firstRow, long column) {
    Floats sums[TileRows][NumVectors] = {};
    long rows[TileRows];
    // The last tile may compute the last row more than once.
    CHARMM_UNROLLED_FOR (n, TileRows)
        rows[n] = firstRow + n < product.numRows ? firstRow + n : product.numRows - 1;
    if (product.isAdded)
        CHARMM_UNROLLED_FOR (n, TileRows)
            CHARMM_UNROLLED_FOR (vector, NumVectors)
                sums[n][vector] = reinterpret_cast<Floats*>(product.result.values + rows[n] * product.result.rowLength +
                                                            column)[vector];
    for (long term = 0; term < product.numTerms; term++) {
        const auto* right =
            reinterpret_cast<const Floats*>(product.right.values + term * product.right.rowLength + column);
        CHARMM_UNROLLED_FOR (n, TileRows) {
            const Floats left(product.left.values[rows[n] * product.left.rowLength + term]);
            CHARMM_UNROLLED_FOR (vector, NumVectors)
                sums[n][vector] += left * right[vector];
        }
    }
    CHARMM_UNROLLED_FOR (n, TileRows)
        CHARMM_UNROLLED_FOR (vector, NumVectors)
            reinterpret_cast<Floats*>(product.result.values + rows[n] * product.result.rowLength + column)[vector] =
                sums[n][vector];
}

inline void multiply(const MatrixProduct& product) {
    for (long column = 0; column < product.numColumns;) {
        const long left = (product.numColumns - column) / Width, count = left == 4 ? 2 : left < 3 ? left : 3;
        const auto tile = count == 3 ? multiplyTile<3> : count == 2 ? multiplyTile<2> : multiplyTile<1>;
        for (int row = 0; row < product.numRows; row += TileRows)
            tile(product, row, column);
        column += count * Width;
    }
}

} // namespace CharmmPlugin::CHARMM_SIMD
