#pragma once

// From squared distances to forces, for the nine rows of one triplet against a vector of others.

#include "Neighbours.h"
#include "Polynomial.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** Row 3 j + i has atom j of the neighbours and atom i of the own triplet. */
constexpr int NumRows = 9;
using PairRows = Floats[NumRows];

/** The constants of a sweep, in every lane. */
struct Potentials {
    explicit Potentials(const PairSweep& sweep)
        : sweep(sweep), cutoffSquared(sweep.cutoff * sweep.cutoff),
          twoOverCutoffSquared(2 / (sweep.cutoff * sweep.cutoff)), smoothForce(sweep.smoothForce),
          smoothEnergy(sweep.smoothEnergy), dispersionForce(sweep.dispersionForce),
          dispersionEnergy(sweep.dispersionEnergy),
          coulomb(sweep.coulombForm != nullptr ? *sweep.coulombForm : physics::CoulombForm{{}, false, 1, 2}),
          lennardJones(sweep.lennardJonesForm != nullptr ? sweep.lennardJonesForm->switchingDistance : 1,
                       sweep.lennardJonesForm != nullptr ? sweep.lennardJonesForm->cutoffDistance : 2) {}

    template <int Count>
    void evaluate(const Polynomial& polynomial, const Floats* rSquared, Floats (&values)[Count]) const {
        Floats x[Count];
        CHARMM_UNROLLED_FOR (n, Count)
            x[n] = Floats(1) - rSquared[n] * twoOverCutoffSquared;
        polynomial.evaluate(x, values);
    }

    const PairSweep& sweep;
    const Floats cutoffSquared, twoOverCutoffSquared;
    const Polynomial smoothForce, smoothEnergy, dispersionForce, dispersionEnergy;
    const physics::CutoffCoulomb<Floats> coulomb;
    const physics::SwitchedLennardJones<Floats> lennardJones;
};

/** A sum of floats that keeps its digits. */
struct EnergySum {
    double __attribute__((vector_size(8 * Width))) lanes{};

    void add(Floats values) { lanes += __builtin_convertvector(values.lanes, decltype(lanes)); }
    double total() const {
        double sum = 0;
        for (int lane = 0; lane < Width; lane++)
            sum += lanes[lane];
        return sum;
    }
};

struct EnergySums {
    EnergySum coulomb, lennardJones;
};

inline bool hasMesh(const PairSweep& sweep) {
    return sweep.dispersionForce.count > 0;
}

inline bool isEwaldWith(CharmmLennardJonesForce::LJMethod method, const PairSweep& sweep) {
    return sweep.coulombConstant != 0 && sweep.coulombForm == nullptr && sweep.lennardJonesForm != nullptr &&
           (hasMesh(sweep) ? CharmmLennardJonesForce::PME : sweep.lennardJonesForm->method) == method;
}

/** Nearly every step of a simulation: forces alone, of an Ewald sum and one form of Lennard-Jones. */
template <CharmmLennardJonesForce::LJMethod Method>
struct EwaldForces {
    static constexpr bool UsesTable = Width == NumTablePieces, HasMesh = Method == CharmmLennardJonesForce::PME;
    static constexpr auto Form = HasMesh ? CharmmLennardJonesForce::PotentialShift : Method;

    static bool suits(const PairSweep& sweep) {
        const bool hasTables = sweep.smoothForceTable != nullptr && (!HasMesh || sweep.dispersionForceTable != nullptr);
        return !sweep.wantEnergy && isEwaldWith(Method, sweep) && (hasTables || !UsesTable);
    }
    static bool wantsForces(const PairSweep&) { return true; }

    /** Replace each r^2 by the force over r. */
    template <class Others>
    static void compute(const Potentials& potentials, const OwnTriplet& own, const Others& others, PairRows& rows,
                        EnergySums&) {
        // Three rows take turns, so that the processor always has a step that does not wait for the last.
        CHARMM_UNROLLED_FOR (j, 3) {
            Floats *const rSquared = rows + 3 * j, inverseR[3], smooth[3], dispersion[3];
            CHARMM_UNROLLED_FOR (i, 3)
                inverseR[i] = approximateRsqrt(rSquared[i].lanes);
            evaluate(potentials, potentials.sweep.smoothForceTable, potentials.smoothForce, rSquared, smooth);
            if constexpr (HasMesh)
                evaluate(potentials, potentials.sweep.dispersionForceTable, potentials.dispersionForce, rSquared,
                         dispersion);
            CHARMM_UNROLLED_FOR (i, 3)
                inverseR[i] = refinedRsqrt(rSquared[i], inverseR[i]);
            CHARMM_UNROLLED_FOR (i, 3) {
                const Mask isPair = potentials.cutoffSquared > rSquared[i];
                // A zero here also keeps the powers of a far lane from becoming slow denormal numbers.
                const Floats inverse = select(isPair, inverseR[i], Floats(0));
                const auto [a, b] = others.coefficients(own, i, j);
                const Floats product = others.chargeProduct(own, i, j), inverse2 = inverse * inverse;
                const Floats lennardJones = potentials.lennardJones.forceTimesR4(Form, rSquared[i], inverse, a, b);
                Floats onMesh = product * smooth[i];
                if constexpr (HasMesh)
                    onMesh -= others.meshProduct(own, i, j) * dispersion[i];
                rSquared[i] =
                    select(isPair, (lennardJones * inverse2 + product) * (inverse2 * inverse) - onMesh, Floats(0));
            }
        }
    }

