#pragma once

#include "pairs/BlockWork.h"
#include "simd/Floats.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** A RadialPolynomial with each coefficient in every lane. */
class Polynomial {
public:
    explicit Polynomial(const RadialPolynomial& source) : count(source.count > LeastTerms ? source.count : LeastTerms) {
        for (int power = 0; power < count; power++)
            coefficients[power] = Floats(power < source.count ? source.coefficients[source.count - 1 - power] : 0);
    }

    /** For several vectors at once, so that the processor always has a step that does not wait for the last. */
    template <int Count>
    void evaluate(const Floats (&x)[Count], Floats (&values)[Count]) const {
        CHARMM_UNROLLED_FOR (n, Count)
            values[n] = coefficients[count - 1];
        for (int power = count - 2; power >= LeastTerms - 1; power--)
            CHARMM_UNROLLED_FOR (n, Count)
                values[n] = values[n] * x[n] + coefficients[power];
        CHARMM_UNROLLED_FOR (done, LeastTerms - 1)
            CHARMM_UNROLLED_FOR (n, Count)
                values[n] = values[n] * x[n] + coefficients[LeastTerms - 2 - done];
    }

    Floats operator()(Floats x) const {
        Floats value[1];
        evaluate({x}, value);
        return value[0];
    }

private:
    /** What the force needs at OpenMM's default tolerance. These steps are unrolled. */
    static constexpr int LeastTerms = 11;
    const int count;
    Floats coefficients[MaxPolynomialTerms];
};

} // namespace CharmmPlugin::CHARMM_SIMD
