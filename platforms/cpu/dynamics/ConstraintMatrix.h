#pragma once

#include "ClusterWork.h"
#include <array>
#include <vector>

namespace CharmmPlugin {

/** Plans the sparse elimination for one shape of cluster, and owns what its ClusterShape points to. */
class ConstraintMatrix {
public:
    using Pairs = std::vector<std::array<int, 2>>;

    ConstraintMatrix(int numAtoms, const Pairs& constraints);
    ConstraintMatrix(const ConstraintMatrix&) = delete;
    ConstraintMatrix& operator=(const ConstraintMatrix&) = delete;
    ~ConstraintMatrix() = default;

    ClusterShape shape{};
    /** Which of the given constraints each pivot is. */
    std::vector<int> order;

private:
    void eliminate(const std::vector<std::vector<int>>& constraintsOfAtom);
    int entryOf(int row, int column) const;

    std::vector<int> atoms, rowStarts, rows, targets, pivotOf;
    std::vector<Coupling> couplings;
};

} // namespace CharmmPlugin
