#pragma once

// The inner loop: one atom against the images near it. One atom and one image make a row.

#include "Potentials.h"
#include "Pruning.h"
#include <type_traits>

namespace CharmmPlugin::CHARMM_SIMD {

template <bool WantEnergy, class Coulomb>
class AtomKernel {
public:
    AtomKernel(const Coulomb& coulomb, Image* images) : images(images), coulomb(coulomb) {}

    /** Add the forces to the images, and return the atom's. `ownCharge` includes the Coulomb constant. */
    template <class LennardJonesType>
    __attribute__((noinline, flatten)) Vectors run(const Vectors position, float ownCharge,
                                                   const LennardJonesType lennardJones, const IndexList near) {
        const Round charge(ownCharge), zero(0.0);
        char* const base = reinterpret_cast<char*>(images);
        Vectors total = zeroVectors();
        for (const int* offsets = near.begin(); offsets < near.end(); offsets += RowsPerRound) {
            Image* others[RowsPerRound];
            CHARMM_UNROLLED_FOR (n, RowsPerRound)
                others[n] = reinterpret_cast<Image*>(base + offsets[n]);
            const Round rSquared = Round::of([&](long n) {
                const Vectors d = position - others[n]->position;
                return dot(d, d);
            });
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
                    const auto pair = lennardJones(image, rSquared[n], inverseR[n]);
                    scale.rows[n] -= pair.slope * (inverseR[n] * inverseR[n]);
                    energy.rows[n] += pair.energy;
                }
                // Until here, a lane without a pair may hold anything.
                const Mask isPair = image.reachSquared > rSquared[n];
                scale.rows[n] = select(isPair, scale[n], Floats(0));
                if (WantEnergy)
                    addEnergy(select(isPair, energy[n], Floats(0)));
            }
            CHARMM_UNROLLED_FOR (n, RowsPerRound) {
                const Vectors force = (position - others[n]->position) * scale[n];
                total += force;
                others[n]->force -= force;
            }
        }
        return total;
    }

    double getEnergy() const {
        double sum = 0;
        for (const double lane : energies)
            sum += lane;
        return sum;
    }

private:
    void addEnergy(Floats values) {
        for (int lane = 0; lane < Width; lane++)
            energies[lane] += values.lanes[lane];
    }

    Image* const images;
    const Coulomb coulomb;
    double energies[Width] = {};
};

} // namespace CharmmPlugin::CHARMM_SIMD