    template <int Count>
    static void evaluate(const Potentials& potentials, const EwaldTable* table, const Polynomial& polynomial,
                         const Floats* rSquared, Floats (&values)[Count]) {
        if constexpr (UsesTable) {
            // Both tables have the same pieces.
            const Floats piecesPerRSquared(potentials.sweep.smoothForceTable->piecesPerRSquared);
            Native pieces[Count];
            // Adding 1.5 * 2^23 rounds to an integer, and leaves that in the lowest bits.
            CHARMM_UNROLLED_FOR (n, Count)
                pieces[n] = (rSquared[n] * piecesPerRSquared + Floats(12582912.0)).lanes;
            CHARMM_UNROLLED_FOR (n, Count)
                values[n] = permute(table->coefficients[3], pieces[n]);
            CHARMM_UNROLLED_FOR (done, 3)
                CHARMM_UNROLLED_FOR (n, Count)
                    values[n] = values[n] * rSquared[n] + Floats(permute(table->coefficients[2 - done], pieces[n]));
        } else {
            potentials.evaluate(polynomial, rSquared, values);
        }
    }
};

/** What a barostat asks for: energies alone, of an Ewald sum and the force switch. */
struct EwaldEnergies {
    static constexpr auto Method = CharmmLennardJonesForce::ForceSwitch;

    static bool suits(const PairSweep& sweep) { return !sweep.wantForces && isEwaldWith(Method, sweep); }
    static bool wantsForces(const PairSweep&) { return false; }

    template <class Others>
    static void compute(const Potentials& potentials, const OwnTriplet& own, const Others& others, PairRows& rSquared,
                        EnergySums& sums) {
        PairRows smooth;
        potentials.evaluate(potentials.smoothEnergy, rSquared, smooth);
        Floats coulomb(0), lennardJones(0);
        CHARMM_UNROLLED_FOR (n, NumRows) {
            const Mask isPair = potentials.cutoffSquared > rSquared[n];
            const Floats inverseR = select(isPair, rsqrt(rSquared[n]), Floats(0));
            const auto [a, b] = others.coefficients(own, n % 3, n / 3);
            // The energy is linear in A and B, so this is 12 times too large.
            lennardJones +=
                select(isPair, potentials.lennardJones(Method, rSquared[n], inverseR, a, b + b).energy, Floats(0));
            coulomb += others.chargeProduct(own, n % 3, n / 3) * select(isPair, inverseR - smooth[n], Floats(0));
        }
        sums.coulomb.add(coulomb);
        sums.lennardJones.add(lennardJones / Floats(12));
    }
};

/** Any forms, with forces, energies or both. The choices are made for nine rows at a time, which costs little. */
struct AnyForms {
    static bool wantsForces(const PairSweep& sweep) { return sweep.wantForces; }

    template <class Others>
    static void compute(const Potentials& potentials, const OwnTriplet& own, const Others& others, PairRows& rows,
                        EnergySums& sums) {
        const PairSweep& sweep = potentials.sweep;
        PairRows inverseR, forces;
        CHARMM_UNROLLED_FOR (n, NumRows) {
            inverseR[n] = select(potentials.cutoffSquared > rows[n], rsqrt(rows[n]), Floats(0));
            forces[n] = Floats(0);
        }
        if (sweep.coulombConstant != 0) {
            PairRows products;
            CHARMM_UNROLLED_FOR (n, NumRows)
                products[n] = others.chargeProduct(own, n % 3, n / 3);
            (sweep.coulombForm == nullptr ? addEwald : addCutoffCoulomb)(potentials, rows, inverseR, products, forces,
                                                                         sums.coulomb);
        }
        if (sweep.lennardJonesForm != nullptr) {
            Coefficients coefficients[NumRows];
            CHARMM_UNROLLED_FOR (n, NumRows)
                coefficients[n] = others.coefficients(own, n % 3, n / 3);
            addLennardJones(potentials, rows, inverseR, coefficients, forces, sums.lennardJones);
        }
        if (hasMesh(sweep)) {
            PairRows products;
            CHARMM_UNROLLED_FOR (n, NumRows)
                products[n] = others.meshProduct(own, n % 3, n / 3);
            addDispersion(potentials, rows, inverseR, products, forces, sums.lennardJones);
        }
        CHARMM_UNROLLED_FOR (n, NumRows)
            rows[n] = select(inverseR[n] > Floats(0), forces[n], Floats(0));
    }

private:
    /** Beyond the cutoff 1/r is zero, and a lane may hold anything. */
    static Floats ifPair(Floats inverseR, Floats value) { return select(inverseR > Floats(0), value, Floats(0)); }

