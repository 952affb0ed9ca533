#pragma once

// Where the kernel gets the parameters of a vector of neighbours, for each TripletClass. In all three, i is an atom of
// the own triplet and j one of the neighbour.

#include "Spheres.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** 12 A and 6 B. */
struct Coefficients {
    Floats a, b;
};

/** The triplet whose pairs are being computed. */
struct OwnTriplet {
    int slot;
    float positions[3][3];
    /** These include the Coulomb constant. */
    float charges[3];
    const KindCoefficients* kinds[3];
    const float* meshCoefficients;
    /** For its atom i with atom j of the solvent. */
    struct {
        float chargeProduct, a, b, meshProduct;
    } withSolvent[3][3];

    OwnTriplet(const PairSweep& sweep, const TripletRecord& record, int slot)
        : slot(slot), meshCoefficients(sweep.meshCoefficients) {
        __builtin_memcpy(positions, record.positions, sizeof(positions));
        CHARMM_UNROLLED_FOR (i, 3) {
            charges[i] = sweep.coulombConstant * record.charges[i];
            kinds[i] = sweep.kinds + record.kinds[i];
            CHARMM_UNROLLED_FOR (j, 3) {
                const int kind = sweep.solvent->kinds[j];
                withSolvent[i][j] = {charges[i] * sweep.solvent->charges[j], kinds[i]->a[kind], kinds[i]->b[kind],
                                     kinds[i]->meshCoefficient * meshCoefficients[kind]};
            }
        }
    }

    Vectors position(long i) const {
        return {Floats(positions[i][0]), Floats(positions[i][1]), Floats(positions[i][2])};
    }
};

template <TripletClass Class>
struct Neighbours;

template <>
struct Neighbours<Solvent> : TripletColumns {
    template <class RecordOf>
    Neighbours(const PairSweep&, const RecordOf& recordOf) : TripletColumns(recordOf) {}

    Floats unlessExcluded(long, long, Floats rSquared) const { return rSquared; }
    Floats chargeProduct(const OwnTriplet& own, long i, long j) const {
        return Floats(own.withSolvent[i][j].chargeProduct);
    }
    Coefficients coefficients(const OwnTriplet& own, long i, long j) const {
        return {Floats(own.withSolvent[i][j].a), Floats(own.withSolvent[i][j].b)};
    }
    Floats meshProduct(const OwnTriplet& own, long i, long j) const {
        return Floats(own.withSolvent[i][j].meshProduct);
    }
};

/** Those that each have charges and exclusions of their own. */
struct VariedNeighbours : TripletColumns {
    using TripletColumns::TripletColumns;

    Floats unlessExcluded(long i, long j, Floats rSquared) const {
        const Mask pairs = reinterpret_cast<Mask>(integers.of[3].lanes);
        return select((pairs & 1 << (3 * j + i)) == 0, rSquared, Floats(Nowhere * Nowhere));
    }
    Floats chargeProduct(const OwnTriplet& own, long i, long j) const { return Floats(own.charges[i]) * charges[j]; }
};

template <>
struct Neighbours<Common> : VariedNeighbours {
    template <class RecordOf>
    Neighbours(const PairSweep&, const RecordOf& recordOf) : VariedNeighbours(recordOf) {}

    Coefficients coefficients(const OwnTriplet& own, long i, long j) const {
        return {lookUp(own.kinds[i]->a, integers.of[j].lanes), lookUp(own.kinds[i]->b, integers.of[j].lanes)};
    }
    Floats meshProduct(const OwnTriplet& own, long i, long j) const {
        return Floats(own.kinds[i]->meshCoefficient) * Floats(lookUp(own.meshCoefficients, integers.of[j].lanes));
    }
};

template <>
struct Neighbours<Rare> : VariedNeighbours {
    int kinds[3][Width];
    Floats halfRmins[3], epsilonFactors[3], meshCoefficients[3];

    template <class RecordOf>
    Neighbours(const PairSweep& sweep, const RecordOf& recordOf) : VariedNeighbours(recordOf) {
        for (int j = 0; j < 3; j++) {
            storeRow(kinds[j], integers.of[j]);
            const Columns values = loadColumns([&](int lane) { return &sweep.kinds[kinds[j][lane]].halfRmin; });
            halfRmins[j] = values.of[0];
            epsilonFactors[j] = values.of[1];
            meshCoefficients[j] = values.of[2];
        }
    }

    Coefficients coefficients(const OwnTriplet& own, long i, long j) const {
        if (own.kinds[i]->withEachKind != nullptr)
            return fromRow(own.kinds[i]->withEachKind, kinds[j]);
        const Floats rmin = Floats(own.kinds[i]->halfRmin) + halfRmins[j], rmin3 = rmin * rmin * rmin;
        const Floats b = Floats(own.kinds[i]->epsilonFactor) * epsilonFactors[j] * rmin3 * rmin3;
        return {b * rmin3 * rmin3, b};
    }

    Floats meshProduct(const OwnTriplet& own, long i, long j) const {
        return Floats(own.kinds[i]->meshCoefficient) * meshCoefficients[j];
    }

    __attribute__((noinline)) static Coefficients fromRow(const float* row, const int* kinds) {
        const Columns values = loadColumns([&](int lane) { return row + 2L * kinds[lane]; });
        return {values.of[0], values.of[1]};
    }
};

} // namespace CharmmPlugin::CHARMM_SIMD
