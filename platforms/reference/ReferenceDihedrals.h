#pragma once

#include "HostBondedCalculation.h"
#include "openmmcharmm/internal/physics/Pair14.h"
#include "openmmcharmm/internal/physics/TorsionGeometry.h"

namespace CharmmPlugin {

class ReferenceDihedrals : public HostBondedCalculation<CharmmDihedralForce> {
public:
    using HostBondedCalculation::HostBondedCalculation;

protected:
    Parts addForces(const Parts& scales, bool) override {
        Parts energies{};
        for (const auto& term : force.getTerms()) {
            energies[Force::Torsion] += addTorsion(term, scales[Force::Torsion]);
            if (force.getTypes()[term.type].weight > 0)
                addPair(term, scales, energies);
        }
        return energies;
    }

private:
    double addTorsion(const Force::Term& term, double scale) const {
        using namespace physics;
        const auto& type = force.getTypes()[term.type];
        const auto [i, j, k, l] = term.particles;
        const Span<double> axis(host.between(j, k));
        const Lever<double> first(host.between(j, i), axis), second(host.between(k, l), axis);
        const Turn<double> turn(first, second, axis);

        // With three collinear atoms phi has no value. As in LAMMPS, the cosine then counts as its average.
        if (turn.cosine == 0 && turn.sine == 0 && type.periodicity > 0)
            return type.k;

        const double argument = type.periodicity * std::atan2(turn.sine, turn.cosine) - type.phase;
        const double slope = -scale * type.k * type.periodicity * std::sin(argument);
        const Vector onFirst = first.force(slope), onSecond = second.force(-slope);
        host.addForcePair(j, i, onFirst);
        host.addForcePair(k, l, onSecond);
        host.addForcePair(k, j, onFirst * first.projection + onSecond * second.projection);
        return type.k * (1 + std::cos(argument));
    }

    void addPair(const Force::Term& term, const Parts& scales, Parts& energies) const {
        using namespace physics;
        const auto [i, j, k, l] = term.particles;
        const Span<double> r(host.between(i, j) + host.between(j, k) + host.between(k, l));
        const double weight = force.getTypes()[term.type].weight, inverseRSquared = r.inverseLength * r.inverseLength;
        const double sigmaSquared = term.sigma * term.sigma, fourEpsilon = 4 * weight * term.epsilon;
        const double q = weight * force.getCoulombConstant() * term.chargeProd;

        const auto lj = lennardJones(inverseRSquared, sigmaSquared, fourEpsilon);
        const auto electrostatic = coulomb(force.getCoulombMethod(), r, q, inverseCoulombCutoff(force));
        const double slope = scales[Force::LJ14] * lj.slope + scales[Force::Coulomb14] * electrostatic.slope;
        host.addForcePair(i, l, r.vector * (-slope * inverseRSquared));
        energies[Force::LJ14] += lj.energy + lennardJonesOffset(force, sigmaSquared, fourEpsilon);
        energies[Force::Coulomb14] += electrostatic.energy;
    }
};

} // namespace CharmmPlugin
