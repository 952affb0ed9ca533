#pragma once

#include "PairTerms.h"
#include "Rows.h"

namespace CharmmPlugin {

/**
 * The atom types of a LennardJonesTerm as the kernel needs them: those in use, with equal ones merged, and the
 * commonest first. Kind 0 interacts with nothing.
 */
class LennardJonesKinds {
public:
    /** Without a term, every atom is of kind 0. */
    void assign(const LennardJonesTerm* term, int numAtoms);

    std::vector<int> ofAtom;
    Rows<KindCoefficients> coefficients;
    Rows<float> meshCoefficients;

private:
    /** Returns one type of each kind but the first. */
    std::vector<int> findKinds(const LennardJonesTerm& term);

    std::vector<std::vector<float>> nbfixRows;
};

} // namespace CharmmPlugin
