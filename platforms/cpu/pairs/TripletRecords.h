#pragma once

#include "InstructionSets.h"
#include "LennardJonesKinds.h"
#include "neighbours/NeighbourList.h"
#include <utility>

namespace CharmmPlugin {

/** The Context's atoms in the order of a neighbour list, as the kernel reads them. A slot is cluster * width + lane. */
class TripletRecords {
public:
    /** Where a triplet's record comes from. */
    struct Source {
        /** In an empty lane, the first is -1 too. */
        Triplet atoms;
        /** What takes each atom's position into the frame of its block. */
        std::array<Vec3, 3> shifts;
        /** Where each was in that frame when the list was built. */
        float starts[3][3];
    };

    TripletRecords(const NeighbourList& list, const SimdKernels& kernels) : list(list), kernels(kernels) {}

    /** After the list has been built from these positions. */
    void arrange(const std::vector<Vec3>& positions, const Cell& cell, ThreadTeam& team);
    /** Move the shifts and starts with the box. */
    void deform(const Cell::Deformation& deformation, ThreadTeam& team);
    /** Returns false if an atom has moved further than this from its start. */
    bool loadPositions(const std::vector<Vec3>& positions, double allowedDisplacement, ThreadTeam& team);
    /** Does nothing if they are loaded already. */
    void loadParameters(const PairTerms& terms, ThreadTeam& team);

    std::vector<Source> sources;
    Rows<TripletRecord> records;
    Rows<ClusterSpheres> spheres;
    TripletRecord solvent{};
    LennardJonesKinds kinds;

private:
    /** Identifies the parameters that are loaded. */
    struct Stamp {
        const void* term = nullptr;
        long version = -1;

        template <class Term>
        bool follow(const Term* now) {
            const Stamp last = std::exchange(*this, {now, now == nullptr ? 0 : now->version});
            return last.term != term || last.version != version;
        }
    };

    void copyParameters(const CoulombTerm* coulomb, long slot);
    void findSolvent();
    TripletClass classOf(long slot) const;
    bool isSmallMolecule(const Source& source) const;
    bool hasCommonKinds(const TripletRecord& record) const;

    const NeighbourList& list;
    const SimdKernels& kernels;
    Stamp coulombStamp, lennardJonesStamp;
};

} // namespace CharmmPlugin
