#pragma once

#include "Atoms.h"
#include "FourierSeries.h"
#include "openmmcharmm/internal/physics/Pair14.h"
#include "openmmcharmm/internal/physics/TorsionGeometry.h"

namespace CharmmPlugin::CHARMM_SIMD {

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
template <int Count>
struct AxisEnd {
    const int* atoms;
    Vectors arms[Count], pulls[Count] = {};
    physics::Lever<Floats> levers[Count];
    Floats torques[Count] = {};

    AxisEnd(const Sweep& sweep, const Points& base, const physics::Span<Floats>& axis, const int* atoms)
        : atoms(atoms) {
        CHARMM_UNROLLED_FOR (i, Count)
            arms[i] = between(sweep, base, Points(sweep, atoms + i * Width));
        CHARMM_UNROLLED_FOR (i, Count)
            levers[i] = physics::Lever<Floats>(arms[i], axis);
    }

    /** Add the forces on the tips. Returns their reaction on the base, and adds what goes from k to j to `couple`. */
    Vectors addTipForces(const Sweep& sweep, Vectors& couple) const {
        const Floats scale(sweep.scales[CharmmDihedralForce::Torsion]);
        Vectors onBase = zeroVectors();
        CHARMM_UNROLLED_FOR (i, Count) {
            const Vectors force = levers[i].force(scale * torques[i]);
            onBase -= force;
            couple += force * levers[i].projection;
            addForces(sweep.forces, atoms + i * Width, force + pulls[i]);
        }
        return onBase;
    }
};

template <bool WantEnergies, int NumLeft, int NumRight>
__attribute__((flatten, noinline)) void computeDihedrals(const Sweep& sweep, const DihedralBatch& batch,
                                                         Floats* energies) {
    const int* atoms = sweep.atoms + batch.rows.atoms;
    const float* parameters = sweep.parameters + batch.rows.parameters;
    const Points j(sweep, atoms), k(sweep, atoms + Width);
    const physics::Span<Floats> axis(between(sweep, j, k));
    AxisEnd<NumLeft> left(sweep, j, axis, atoms + 2L * Width);
    AxisEnd<NumRight> right(sweep, k, axis, atoms + (2L + NumLeft) * Width);

    CHARMM_UNROLLED_FOR (i, NumLeft)
        CHARMM_UNROLLED_FOR (l, NumRight) {
            const long entry = i * MaxLevers + l;
            const physics::Turn<Floats> turn(left.levers[i], right.levers[l], axis);
            const auto torsion = batch.hasFullSeries ? fullSeries(turn, batch.orders[entry], parameters)
                                                     : shortSeries(turn, batch.orders[entry], parameters);
            left.torques[i] += torsion.slope;
            right.torques[l] -= torsion.slope;
            if (WantEnergies)
                energies[CharmmDihedralForce::Torsion] += torsion.energy;
            if ((batch.pairs >> entry & 1U) != 0) {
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

template <bool WantEnergies>
void computeBatch(const Sweep& sweep, const DihedralBatch& batch, Floats* energies) {
    using Kernel = void (*)(const Sweep&, const DihedralBatch&, Floats*);
    static constexpr Kernel ForShape[MaxLevers][MaxLevers] = {
        {computeDihedrals<WantEnergies, 1, 1>},
        {computeDihedrals<WantEnergies, 2, 1>, computeDihedrals<WantEnergies, 2, 2>},
        {computeDihedrals<WantEnergies, 3, 1>, computeDihedrals<WantEnergies, 3, 2>,
         computeDihedrals<WantEnergies, 3, 3>}};
    ForShape[batch.numLeft - 1][batch.numRight - 1](sweep, batch, energies);
}

} // namespace CharmmPlugin::CHARMM_SIMD
