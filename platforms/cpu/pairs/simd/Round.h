#pragma once

// Several rows as one number. Each operation is issued for all of them in turn, so the processor always has work that
// does not wait for the last result.

#include "pairs/BlockWork.h"
#include "simd/Floats.h"

namespace CharmmPlugin::CHARMM_SIMD {

struct Round {
    Floats rows[RowsPerRound];

    Round() = default;
    explicit Round(Floats value) {
        CHARMM_UNROLLED_FOR (n, RowsPerRound)
            rows[n] = value;
    }
    explicit Round(double value) : Round(Floats(value)) {}

    template <class RowOf>
    static Round of(const RowOf& rowOf) {
        Round result;
        CHARMM_UNROLLED_FOR (n, RowsPerRound)
            result.rows[n] = rowOf(n);
        return result;
    }

    Floats operator[](long n) const { return rows[n]; }

    Floats sum() const {
        Floats total = rows[0];
        CHARMM_UNROLLED_FOR (n, RowsPerRound - 1)
            total += rows[n + 1];
        return total;
    }

    friend Round operator+(const Round& a, const Round& b) {
        return of([&](long n) { return a[n] + b[n]; });
    }
    friend Round operator-(const Round& a, const Round& b) {
        return of([&](long n) { return a[n] - b[n]; });
    }
    friend Round operator*(const Round& a, const Round& b) {
        return of([&](long n) { return a[n] * b[n]; });
    }
    friend Round rsqrt(const Round& x) {
        const Round guess = of([&](long n) { return approximateRsqrt(x[n].lanes); });
        return refinedRsqrt(x, guess);
    }
};

} // namespace CharmmPlugin::CHARMM_SIMD
