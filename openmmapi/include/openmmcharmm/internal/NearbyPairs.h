#pragma once

#include "openmm/OpenMMException.h"
#include "openmm/Vec3.h"
#include "physics/Vector3.h"
#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace CharmmPlugin {

/** The box is in OpenMM's reduced form. */
inline OpenMM::Vec3 nearestImage(OpenMM::Vec3 d, const OpenMM::Vec3* box) {
    for (int axis = 2; axis >= 0; axis--)
        d -= box[axis] * std::floor(d[axis] / box[axis][axis] + 0.5);
    return d;
}

/** A cell list. OpenMM's own misses pairs in some tilted boxes, and those of a particle on a face of the box. */
class NearbyPairs {
public:
    /** The box is null, or in OpenMM's reduced form and at least two cutoffs wide. Errors name the owner. */
    NearbyPairs(const std::vector<OpenMM::Vec3>& positions, const OpenMM::Vec3* box, double cutoff,
                const std::string& owner)
        : box(box), cutoff(cutoff) {
        std::array<OpenMM::Vec3, 3> cellsPerLength;
        for (int axis = 0; axis < 3; axis++) {
            if (box != nullptr) {
                const OpenMM::Vec3 face = box[(axis + 1) % 3].cross(box[(axis + 2) % 3]);
                const double volume = face.dot(box[axis]);
                counts[axis] = std::max(1.0, std::floor(volume / std::sqrt(face.dot(face)) / cutoff));
                cellsPerLength[axis] = face * (counts[axis] / volume);
            } else {
                cellsPerLength[axis][axis] = 1 / cutoff;
            }
        }
        for (int i = 0; i < static_cast<int>(positions.size()); i++) {
            if (!std::isfinite(positions[i].dot(positions[i])))
                throw OpenMM::OpenMMException(owner + ": a particle coordinate is NaN or infinite");
            const auto along = [&](int axis) { return std::floor(positions[i].dot(cellsPerLength[axis])); };
            const auto [cell, shift] = wrapped({along(0), along(1), along(2)});
            cells[cell].push_back({positions[i] - shift, i});
        }
    }

    /** Call visit(i, j, vector from i to j) once for each pair that is nearer than the cutoff and not excluded. */
    template <class Visit>
    void forEach(const std::vector<std::set<int>>& excluded, const Visit& visit) const {
        std::vector<int> excludedFrom(excluded.size(), -1);
        std::vector<const Member*> near;
        for (const auto& [cell, members] : cells) {
            const std::vector<Member> others = membersFrom(cell);
            near.resize(others.size());
            for (size_t place = 0; place < members.size(); place++) {
                const auto [position, i] = members[place];
                for (const int j : excluded[i])
                    excludedFrom[j] = i;
                // A branch here would be unpredictable, and take most of the time.
                size_t count = 0;
                for (size_t k = place + 1; k < others.size(); k++) {
                    const OpenMM::Vec3 d = others[k].position - position;
                    near[count] = &others[k];
                    count += static_cast<size_t>(d.dot(d) < cutoff * cutoff);
                }
                for (size_t k = 0; k < count; k++)
                    if (const OpenMM::Vec3 d = near[k]->position - position; excludedFrom[near[k]->index] != i)
                        visit(i, near[k]->index, physics::Vector3<double>{d[0], d[1], d[2]});
            }
        }
    }

    /** Call visit(i, j, squared distance) for those of these pairs that have a particle of side 1 and one of side 2, or
     * if asked two of side 1. */
    template <class Visit>
    void forEachBetween(const std::vector<char>& sides, const std::vector<std::set<int>>& excluded,
                        bool alsoWithinFirst, const Visit& visit) const {
        const char fewer =
            alsoWithinFirst || std::count(sides.begin(), sides.end(), 1) < std::count(sides.begin(), sides.end(), 2)
                ? 1
                : 2;
        const auto isOfFewer = [&](const Member& member) { return sides[member.index] == fewer; };
        std::vector<Member> others;
        std::vector<std::pair<int, double>> near;
        for (const auto& [cell, members] : cells) {
            if (std::none_of(members.begin(), members.end(), isOfFewer))
                continue;
            others.clear();
            appendNeighbours(cell, others, [&](const Cell&, int j) {
                return sides[j] + fewer == 3 || (alsoWithinFirst && sides[j] == 1);
            });
            near.resize(others.size());
            for (const Member& member : members) {
                if (!isOfFewer(member))
                    continue;
                size_t count = 0;
                for (const auto& [position, j] : others) {
                    const OpenMM::Vec3 d = position - member.position;
                    near[count] = {j, d.dot(d)};
                    count += static_cast<size_t>(d.dot(d) < cutoff * cutoff);
                }
                for (size_t k = 0; k < count; k++) {
                    const auto [j, rSquared] = near[k];
                    if ((sides[j] != fewer || j > member.index) && excluded[member.index].count(j) == 0)
                        visit(member.index, j, rSquared);
                }
            }
        }
    }

private:
    using Cell = std::array<double, 3>;
    struct Member {
        OpenMM::Vec3 position;
        int index;
    };

    /** The image of a cell in the box, and the vector from that image to the cell. */
    std::pair<Cell, OpenMM::Vec3> wrapped(Cell cell) const {
        OpenMM::Vec3 shift;
        for (int axis = 0; axis < 3 && box != nullptr; axis++) {
            const double turns = std::floor(cell[axis] / counts[axis]);
            cell[axis] -= counts[axis] * turns;
            shift += box[axis] * turns;
        }
        return {cell, shift};
    }

    /** Those of a cell, and then those of the 13 neighbours that come after it, moved to its side. */
    std::vector<Member> membersFrom(const Cell& centre) const {
        std::vector<Member> found = cells.at(centre);
        appendNeighbours(centre, found, [&](const Cell& neighbour, int) { return neighbour > centre; });
        return found;
    }

    /** Of the 27 cells around and at the centre, the members for which isWanted(cell, index) holds. */
    template <class Test>
    void appendNeighbours(const Cell& centre, std::vector<Member>& found, const Test& isWanted) const {
        for (const double x : {-1, 0, 1})
            for (const double y : {-1, 0, 1})
                for (const double z : {-1, 0, 1}) {
                    const Cell neighbour{centre[0] + x, centre[1] + y, centre[2] + z};
                    const auto [cell, shift] = wrapped(neighbour);
                    if (const auto entry = cells.find(cell); entry != cells.end())
                        for (const auto& [position, index] : entry->second)
                            if (isWanted(neighbour, index))
                                found.push_back({position + shift, index});
                }
    }

    const OpenMM::Vec3* const box;
    const double cutoff;
    Cell counts{};
    std::map<Cell, std::vector<Member>> cells;
};

} // namespace CharmmPlugin
