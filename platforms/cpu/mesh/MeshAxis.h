#pragma once

#include "MeshWork.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"
#include <complex>
#include <vector>

namespace CharmmPlugin {

/** One axis of the mesh. */
struct MeshAxis {
    /** `boxVector` is the one that it runs along. */
    MeshAxis(int leastSize, int boxVector, int width)
        : size(sizeInOpenMM(leastSize)), boxVector(boxVector), rowLength(roundedUp(size, width)),
          paddedLength(roundedUp((size - 1) / 4 * 4 + WindowLength, width)), moduli(size) {
        std::vector<std::complex<double>> roots(size);
        for (int n = 0; n < size; n++)
            roots[n] = std::polar(1.0, 2 * physics::Pi * n / size);
        for (long k = 0; k < size; k++) {
            std::complex<double> sum;
            for (int point = 0; point < SplineOrder; point++)
                sum += SplinePolynomials[SplineOrder - 1][point] / 24.0 * roots[k * point % size];
            moduli[k] = std::norm(sum);
        }
        // A spline of odd order has nothing of the shortest wave. This is OpenMM's remedy.
        for (int k = 0; k < size; k++)
            if (moduli[k] < 1e-7)
                moduli[k] = (moduli[(k - 1 + size) % size] + moduli[(k + 1) % size]) / 2;
    }

    int opposite(int k) const { return k == 0 ? 0 : size - k; }
    int waveNumber(int k) const { return k < (size + 1) / 2 ? k : k - size; }

    int size, boxVector;
    /** Whole vectors that hold the size, and that hold the last Window. */
    long rowLength, paddedLength;
    /** The power of a spline at each wave number. */
    std::vector<double> moduli;

private:
    static long roundedUp(long count, int width) { return (count + width - 1) / width * width; }

    /** OpenMM's CPU platform chooses sizes for its FFT, and the same ones give the same energy. */
    static int sizeInOpenMM(int least) {
        for (int size = std::max(least, 1);; size++) {
            int rest = size;
            for (const int factor : {2, 3, 5, 7})
                while (rest % factor == 0)
                    rest /= factor;
            if (rest == 1 || rest == 11)
                return size;
        }
    }
};

} // namespace CharmmPlugin
