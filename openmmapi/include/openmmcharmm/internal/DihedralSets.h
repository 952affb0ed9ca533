#pragma once

#include "openmmcharmm/CharmmDihedralForce.h"

namespace CharmmPlugin {

/** k cos(n phi - phase), as cosine cos(n phi) + sine sin(n phi). */
struct Harmonic {
    int periodicity;
    double cosine, sine;
};

/** Everything on one set of four particles but its harmonics. The weights and the Coulomb constant are included. */
struct SetParameters {
    double torsionConstant = 0, ljConstant = 0;
    double sigmaSquared = 0, fourEpsilon = 0, coulomb = 0;
    bool hasPair() const { return fourEpsilon != 0 || coulomb != 0; }
};

/**
 * The dihedrals of a force grouped by their four particles, in either direction, so that fast kernels work out each
 * geometry once. Sets run from the lower to the higher particle of the central bond, and are sorted by that bond.
 */
class DihedralSets {
public:
    explicit DihedralSets(const CharmmDihedralForce& force);
    int size() const { return static_cast<int>(starts.size()) - 1; }
    std::array<int, 4> getParticles(int set) const;
    SetParameters getParameters(int set) const;
    /** One harmonic for each dihedral of the set, by rising periodicity. Those that are constant are zero. */
    void getHarmonics(int set, std::vector<Harmonic>& harmonics) const;

private:
    const CharmmDihedralForce& force;
    std::vector<Harmonic> typeHarmonics;
    std::vector<int> sortedTerms, starts;
};

} // namespace CharmmPlugin
