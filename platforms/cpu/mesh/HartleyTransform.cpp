#include "HartleyTransform.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"

namespace CharmmPlugin {

namespace {

constexpr int LongestDirect = 64;

/** A point costs size/parts + 2 parts multiplications. */
int choosePartCount(int size) {
    int best = 1;
    for (int parts = 2; parts < size && size > LongestDirect; parts++)
        if (size % parts == 0 && size / parts + 2 * parts < size / best + 2 * best)
            best = parts;
    return best;
}

double angleOf(long product, int size) {
    return 2 * physics::Pi * static_cast<double>(product % size) / size;
}

} // namespace

Rows<float> hartleyMatrix(int size, long numRows, long rowLength) {
    Rows<float> matrix;
    for (long row = 0; row < numRows; row++)
        for (long column = 0; column < rowLength; column++)
            matrix.push_back(
                static_cast<float>(std::cos(angleOf(row * column, size)) + std::sin(angleOf(row * column, size))));
    return matrix;
}

HartleyTransform::HartleyTransform(int size)
    : numParts(choosePartCount(size)), partSize(size / numParts), ofPart(hartleyMatrix(partSize, partSize, partSize)) {
    for (long first = 0; first < partSize; first++)
        for (long k = first; k < size; k += partSize)
            for (long part = 0; part < numParts; part++) {
                cosines.push_back(static_cast<float>(std::cos(angleOf(k * part, size))));
                sines.push_back(static_cast<float>(std::sin(angleOf(k * part, size))));
            }
}

/** cas(a + b) = cos b cas a + sin b cas(-a), so wave k takes a cosine of each part's wave k and a sine of its wave -k.
 */
void HartleyTransform::apply(const SimdKernels& kernels, Matrix<const float> from, Matrix<float> to, long numColumns,
                             float* spare) const {
    if (numParts == 1)
        return kernels.multiply({to, {ofPart.data(), partSize}, from, partSize, partSize, numColumns});
    const long perWave = numParts * numColumns;
    for (long part = 0; part < numParts; part++)
        kernels.multiply({{spare + part * numColumns, perWave},
                          {ofPart.data(), partSize},
                          {from.values + part * from.rowLength, numParts * from.rowLength},
                          partSize,
                          partSize,
                          numColumns});
    for (long k = 0; k < partSize; k++) {
        const Matrix<float> waves{to.values + k * to.rowLength, partSize * to.rowLength};
        const long matrix = k * numParts * numParts, opposite = (partSize - k) % partSize;
        kernels.multiply(
            {waves, {&cosines[matrix], numParts}, {spare + k * perWave, numColumns}, numParts, numParts, numColumns});
        kernels.multiply({waves,
                          {&sines[matrix], numParts},
                          {spare + opposite * perWave, numColumns},
                          numParts,
                          numParts,
                          numColumns,
                          true});
    }
}

} // namespace CharmmPlugin