    __attribute__((noinline, flatten)) static void addEwald(const Potentials& potentials, const PairRows& rSquared,
                                                            const PairRows& inverseR, const PairRows& products,
                                                            PairRows& forces, EnergySum& sum) {
        PairRows smooth;
        if (potentials.sweep.wantForces) {
            potentials.evaluate(potentials.smoothForce, rSquared, smooth);
            CHARMM_UNROLLED_FOR (n, NumRows)
                forces[n] = products[n] * (inverseR[n] * inverseR[n] * inverseR[n] - smooth[n]);
        }
        if (potentials.sweep.wantEnergy) {
            potentials.evaluate(potentials.smoothEnergy, rSquared, smooth);
            Floats energy(0);
            CHARMM_UNROLLED_FOR (n, NumRows)
                energy += products[n] * ifPair(inverseR[n], inverseR[n] - smooth[n]);
            sum.add(energy);
        }
    }

    __attribute__((noinline, flatten)) static void addDispersion(const Potentials& potentials, const PairRows& rSquared,
                                                                 const PairRows& inverseR, const PairRows& products,
                                                                 PairRows& forces, EnergySum& sum) {
        PairRows smooth;
        if (potentials.sweep.wantForces) {
            potentials.evaluate(potentials.dispersionForce, rSquared, smooth);
            CHARMM_UNROLLED_FOR (n, NumRows)
                forces[n] += products[n] * smooth[n];
        }
        if (potentials.sweep.wantEnergy) {
            potentials.evaluate(potentials.dispersionEnergy, rSquared, smooth);
            Floats energy(0);
            CHARMM_UNROLLED_FOR (n, NumRows)
                energy += products[n] * ifPair(inverseR[n], smooth[n] - Floats(potentials.sweep.dispersionAtCutoff));
            sum.add(energy);
        }
    }

    __attribute__((noinline, flatten)) static void addCutoffCoulomb(const Potentials& potentials,
                                                                    const PairRows& rSquared, const PairRows& inverseR,
                                                                    const PairRows& products, PairRows& forces,
                                                                    EnergySum& sum) {
        Floats energy(0);
        for (int n = 0; n < NumRows; n++) {
            const auto pair = potentials.coulomb(rSquared[n], inverseR[n]);
            forces[n] = -products[n] * pair.slope * (inverseR[n] * inverseR[n]);
            energy += products[n] * ifPair(inverseR[n], pair.energy);
        }
        sum.add(energy);
    }

    __attribute__((noinline, flatten)) static void addLennardJones(const Potentials& potentials,
                                                                   const PairRows& rSquared, const PairRows& inverseR,
                                                                   const Coefficients (&coefficients)[NumRows],
                                                                   PairRows& forces, EnergySum& sum) {
        const auto method = potentials.sweep.lennardJonesForm->method;
        const auto& potential = potentials.lennardJones;
        for (int n = 0; n < NumRows && potentials.sweep.wantForces; n++) {
            const Floats inverse2 = inverseR[n] * inverseR[n];
            forces[n] +=
                potential.forceTimesR4(method, rSquared[n], inverseR[n], coefficients[n].a, coefficients[n].b) *
                (inverse2 * inverseR[n] * inverse2);
        }
        if (potentials.sweep.wantEnergy) {
            Floats energy(0);
            for (int n = 0; n < NumRows; n++) {
                const Floats a = coefficients[n].a * Floats(1.0 / 12), b = coefficients[n].b * Floats(1.0 / 6);
                energy += ifPair(inverseR[n], potential(method, rSquared[n], inverseR[n], a, b).energy);
            }
            sum.add(energy);
        }
    }
};

} // namespace CharmmPlugin::CHARMM_SIMD
