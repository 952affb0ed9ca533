#pragma once

#include "HostContext.h"
#include "TripletRecords.h"
#include <optional>

namespace CharmmPlugin {

/** Sums terms over one neighbour list. A Coulomb term and a Lennard-Jones term take one pass together. */
class PairSum {
public:
    PairSum(OpenMM::ContextImpl& context, PairRules rules);

    const PairRules& getRules() const { return rules; }
    bool fitsInBox() const;

    void forgetRequests();
    void request(CoulombTerm& term) { coulombs.push_back(&term); }
    void request(LennardJonesTerm& term) { lennardJoneses.push_back(&term); }
    /** Add the forces of the requested terms to the Context's, and give each term its energy. */
    void computeRequested(bool wantForces, bool wantEnergy, ThreadTeam& team);

private:
    struct Scratch {
        Rows<TripletRecord> triplets;
        Rows<TripletForces> forces;
        Rows<float> floats;
        Rows<int> ints;

        BlockScratch withRoomFor(std::size_t numSlots);
    };

    void followPositions(ThreadTeam& team);
    void computePass(bool wantForces, bool wantEnergy, ThreadTeam& team);
    PairSweep describeSweep(bool wantForces, bool wantEnergy) const;
    PairEnergies computeShare(const PairSweep& sweep, int share, Scratch& scratch);
    void addForces(int block);
    static void computeExactly(const BlockWork& work, int first, int second, PairEnergies& energies);

    const PairRules rules;
    const HostContext host;
    const SimdKernels& kernels;
    NeighbourList list;
    TripletRecords triplets;
    /** The cell in which the list was built, or nothing if it has to be built again. */
    std::optional<Cell> builtCell;
    /** The cell that the list has been deformed into since. */
    Cell presentCell;

    std::vector<CoulombTerm*> coulombs;
    std::vector<LennardJonesTerm*> lennardJoneses;
    /** Of the pass that is under way. */
    PairTerms terms{};
    /** For each share, those on each of its clusters. */
    std::vector<Rows<TripletForces>> shareForces;
    std::vector<Scratch> scratches;
};

} // namespace CharmmPlugin
