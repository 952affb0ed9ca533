#include "ConstraintMatrix.h"
#include <algorithm>
#include <set>

namespace CharmmPlugin {

ConstraintMatrix::ConstraintMatrix(int numAtoms, const Pairs& constraints) : pivotOf(constraints.size()) {
    const int count = static_cast<int>(constraints.size());
    std::vector<std::vector<int>> constraintsOfAtom(numAtoms);
    for (int index = 0; index < count; index++)
        for (const int atom : constraints[index])
            constraintsOfAtom[atom].push_back(index);
    eliminate(constraintsOfAtom);
    for (int pivot = 0; pivot < count; pivot++) {
        atoms.insert(atoms.end(), constraints[order[pivot]].begin(), constraints[order[pivot]].end());
        for (int row = rowStarts[pivot]; row < rowStarts[pivot + 1]; row++)
            for (int column = rowStarts[pivot]; column < rowStarts[pivot + 1]; column++)
                targets.push_back(entryOf(rows[row], rows[column]));
    }
    for (int atom = 0; atom < numAtoms; atom++)
        for (const int first : constraintsOfAtom[atom])
            for (const int second : constraintsOfAtom[atom])
                if (first != second)
                    couplings.push_back(
                        {pivotOf[first], pivotOf[second], atom, entryOf(pivotOf[first], pivotOf[second]),
                         (constraints[first][0] == atom) == (constraints[second][0] == atom) ? 1.0 : -1.0});
    shape = {numAtoms,
             count,
             static_cast<int>(couplings.size()),
             count + 2 * static_cast<int>(rows.size()),
             atoms.data(),
             couplings.data(),
             rowStarts.data(),
             rows.data(),
             targets.data(),
             numAtoms == 3 && count == 3};
}

/** The constraint with the fewest neighbours goes first, so a molecule without rings fills in no entry. */
void ConstraintMatrix::eliminate(const std::vector<std::vector<int>>& constraintsOfAtom) {
    std::vector<std::set<int>> neighbours(pivotOf.size());
    const auto join = [&](const auto& clique) {
        for (const int first : clique)
            for (const int second : clique)
                if (first != second)
                    neighbours[first].insert(second);
    };
    std::for_each(constraintsOfAtom.begin(), constraintsOfAtom.end(), join);
    std::set<std::pair<std::size_t, int>> byDegree;
    for (int index = 0; index < static_cast<int>(neighbours.size()); index++)
        byDegree.emplace(neighbours[index].size(), index);
    while (!byDegree.empty()) {
        const int pivot = byDegree.extract(byDegree.begin()).value().second;
        pivotOf[pivot] = static_cast<int>(order.size());
        order.push_back(pivot);
        for (const int other : neighbours[pivot]) {
            byDegree.erase({neighbours[other].size(), other});
            neighbours[other].erase(pivot);
        }
        join(neighbours[pivot]);
        for (const int other : neighbours[pivot])
            byDegree.emplace(neighbours[other].size(), other);
    }
    rowStarts.push_back(0);
    for (const int pivot : order) {
        for (const int other : neighbours[pivot])
            rows.push_back(pivotOf[other]);
        std::sort(rows.begin() + rowStarts.back(), rows.end());
        rowStarts.push_back(static_cast<int>(rows.size()));
    }
}

int ConstraintMatrix::entryOf(int row, int column) const {
    if (row == column)
        return row;
    const auto [pivot, later] = std::minmax(row, column);
    const auto place = std::lower_bound(rows.begin() + rowStarts[pivot], rows.begin() + rowStarts[pivot + 1], later);
    return static_cast<int>(order.size()) + 2 * static_cast<int>(place - rows.begin()) + (row < column ? 1 : 0);
}

} // namespace CharmmPlugin
