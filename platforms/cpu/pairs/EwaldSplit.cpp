#include "EwaldSplit.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"
#include <array>

namespace CharmmPlugin {

namespace {

const double TwoOverRootPi = 2 / std::sqrt(physics::Pi);
/** What a polynomial may be off by, relative to the plain Coulomb value at the cutoff. */
constexpr double ForceTolerance = 1e-5, EnergyTolerance = 3e-8;
/** The same relative to 1/r^8 and 1/r^6. Dispersion at the cutoff is so weak that these give smaller errors. */
constexpr double DispersionForceTolerance = 1e-2, DispersionEnergyTolerance = 3e-6;
constexpr int NumNodes = MaxPolynomialTerms;

/** The shortest Chebyshev series for function(x) from -1 to 1, as powers of x from the highest down. */
template <class Function>
std::vector<float> fitPolynomial(const Function& function, double tolerance) {
    using Series = std::array<double, NumNodes>;
    Series chebyshev{};
    for (int node = 0; node < NumNodes; node++) {
        const double angle = physics::Pi * (node + 0.5) / NumNodes, value = function(std::cos(angle));
        for (int n = 0; n < NumNodes; n++)
            chebyshev[n] += (n == 0 ? 1.0 : 2.0) / NumNodes * value * std::cos(n * angle);
    }
    int count = NumNodes;
    for (double error = 0; count > 1 && (error += std::abs(chebyshev[count - 1])) < tolerance;)
        count--;

    // T(n+1) = 2x T(n) - T(n-1), and T(-1) is T(1).
    Series powers{}, previous{0, 1}, current{1};
    for (int n = 0; n < count; n++) {
        Series next{};
        for (int k = 0; k < NumNodes; k++) {
            powers[k] += chebyshev[n] * current[k];
            next[k] = (k > 0 ? 2 * current[k - 1] : 0) - previous[k];
        }
        previous = current;
        current = next;
    }
    return {powers.rend() - count, powers.rend()};
}

} // namespace

EwaldSplit::EwaldSplit(double alpha, double cutoff, physics::LongRange sum)
    : alpha(alpha), cutoffSquared(cutoff * cutoff), isDispersion(sum == physics::LongRange::Dispersion) {
    const auto rSquared = [cutoff](double x) { return (1 - x) / 2 * cutoff * cutoff; };
    energyCoefficients =
        fitPolynomial([&](double x) { return smoothEnergy(rSquared(x)); },
                      isDispersion ? DispersionEnergyTolerance / std::pow(cutoff, 6) : EnergyTolerance / cutoff);
    forceCoefficients = fitPolynomial([&](double x) { return smoothForce(rSquared(x)); },
                                      isDispersion ? DispersionForceTolerance / std::pow(cutoff, 8)
                                                   : ForceTolerance / std::pow(cutoff, 3));
    fitTable();
}

/** Each cubic passes through the Chebyshev nodes of its piece. */
void EwaldSplit::fitTable() {
    table.piecesPerRSquared = static_cast<float>((NumTablePieces - 0.51) / cutoffSquared);
    const double width = 1.0 / table.piecesPerRSquared;
    for (int piece = 0; piece < NumTablePieces; piece++) {
        const double low = std::max(piece - 0.5, 0.0) * width, high = (piece + 0.5) * width;
        std::array<double, 4> nodes{}, differences{}, powers{};
        for (int n = 0; n < 4; n++) {
            nodes[n] = low + (high - low) * (1 + std::cos(physics::Pi * (n + 0.5) / 4)) / 2;
            differences[n] = smoothForce(nodes[n]);
        }
        // Newton's divided differences, and then his form multiplied out.
        for (int order = 1; order < 4; order++)
            for (int n = 3; n >= order; n--)
                differences[n] = (differences[n] - differences[n - 1]) / (nodes[n] - nodes[n - order]);
        for (int n = 3; n >= 0; n--)
            for (int power = 3; power >= 0; power--)
                powers[power] = (power > 0 ? powers[power - 1] : differences[n]) - nodes[n] * powers[power];
        for (int power = 0; power < 4; power++)
            table.coefficients[power][piece] = static_cast<float>(powers[power]);
        const double atEnd = powers[0] + high * (powers[1] + high * (powers[2] + high * powers[3]));
        const double error = std::abs(atEnd - smoothForce(high)) * std::sqrt(high);
        isTableExact &= isDispersion ? error * std::pow(cutoffSquared, 3.5) < 3 * DispersionForceTolerance
                                     : error * high < ForceTolerance;
    }
}

double EwaldSplit::smoothEnergy(double rSquared) const {
    if (isDispersion)
        return physics::meshDispersion(alpha, rSquared).energy;
    const double r = std::sqrt(rSquared);
    return alpha * r < 1e-8 ? alpha * TwoOverRootPi : std::erf(alpha * r) / r;
}

double EwaldSplit::smoothForce(double rSquared) const {
    if (isDispersion)
        return -physics::meshDispersion(alpha, rSquared).slope;
    const double x = alpha * alpha * rSquared;
    if (x < 1e-3)
        return TwoOverRootPi * alpha * alpha * alpha * (2.0 / 3 - x * (2.0 / 5 - x * (1.0 / 7 - x / 27)));
    return (smoothEnergy(rSquared) - TwoOverRootPi * alpha * std::exp(-x)) / rSquared;
}

} // namespace CharmmPlugin
