#pragma once

#include "HostBondedCalculation.h"
#include "openmmcharmm/CharmmAngleForce.h"
#include "openmmcharmm/internal/physics/AngleGeometry.h"
#include "openmmcharmm/internal/physics/Harmonic.h"

namespace CharmmPlugin {

class ReferenceAngles : public HostBondedCalculation<CharmmAngleForce> {
public:
    using HostBondedCalculation::HostBondedCalculation;

protected:
    Parts addForces(const Parts& scales, bool) override {
        using namespace physics;
        Parts energies{};
        for (const auto& term : force.getTerms()) {
            const auto& type = force.getTypes()[term.type];
            const auto [i, j, k] = term.particles;
            const Span<double> first(host.between(j, i)), second(host.between(j, k));

            const Bend<double> bend(first.direction(), second.direction());
            const auto bending = harmonic(bend.angle(), type.k, Pi - type.theta0);
            const Vector torque = bend.torque(scales[Force::Angle] * bending.slope);
            host.addForcePair(j, i, forceFromTorque(-torque, first));
            host.addForcePair(j, k, forceFromTorque(torque, second));
            energies[Force::Angle] += bending.energy;

            const Span<double> r13(second.vector - first.vector);
            const auto spring = harmonic(r13.length(), type.kUB, type.rUB);
            host.addForcePair(i, k, r13.direction() * (-scales[Force::UreyBradley] * spring.slope));
            energies[Force::UreyBradley] += spring.energy;
        }
        return energies;
    }
};

} // namespace CharmmPlugin
