#pragma once

#include "Rows.h"
#include "ThreadTeam.h"
#include "openmm/Vec3.h"
#include <algorithm>

namespace CharmmPlugin {

/** The atoms from `first` up to `end`. */
struct AtomRange {
    int first = 0, end = 0;

    static AtomRange spanning(const int* begin, const int* end) {
        const auto [lowest, highest] = std::minmax_element(begin, end);
        return begin == end ? AtomRange{} : AtomRange{*lowest, *highest + 1};
    }
};

/**
 * Where listed terms put their forces: four floats for each atom, once for each share of the terms. Shares are fixed,
 * and are added up in a fixed order, so a run repeats bit for bit whichever thread takes which.
 */
class ShareForces {
public:
    ShareForces(int numAtoms, int numShares) : numAtoms(numAtoms), shares(numShares) {}

    /** A share's forces, of which the caller changes only those in the range. */
    float* open(int index, AtomRange range) {
        Share& share = shares[index];
        share.forces.resize(4L * numAtoms);
        const AtomRange used = share.used;
        share.used =
            used.end == 0 ? range : AtomRange{std::min(used.first, range.first), std::max(used.end, range.end)};
        return share.forces.data();
    }

    /** Add them all to the Context's forces, and start again from zero. */
    void moveTo(std::vector<OpenMM::Vec3>& total, ThreadTeam& team) {
        team.forEach((numAtoms + AtomsPerTask - 1) / AtomsPerTask, [&](int task, int) {
            for (Share& share : shares) {
                const long end = std::min(share.used.end, (task + 1) * AtomsPerTask);
                for (long atom = std::max(share.used.first, task * AtomsPerTask); atom < end; atom++) {
                    float* const force = &share.forces[4 * atom];
                    total[atom] += OpenMM::Vec3(force[0], force[1], force[2]);
                    std::fill_n(force, 4, 0.0F);
                }
            }
        });
        for (Share& share : shares)
            share.used = {};
    }

    /** Forget what an evaluation left that ended with an exception. */
    void discard() {
        for (Share& share : shares)
            if (share.used.end != 0)
                share = {};
    }

private:
    static constexpr int AtomsPerTask = 1024;
    struct Share {
        Rows<float> forces;
        AtomRange used;
    };

    const int numAtoms;
    std::vector<Share> shares;
};

} // namespace CharmmPlugin
