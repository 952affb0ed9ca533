#pragma once

// A shortcut for angles from 70 to 150 degrees, as nearly all are. So far from a straight line, the cosine alone gives
// an angle accurately, and the force on an arm is a sum of multiples of the arms. That halves the arithmetic.

#include "Atoms.h"
#include "openmmcharmm/CharmmAngleForce.h"
#include "openmmcharmm/internal/physics/Harmonic.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** A bit for each lane whose angle is in the range. NaN is not. */
inline unsigned ordinaryLanes(Floats cosine) {
    const Floats ofSmallest(0.342), ofLargest(-0.866);
    return lanesAbove(((ofSmallest - cosine) * (cosine - ofLargest)).lanes, Native{});
}

/** pi - theta. The offset from 110 degrees is its sine times a fit in its versine, good to 1e-8 over the range. */
inline Floats ordinaryBend(Floats sine, Floats cosine) {
    const Floats middleSine(0.9396926208), middleCosine(-0.3420201433), middleBend(70 * physics::Pi / 180);
    const Floats s = cosine * middleSine - sine * middleCosine;
    const Floats v = Floats(1) - cosine * middleCosine - sine * middleSine;
    const Floats series =
        Floats(0.333328152) + v * (Floats(0.133508158) + v * (Floats(0.0552035775) + v * Floats(0.0339195225)));
    return middleBend + s * (Floats(1) + v * series);
}

/** Does nothing and returns false if some angle is outside the range, or some arm has no length. */
template <bool WantEnergies, int NumArms>
bool computeOrdinaryAngles(const Sweep& sweep, const AngleBatch& batch, Floats* energies) {
    constexpr int NumEntries = NumArms * (NumArms - 1) / 2;
    constexpr int First[MaxAnglesPerCluster] = {0, 0, 1, 0, 1, 2}, Second[MaxAnglesPerCluster] = {1, 2, 2, 3, 3, 3};
    const int* atoms = sweep.atoms + batch.rows.atoms;
    const float* parameters = sweep.parameters + batch.rows.parameters;

    // Each step is taken for all the arms or entries before the next, so that the processor can overlap them.
    Vectors arms[NumArms];
    Floats squares[NumArms], inverseLengths[NumArms];
    const Points vertex(sweep, atoms);
    CHARMM_UNROLLED_FOR (a, NumArms)
        arms[a] = between(sweep, vertex, Points(sweep, atoms + (1 + a) * Width));
    CHARMM_UNROLLED_FOR (a, NumArms) {
        squares[a] = dot(arms[a], arms[a]);
        inverseLengths[a] = rsqrt(squares[a]);
    }

    Floats products[NumEntries], norms[NumEntries], cosines[NumEntries], inverseSines[NumEntries], bends[NumEntries];
    unsigned ordinary = AllLanes;
    CHARMM_UNROLLED_FOR (entry, NumEntries) {
        products[entry] = dot(arms[First[entry]], arms[Second[entry]]);
        norms[entry] = inverseLengths[First[entry]] * inverseLengths[Second[entry]];
        cosines[entry] = products[entry] * norms[entry];
        ordinary &= ordinaryLanes(cosines[entry]);
    }
    if (ordinary != AllLanes)
        return false;
    const auto squaredSine = [&](long entry) { return Floats(1) - cosines[entry] * cosines[entry]; };
    CHARMM_UNROLLED_FOR (entry, NumEntries)
        inverseSines[entry] = rsqrt(squaredSine(entry));
    CHARMM_UNROLLED_FOR (entry, NumEntries)
        bends[entry] = ordinaryBend(squaredSine(entry) * inverseSines[entry], cosines[entry]);

    // The force on arm a is the sum over b of multiples[a][b] times arm b.
    Floats multiples[NumArms][NumArms], turning[NumArms] = {}, tensions[NumArms] = {};
    const Floats angleScale(sweep.scales[CharmmAngleForce::Angle]);
    const Floats springScale(sweep.scales[CharmmAngleForce::UreyBradley]);
    CHARMM_UNROLLED_FOR (entry, NumEntries) {
        const int a = First[entry], b = Second[entry];
        const Floats k = takeRow(parameters), restingBend = takeRow(parameters);
        const auto bending = physics::harmonic(bends[entry], k, restingBend);
        const Floats slopeInCosine = angleScale * bending.slope * inverseSines[entry];
        Floats across = -slopeInCosine * norms[entry];
        turning[a] += slopeInCosine * cosines[entry];
        turning[b] += slopeInCosine * cosines[entry];
        if (WantEnergies)
            energies[CharmmAngleForce::Angle] += bending.energy;
        if ((batch.springs >> entry & 1U) != 0) {
            const Floats kUB = takeRow(parameters), rUB = takeRow(parameters);
            const Floats rSquared = squares[a] + squares[b] - Floats(2) * products[entry], inverseR = rsqrt(rSquared);
            const auto spring = physics::harmonic(rSquared * inverseR, kUB, rUB);
            const Floats tension = springScale * spring.slope * inverseR;
            across += tension;
            tensions[a] += tension;
            tensions[b] += tension;
            if (WantEnergies)
                energies[CharmmAngleForce::UreyBradley] += spring.energy;
        }
        multiples[a][b] = multiples[b][a] = across;
    }

    Vectors onVertex = zeroVectors();
    CHARMM_UNROLLED_FOR (a, NumArms) {
        Vectors force = arms[a] * (turning[a] * inverseLengths[a] * inverseLengths[a] - tensions[a]);
        CHARMM_UNROLLED_FOR (b, NumArms)
            if (b != a)
                force += arms[b] * multiples[a][b];
        onVertex -= force;
        addForces(sweep.forces, atoms + (1 + a) * Width, force);
    }
    addForces(sweep.forces, atoms, onVertex);
    return true;
}

} // namespace CharmmPlugin::CHARMM_SIMD
