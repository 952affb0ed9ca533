#pragma once

#include "Atoms.h"
#include "openmmcharmm/internal/physics/Pair14.h"
#include "openmmcharmm/internal/physics/TorsionGeometry.h"

namespace CharmmPlugin::CHARMM_SIMD {

/** The sum of a cell's harmonics, with cos(n phi) and sin(n phi) by recurrence. */
inline physics::Potential<Floats> fourierSeries(const physics::Turn<Floats>& turn, int order, bool hasSines,
                                                const float*& parameters) {
    physics::Potential<Floats> sum{Floats(0), Floats(0)};
    physics::Turn<Floats> multiple = turn;
    Floats n(1);
    for (int i = 0; i < order; i++) {
        const Floats ofCosine = takeRow(parameters);
        sum.energy += ofCosine * multiple.cosine;
        sum.slope -= n * ofCosine * multiple.sine;
        if (hasSines) {
            const Floats ofSine = takeRow(parameters);
            sum.energy += ofSine * multiple.sine;
            sum.slope += n * ofSine * multiple.cosine;
        }
        multiple = multiple + turn;
        n += Floats(1);
    }
    return sum;
}

/** The force on the far end of a 1-4 pair. */
template <bool WantEnergies>
Vectors pairForce(const Sweep& sweep, const Vectors& separation, const float*& parameters, Floats* energies) {
    const Floats sigmaSquared = takeRow(parameters), fourEpsilon = takeRow(parameters), q = takeRow(parameters);
    const physics::Span<Floats> r(separation);
    const Floats inverseRSquared = r.inverseLength * r.inverseLength;
    const auto lj = physics::lennardJones(inverseRSquared, sigmaSquared, fourEpsilon);
    const auto electrostatic = physics::coulomb(sweep.coulombMethod, r, q, Floats(sweep.inverseCoulombCutoff));
    if (WantEnergies) {
        energies[CharmmDihedralForce::LJ14] += lj.energy;
        energies[CharmmDihedralForce::Coulomb14] += electrostatic.energy;
    }
    const Floats slope = Floats(sweep.scales[CharmmDihedralForce::LJ14]) * lj.slope +
                         Floats(sweep.scales[CharmmDihedralForce::Coulomb14]) * electrostatic.slope;
    return separation * (-slope * inverseRSquared);
}

/** The levers on one end of the axis, and what acts on them. */
struct AxisEnd {
    const int* atoms;
    long count;
    Vectors arms[MaxLevers], pulls[MaxLevers];
    physics::Lever<Floats> levers[MaxLevers];
    Floats torques[MaxLevers];

    AxisEnd(const Sweep& sweep, const Points& base, const physics::Span<Floats>& axis, const int* atoms, long count)
        : atoms(atoms), count(count) {
        for (long i = 0; i < count; i++) {
            arms[i] = between(sweep, base, Points(sweep, atoms + i * Width));
            levers[i] = physics::Lever<Floats>(arms[i], axis);
            pulls[i] = zeroVectors();
            torques[i] = Floats(0);
        }
    }

    /** Add the forces on the tips. Returns their reaction on the base, and adds what goes from k to j to `couple`. */
    Vectors addTipForces(const Sweep& sweep, Vectors& couple) const {
        const Floats scale(sweep.scales[CharmmDihedralForce::Torsion]);
        Vectors onBase = zeroVectors();
        for (long i = 0; i < count; i++) {
            const Vectors force = levers[i].force(scale * torques[i]);
            onBase -= force;
            couple += force * levers[i].reach;
            addForces(sweep.forces, atoms + i * Width, force + pulls[i]);
        }
        return onBase;
    }
};

template <bool WantEnergies>
void computeBatch(const Sweep& sweep, const DihedralBatch& batch, Floats* energies) {
    const int* atoms = sweep.atoms + batch.rows.atoms;
    const float* parameters = sweep.parameters + batch.rows.parameters;
    const Points j(sweep, atoms), k(sweep, atoms + Width);
    const physics::Span<Floats> axis(between(sweep, j, k));
    AxisEnd left(sweep, j, axis, atoms + 2L * Width, batch.numLeft);
    AxisEnd right(sweep, k, axis, atoms + (2L + batch.numLeft) * Width, batch.numRight);

    for (int i = 0; i < batch.numLeft; i++)
        for (int l = 0; l < batch.numRight; l++) {
            const unsigned cell = i * MaxLevers + l;
            const physics::Turn<Floats> turn(left.levers[i], right.levers[l], axis);
            const auto torsion = fourierSeries(turn, batch.orders[cell], batch.hasSines, parameters);
            left.torques[i] += torsion.slope;
            right.torques[l] -= torsion.slope;
            if (WantEnergies)
                energies[CharmmDihedralForce::Torsion] += torsion.energy;
            if ((batch.pairs >> cell & 1U) != 0) {
                const Vectors separation = axis.vector - left.arms[i] + right.arms[l];
                const Vectors force = pairForce<WantEnergies>(sweep, separation, parameters, energies);
                left.pulls[i] -= force;
                right.pulls[l] += force;
            }
        }

    Vectors couple = zeroVectors();
    const Vectors onJ = left.addTipForces(sweep, couple), onK = right.addTipForces(sweep, couple);
    addForces(sweep.forces, atoms, onJ + couple);
    addForces(sweep.forces, atoms + Width, onK - couple);
}

} // namespace CharmmPlugin::CHARMM_SIMD
