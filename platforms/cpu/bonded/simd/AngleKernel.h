#pragma once

#include "OrdinaryAngleKernel.h"
#include "openmmcharmm/CharmmAngleForce.h"
#include "openmmcharmm/internal/physics/Harmonic.h"

namespace CharmmPlugin::CHARMM_SIMD {

template <bool WantEnergies>
void computeAnyAngles(const Sweep& sweep, const AngleBatch& batch, Floats* energies) {
    using namespace physics;
    const int* atoms = sweep.atoms + batch.rows.atoms;
    const float* parameters = sweep.parameters + batch.rows.parameters;
    const Floats angleScale(sweep.scales[CharmmAngleForce::Angle]);
    const Floats springScale(sweep.scales[CharmmAngleForce::UreyBradley]);

    Span<Floats> arms[MaxAngleArms];
    Vectors directions[MaxAngleArms], torques[MaxAngleArms], pulls[MaxAngleArms];
    const Points vertex(sweep, atoms);
    for (long a = 0; a < batch.numArms; a++) {
        arms[a] = Span<Floats>(between(sweep, vertex, Points(sweep, atoms + (1 + a) * Width)));
        directions[a] = arms[a].direction();
        torques[a] = zeroVectors();
        pulls[a] = zeroVectors();
    }

    // Short loops let the processor work on several entries at once.
    Bend<Floats> bends[MaxAnglesPerCluster];
    Floats angles[MaxAnglesPerCluster];
    int numEntries = 0;
    for (int b = 1; b < batch.numArms; b++)
        for (int a = 0; a < b; a++)
            bends[numEntries++] = Bend<Floats>(directions[a], directions[b]);
    for (int entry = 0; entry < numEntries; entry++)
        angles[entry] = bends[entry].angle();

    for (int b = 1, entry = 0; b < batch.numArms; b++)
        for (int a = 0; a < b; a++, entry++) {
            const Floats k = takeRow(parameters), restingBend = takeRow(parameters);
            const auto bending = harmonic(angles[entry], k, restingBend);
            const Vectors torque = bends[entry].torque(angleScale * bending.slope);
            torques[a] -= torque;
            torques[b] += torque;
            if (WantEnergies)
                energies[CharmmAngleForce::Angle] += bending.energy;
            if ((batch.springs >> entry & 1U) == 0)
                continue;

            const Floats kUB = takeRow(parameters), rUB = takeRow(parameters);
            const Span<Floats> r13(arms[b].vector - arms[a].vector);
            const auto spring = harmonic(r13.length(), kUB, rUB);
            const Vectors pull = r13.vector * (springScale * spring.slope * r13.inverseLength);
            pulls[a] += pull;
            pulls[b] -= pull;
            if (WantEnergies)
                energies[CharmmAngleForce::UreyBradley] += spring.energy;
        }

    Vectors onVertex = zeroVectors();
    for (long a = 0; a < batch.numArms; a++) {
        const Vectors force = forceFromTorque(torques[a], arms[a]);
        onVertex -= force;
        addForces(sweep.forces, atoms + (1 + a) * Width, force + pulls[a]);
    }
    addForces(sweep.forces, atoms, onVertex);
}

template <bool WantEnergies>
void computeBatch(const Sweep& sweep, const AngleBatch& batch, Floats* energies) {
    const bool done = batch.numArms == 4   ? computeOrdinaryAngles<WantEnergies, 4>(sweep, batch, energies)
                      : batch.numArms == 3 ? computeOrdinaryAngles<WantEnergies, 3>(sweep, batch, energies)
                                           : computeOrdinaryAngles<WantEnergies, 2>(sweep, batch, energies);
    if (!done)
        computeAnyAngles<WantEnergies>(sweep, batch, energies);
}

} // namespace CharmmPlugin::CHARMM_SIMD
