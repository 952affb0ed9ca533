#pragma once

// The inner loop: one atom against the images near it. One atom and one image make a row.

#include "Potentials.h"
#include "Pruning.h"
#include <type_traits>

namespace CharmmPlugin::CHARMM_SIMD {

template <bool WantForces, bool WantEnergy, class Coulomb>
class AtomKernel {
public:
    AtomKernel(const Coulomb& coulomb, Image* images) : images(images), coulomb(coulomb) {}

    /** Add the forces to the images, and return the atom's. `ownCharge` includes the Coulomb constant. */
    template <class LennardJonesType>
    __attribute__((noinline, flatten)) Vectors run(const Vectors position, float ownCharge,
                                                   const LennardJonesType lennardJones, const NearRows near) {
        const Round charge(ownCharge), zero(0.0);
        char* const base = reinterpret_cast<char*>(images);
        Vectors total = zeroVectors();
        Doubles sum{};
        for (const int* rows = near.begin; rows < near.end; rows += RowsPerRound) {
            Image* others[RowsPerRound];
            CHARMM_UNROLLED_FOR (n, RowsPerRound)
                others[n] = reinterpret_cast<Image*>(base + near.offsets[rows[n]]);
            const Round rSquared = Round::of(
                [&](long n) { return Floats(near.squaredDistances[rows[n] * long{AtomsMeasuredTogether}].lanes); });
            const Round inverseR = rsqrt(rSquared);
            Round scale = zero, energy = zero;
            if (ownCharge != 0) {
                const CoulombRows unit = coulomb.template compute<WantEnergy>(rSquared, inverseR);
                const Round product = charge * Round::of([&](long n) { return others[n]->charge; });
                scale = product * unit.scale;
                if (WantEnergy)
                    energy = product * unit.energy;
            }
            CHARMM_UNROLLED_FOR (n, RowsPerRound) {
                const Image& image = *others[n];
                if constexpr (!std::is_same_v<LennardJonesType, NoLennardJones>) {
                    const Floats inverse2 = inverseR[n] * inverseR[n];
                    scale.rows[n] +=
                        lennardJones.push(image, rSquared[n], inverseR[n]) * (inverse2 * inverseR[n] * inverse2);
                    energy.rows[n] += lennardJones.energy(image, rSquared[n], inverseR[n]);
                }
                // Until here, a lane without a pair may hold anything.
                const Mask isPair = image.reachSquared > rSquared[n];
                scale.rows[n] = select(isPair, scale[n], Floats(0));
                energy.rows[n] = select(isPair, energy[n], Floats(0));
            }
            if (WantEnergy)
                sum += __builtin_convertvector(energy.sum().lanes, Doubles);
            CHARMM_UNROLLED_FOR (n, NumForceRows) {
                const Vectors force = (position - others[n]->position) * scale[n];
                total += force;
                others[n]->force -= force;
            }
        }
        if (WantEnergy)
            energies += sum;
        return total;
    }

    double getEnergy() const {
        double sum = 0;
        for (int lane = 0; lane < Width; lane++)
            sum += energies[lane];
        return sum;
    }

private:
    static constexpr int NumForceRows = WantForces ? RowsPerRound : 0;
    using Doubles = double __attribute__((vector_size(8 * Width)));

    Image* const images;
    const Coulomb coulomb;
    Doubles energies{};
};

} // namespace CharmmPlugin::CHARMM_SIMD
